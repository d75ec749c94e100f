"""`interlock tags`."""

import json
import threading

import pytest
from typer.testing import CliRunner

from interlock.cli.main import app
from tests.field.gateway import LAYOUT
from tests.field.tagged import MODBUS_TAGS, show
from tests.serving import eventually, free_port


@pytest.fixture
def tags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("INTERLOCK_LINK_TIMEOUT", "20")
    (tmp_path / "demo.json").write_text(json.dumps(LAYOUT))
    (tmp_path / "tags.csv").write_text(MODBUS_TAGS)
    return lambda *arguments: CliRunner().invoke(app, ["tags", "demo.json", *arguments])


def test_a_blank_table_is_written_but_never_over_a_file(tags, tmp_path):
    assert tags("-o", "new.csv").exit_code == 0
    lines = (tmp_path / "new.csv").read_text("utf-8-sig").splitlines()
    assert lines[:3] == ["element,state,address,value", "P1,N,,", "P1,R,,"]

    assert tags("-o", "tags.csv").exit_code == 2
    assert (tmp_path / "tags.csv").read_text() == MODBUS_TAGS


def test_a_table_is_checked_against_the_layout(tags, tmp_path):
    assert (tags("tags.csv").exit_code, tags("tags.csv").stdout) == (0, "Rows: 13. Problems: 0.\n")

    (tmp_path / "tags.csv").write_text(MODBUS_TAGS.replace("input:41", "input:40"))
    result = tags("tags.csv")

    assert result.exit_code == 1
    assert "tags.csv:5: TP1: has the address and value of IN on line 4" in result.stdout


def test_a_table_is_checked_against_the_device(tags, modbus):
    show(modbus, "P1 lost, A occupied")
    modbus.ask("hole input 41 41")

    result = tags("tags.csv", "--modbus-url", modbus.url, "--json")

    answer = json.loads(result.stdout)
    readings = {each["address"]: (each["value"], each["means"]) for each in answer["readings"]}
    assert readings["coil:5"] == (1, ["A occupied"])
    assert readings["input:41"] == (None, ["TP1 disturbed"])
    assert [(each["line"], each["message"][-20:]) for each in answer["problems"]] == [
        (None, "llegal data address)"),
        (2, "ound state, but lost"),
        (5, "41 has no good value"),
    ]
    assert (result.exit_code, modbus.writes()) == (1, [])


def test_a_device_that_does_not_answer_is_a_problem(tags):
    result = tags("tags.csv", "--modbus-url", f"west=modbus://127.0.0.1:{free_port()}")

    assert result.exit_code == 1
    assert "west: cannot connect: Connection refused" in result.stdout


def test_each_change_is_shown_with_its_meaning(tags, modbus):
    def throw():
        eventually(lambda: int(modbus.ask("reads")) > 8)
        show(modbus, "P1 R")

    thrower = threading.Thread(target=throw)
    thrower.start()
    result = tags("tags.csv", "--modbus-url", f"plc={modbus.url}", "--seconds", "3")
    thrower.join()

    assert "  plc  input:1 = 1  P1 R\n" in result.stdout
    assert "2 of 9 addresses were seen to change." in result.stdout
    assert result.exit_code == 0
