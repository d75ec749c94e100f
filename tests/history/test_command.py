"""`observe`, from an export to its moves, its log and its words."""

import os
import re
import threading
from collections import Counter
from datetime import UTC, datetime

import pytest

from tests.api.yards import fork, written
from tests.following.sumo_traffic import THROW_SECONDS, sumo_traffic
from tests.support import run, run_json

#             ╭─ A  (R1)
#  IN ─S1─ P1
#             ╰─ P2 ─ B  (R2)
#                  ╰─ C  (R3)
STATES = """time,element,state
06:00:00,IN,clear
06:00:00,P1,clear
06:00:00,P2,clear
06:00:00,A,clear
06:00:00,B,clear
06:00:00,C,clear
06:00:00,P1,N
06:00:00,P2,R
06:10:00,IN,occupied
06:10:01,P1,moving
06:10:05.5,P1,R
06:10:06,S1,proceed
06:10:20.25,P1,occupied
06:10:21,S1,stop
06:10:25,P2,occupied
06:10:30,C,occupied
06:10:35,IN,clear
06:10:40,P1,clear
06:10:45,P2,clear
07:00:00,UPS,on battery
"""
MOVE = {"time": "06:10:20.250", "train": "unnamed-1", "from": "S1", "to": "any", "road": "R3"}


def as_values(states):
    """An export of states as one of bits, with its tag table."""
    values, table = ["time,tag,value"], set()
    for time, element, state in (row.split(",") for row in states.splitlines()[1:-1]):
        bits = {"clear": ["occupied"], "stop": ["proceed"]}.get(state, [state])
        for bit in "NR" if state in ("N", "R", "moving") else bits:
            table.add(f"{element},{bit},{element}_{bit},1")
            values.append(f"{time},{element}_{bit},{bit == state}".upper())
    return "\n".join(values), "\n".join(["element,state,address,value", *sorted(table)])


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, fork())
    values, tags = as_values(STATES)
    for name, text in {"states": STATES, "values": values, "tags": tags}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


@pytest.mark.parametrize("export", [["states.csv"], ["values.csv", "--tags", "tags.csv"]])
def test_states_and_tags_give_the_move_and_its_throw(files, export):
    seen = run_json("observe", "fork.json", *export)

    assert seen["moves"] == [MOVE | {"throws": 1, "certain": True}]
    assert seen["throws_by_point"] == {"P1": 1, "P2": 0}
    assert seen["throw_seconds_by_point"] == {"P1": {"timed": 1, "median": 4.5, "longest": 4.5}}
    assert seen["doubts"] == []
    assert not list(files.glob("*.db"))


def test_the_text_opens_with_its_conclusion_and_names_what_it_left(files):
    result = run("observe", "fork.json", "states.csv", "--date", "2025-03-15")

    assert result.stdout.startswith(
        "1 move of 1 train and 1 throw, from 2025-03-15 06:00:00 to 2025-03-15 07:00:00."
    )
    assert "states.csv:21: 1 row is not used; elements that the layout does not" in result.stderr


def test_unknown_tags_and_silent_equipment_are_named(files):
    values = (files / "values.csv").read_text().replace("B_OCCUPIED", "B_OCC")
    (files / "values.csv").write_text(values)

    seen = run_json("observe", "fork.json", "values.csv", "--tags", "tags.csv")

    assert seen["unused"] == {"B_OCC": 1}
    assert seen["warnings"][-1]["message"].endswith("circuits, which stay unknown: 'B'")


def test_values_in_any_spelling_and_one_that_is_unknown(files):
    values = (files / "values.csv").read_text().replace("TRUE", "1.000E+00").replace("FALSE", "off")
    (files / "values.csv").write_text(f"{values}\n07:00:00,P2_N,Bad")

    seen = run_json("observe", "fork.json", "values.csv", "--tags", "tags.csv")

    assert seen["throws_by_point"] == {"P1": 1, "P2": 0}
    assert [each["message"][-19:] for each in seen["warnings"]] == ["unknown: 'P2_N=Bad'"]


def test_a_doubt_is_shown_with_its_time(files):
    (files / "states.csv").write_text(STATES + "06:30:00,A,occupied\n")

    [doubt] = run_json("observe", "fork.json", "states.csv")["doubts"]

    assert doubt["element"] == "R1"
    assert "06:30:00" <= doubt["time"] < "06:35:00"
    assert doubt["message"] in run("observe", "fork.json", "states.csv").stdout


@pytest.mark.parametrize("log", ["log.csv", "log.xlsx"])
@pytest.mark.parametrize("more", [[], ["--date", "2025-03-15", "--timezone", "Asia/Istanbul"]])
def test_replay_reads_the_log(files, log, more):
    run_json("observe", "fork.json", "states.csv", "-o", log, *more)

    replayed = run_json("replay", "fork.json", log)

    assert (replayed["log"]["followed"], replayed["warnings"]) == (1, [])


def test_an_export_may_come_through_a_pipe(files):
    os.mkfifo(pipe := files / "pipe")
    threading.Thread(target=pipe.write_text, args=(STATES,), daemon=True).start()

    assert run_json("observe", "fork.json", pipe)["events"] == 19


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("values.csv", "values.csv: .* rows are of no use.*give --tags"),
        ("states.csv --tags tags.csv", "tags that the tag table does not have"),
        ("none.csv", "none.csv: cannot be read"),
        ("states.csv -o states.csv", "would overwrite it"),
        ("states.csv -o log.txt --db new.db", "written as .csv or .xlsx"),
        ("states.csv --timezone Mars", "not a time zone"),
        ("states.csv --date 15.03.2025", "YYYY-MM-DD"),
    ],
)
def test_bad_input_changes_nothing(files, arguments, cause):
    before = {path: path.read_bytes() for path in files.iterdir()}

    [error] = run_json("observe", "fork.json", *arguments.split(), status=2)["errors"]

    assert re.search(cause, f"{error['file']}: {error['message']}")
    assert {path: path.read_bytes() for path in files.iterdir()} == before


def test_an_export_of_sumos_traffic_gives_its_roads_and_throws(tmp_path):
    pytest.importorskip("sumo", reason="eclipse-sumo is not installed")
    traffic, export = sumo_traffic("ladder"), tmp_path / "events.csv"
    midnight = datetime(2025, 3, 15, tzinfo=UTC).timestamp()
    rows = (
        f"{datetime.fromtimestamp(midnight + time, UTC):%d.%m.%Y %T,%f};{element};{state}\n"
        for time, element, state in reversed(traffic.events)
    )
    export.write_text("Zaman;Eleman;Durum\n" + "".join(rows), "utf-16")

    seen = run_json("observe", "ladder", export, "-o", tmp_path / "log.csv")

    assert seen["throws_by_point"] == traffic.throws
    assert {each["median"] for each in seen["throw_seconds_by_point"].values()} == {THROW_SECONDS}
    arrivals = Counter(move["road"] for move in seen["moves"] if move["from"] == "WEST")
    assert arrivals == Counter(move.road for move in traffic.moves if move.start == "WEST")
    log = run_json("replay", "ladder", tmp_path / "log.csv", "--policy", "wear")["log"]
    assert (log["followed"], log["not_followed"]) == (len(seen["moves"]), [])
