"""Using Interlock as its users do, by its commands and over HTTP, with the clock at a set time."""

import io
import json
import multiprocessing
import os
import runpy
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from tests.serving import Service

HERE = Path(__file__).parent
INPUTS, SAMPLES = HERE / "inputs", HERE / "samples"

MADE_AT = datetime.fromisoformat("2026-03-02T09:00+03:00").timestamp()
READ_AT = MADE_AT + 600


def recorded(name):
    return json.loads((SAMPLES / f"{name}.json").read_text("utf-8"))


class ServiceAt(Service):
    """A service whose clock starts at `at`. Its field is external unless another is given."""

    def __init__(self, at, folder, *layouts, **settings):
        usual = {"field": "external", "link_timeout": 3600, "sign_in_link": False}
        super().__init__(folder, *layouts, **usual | settings)
        self.at = at

    def start(self):
        path = os.pathsep.join(map(str, (HERE / "clock", HERE.parent.parent)))
        with patch.dict(os.environ, PYTHONPATH=path, CLOCK_SHIFT=str(self.at - time.time())):
            return super().start()


def read(client, path, **query):
    return client.get(path, params=query).raise_for_status().json()


class Ending(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@contextmanager
def command_line(folder):
    """A function that runs `interlock WORDS...` in the folder. Keywords are settings.

    All its commands share one process, so that the imports are paid for once.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:

        def interlock(*words, at=READ_AT, **settings):
            return process.submit(_run, folder, list(map(str, words)), at, settings).result()

        yield interlock


def _run(folder, words, at, settings):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("INTERLOCK_")}
    environment |= {f"INTERLOCK_{name.upper()}": str(value) for name, value in settings.items()}
    signal.alarm(120)  # Ends a `serve` that should have been refused.
    true_time, shift = time.time, at - time.time()
    with (
        chdir(folder),
        patch.dict(os.environ, environment | {"TYPER_USE_RICH": "0"}, clear=True),
        patch.object(sys, "argv", ["interlock", *words]),
        patch("time.time", lambda: true_time() + shift),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
    ):
        try:
            runpy.run_module("interlock", run_name="__main__")
            status = 0
        except SystemExit as end:
            status = end.code or 0
    signal.alarm(0)
    return Ending(status, out.getvalue(), err.getvalue())
