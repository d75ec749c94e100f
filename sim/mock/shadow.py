"""The service in advisory mode beside the mock PLC, in a process of its own."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any
from urllib.error import HTTPError
from urllib.parse import quote, urlencode
from urllib.request import ProxyHandler, Request, build_opener

from interlock import InputError, Yard
from interlock.tables.writer import table_bytes
from sim.mock.bits import tag_table

_PATIENCE_SECONDS = 60


def has_read_the_field(state: Mapping[str, Any]) -> bool:
    """Whether a yard's `GET …/state` shows a link that is up, and every circuit known."""
    return state["link_up"] and all("unknown" not in flags for flags in state["circuits"].values())


class ShadowService:
    """The running service, as seen through its output and its API."""

    def __init__(self, output: IO[str], yard: Yard, token: str) -> None:
        """Waits until the service listens, and has read the PLC."""
        self._output, self._token = output, token
        print(line := self._output.readline(), end="", flush=True)
        if not (found := re.search(r"http://\S+/$", line)):
            raise InputError("the service did not start")
        self._url = f"{found[0]}v1/yards/{quote(yard.id, safe='')}"
        give_up = time.monotonic() + _PATIENCE_SECONDS
        while not has_read_the_field(self._call("GET", "/state")):
            if time.monotonic() > give_up:
                raise InputError("the service has not read the mock PLC")
            time.sleep(0.1)

    def load_day(self, table: bytes, parameters: Mapping[str, object]) -> list[str]:
        """Returns warnings."""
        return list(self._call("PUT", f"/day?{urlencode(parameters, True)}", table)["warnings"])

    def wait(self) -> None:
        """Pass on what it prints, until it ends."""
        for line in self._output:
            print(line, end="", flush=True)

    def _call(self, method: str, path: str, body: bytes | None = None) -> Any:
        headers = {"Authorization": f"Bearer {self._token}"}
        request = Request(self._url + path, body, headers, method=method)
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=_PATIENCE_SECONDS) as answer:
                return json.load(answer)
        except OSError as error:
            cause = error.read().decode() if isinstance(error, HTTPError) else error
            raise InputError(f"the service did not take {method} {path}: {cause}") from None


@contextmanager
def shadowing(layout: str, yard: Yard, plc_url: str) -> Iterator[ShadowService]:
    """The day starts afresh each time, so the service has a new database, which is not kept."""
    token = os.environ.get("INTERLOCK_ADMIN_TOKEN") or secrets.token_urlsafe()
    with TemporaryDirectory(prefix="interlock-shadow-") as name:
        tags, database = Path(name, "tags.csv"), Path(name, "shadow.db")
        tags.write_bytes(table_bytes(tag_table(yard), tags.suffix))
        command = [sys.executable, "-m", "interlock", "serve", "--advisory", f"--db={database}"]
        command += ["--field=modbus", f"--modbus-url={plc_url}", f"--tags={tags}", "--", layout]
        environment = os.environ | {"INTERLOCK_ADMIN_TOKEN": token}
        # In a session of its own it hears no Ctrl-C, and is stopped in turn, before its PLC.
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
        ) as child:
            try:
                assert child.stdout
                yield ShadowService(child.stdout, yard, token)
            finally:
                child.terminate()
                try:
                    child.wait(_PATIENCE_SECONDS)
                finally:
                    child.kill()
