"""The tutorial's commands, run as they are written but for their ports and the mock's pace."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.serving import eventually, free_port
from tests.support import ROOT

BLOCKS = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "first-depot.md").read_text(), re.DOTALL)
MOVES = 16


def test_the_tutorial_leads_from_a_track_plan_to_a_saving(tmp_path):
    if not shutil.which("curl"):
        pytest.skip("curl is not installed")
    folder = shutil.copytree(ROOT / "docs" / "first-depot", tmp_path / "depot")
    plc, port = str(free_port()), str(free_port())
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    place = {
        "cwd": folder,
        "text": True,
        "env": os.environ | {"PATH": path, "INTERLOCK_PORT": port},
    }
    changes = {"5020": plc, "8000": port, "--speed 10 --wait 60": "--speed 1000 --wait 30"}
    *steps, saving = (re.sub("|".join(changes), lambda m: changes[m[0]], one) for one in BLOCKS)

    def run(block):
        done = subprocess.run(["sh", "-ec", block], capture_output=True, timeout=120, **place)
        assert done.returncode == 0, (block, done.stdout, done.stderr)
        return done.stdout

    printed = ""
    with ExitStack() as running:
        for block in steps:
            if block.startswith(("interlock mock-plc", "interlock serve")):
                process = subprocess.Popen(
                    ["sh", "-c", f"exec {block}"], stdout=subprocess.PIPE, **place
                )
                running.enter_context(process)
                running.callback(process.terminate)
                assert process.stdout.readline(), block
            else:
                printed += run(block)
        make_token, ask = saving.splitlines()
        token = run(f"{make_token}\necho $TOKEN").strip()

        def saving_of_the_day():
            answer = json.loads(run(ask.replace("$TOKEN", token)))
            return answer["moves"] == MOVES and answer

        answer = eventually(saving_of_the_day, seconds=300)

    assert "All 10 routes agree" in printed
    assert f"{7 * MOVES} of {7 * MOVES} logged moves" in printed
    assert (answer["uncertain"], answer["left_out"]) == (0, 0)
    assert answer["throws"] == answer["log"]["throws"] > 0
    assert answer["choices"] == MOVES / 2
