"""The work list, by HTTP and by command, and its files."""

import io
import json
import time
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar
from openpyxl import load_workbook

from interlock.formats.work_calendar import calendar_bytes
from interlock.wear.work import WorkItem, longest_gap
from tests.api.seeing import see
from tests.api.yards import fork, read
from tests.savings.watching import shipped_moves
from tests.serving import Service, eventually
from tests.wear.site import days_ago, throw
from tests.wear.test_energy import RISING, post


def tell(yard, point, *words):
    yard.post("/reports", json=[{"element": point, "state": w} for w in words]).raise_for_status()


def needs(yard):
    return [(item["point"], item["need"]) for item in read(yard, "/work")["items"]]


def test_one_list_in_order_of_urgency_wherever_it_is_read(site):
    with site.serve("esenler") as yard:
        assert needs(yard) == []
        rows = f"PM5,{days_ago(175)}\nPM8,2021-01-15\nPM9,2020-01-15\n"
        yard.post("/counters", content=f"point,serviced_on\n{rows}").raise_for_status()
        post(yard, RISING, "PM11")
        tell(yard, "point:PM13", "fault")
        yard.put("/spares/PM8", json={"reason": "stiff"}).raise_for_status()
        work = read(yard, "/work")
        sheet = load_workbook(io.BytesIO(yard.get("/work.xlsx").content)).active
        events = Calendar.from_ical(yard.get("/work.ics").content).walk("VEVENT")

        order = [
            ("PM13", "failed"),
            ("PM11", "drifting"),
            ("PM9", "overdue"),
            ("PM8", "overdue"),
            ("PM5", "due"),
        ]
        assert needs(yard) == order
    assert "throw energy to N is 10% above its usual level" in work["items"][1]["reason"]
    assert [item["spared"] for item in work["items"]] == [None, None, None, "stiff", None]
    assert json.loads(site.run("points", "--work", "--json").stdout) == work
    assert "overdue since 2020-07-15" in site.run("points").stdout
    assert [(row[0], row[2]) for row in sheet.iter_rows(min_row=2, values_only=True)] == order
    assert [str(event["SUMMARY"]) for event in events[:5]] == [f"{p}: {need}" for p, need in order]
    assert len({str(event["UID"]) for event in events}) == len(work["lives"]) + 2
    site.run("points", "-o", file := site.folder / "work.ics")
    assert len(Calendar.from_ical(file.read_bytes()).walk("VEVENT")) == len(events)


def test_a_failed_exit_point_has_the_roads_behind_it_at_stake(site):
    with site.serve("ladder") as yard:
        for point in ("PM13", "PM19", "PM25"):
            tell(yard, point, "fault")
        assert [point for point, _ in needs(yard)] == ["PM25", "PM13", "PM19"]
        assert read(yard, "/work")["items"][2]["roads_without_exit"] == ["R1", "R2"]
        for file in ("/work.csv", "/work.ics"):
            assert "no way out: R1 R2" in yard.get(file).text.replace("\r\n ", "")
        assert "R1 R2 R3 R4 R5 R6 R7 R8" in yard.get("/points.csv").text.split("\nPM25")[1]


def test_worn_and_spared_points_are_listed_and_keep_their_flags(site):
    with site.serve("ladder") as yard:
        rows = "PM5,0,600000\nPM8,0,470000\nPM9,0,449999\nPM10,0,499999\n"
        yard.post("/counters", content=f"point,throws,lifetime\n{rows}").raise_for_status()
        yard.put("/spares/PM11", json={"reason": "stiff"}).raise_for_status()
        nearly = "nearly worn out"

        assert needs(yard) == [
            ("PM5", "worn out"),
            ("PM10", nearly),
            ("PM8", nearly),
            ("PM11", "spared"),
        ]
        assert [read(yard, f"/points/{p}")["flags"] for p in ("PM5", "PM8")] == [["due"], []]
        file = yard.get("/work.csv").text
    for text in ("worn out, at 120% of its rated life", "at 94% of", "at 99% of", "stiff"):
        assert text in file


def test_the_table_shows_a_drift_in_energy_and_a_truth_value_is_no_energy(site):
    with site.serve() as yard:
        post(yard, RISING)
        report = {"element": "P1", "state": "R", "energy_wh": True}
        assert yard.post("/reports", json=[report]).status_code == 422
    assert "energy +10%" in site.run("points").stdout


def test_lost_detections_are_symptoms_until_a_service_and_a_lost_link_is_none(site):
    with site.serve() as yard:
        tell(yard, "P1", "lost")
        assert needs(yard) == [("P1", "failed")]
        tell(yard, "P1", "N", "lost", "N")
        assert needs(yard) == []
        tell(yard, "P1", "lost", "N")
        assert needs(yard) == [("P1", "drifting")]
        assert read(yard, "/work")["items"][0]["reason"] == "in 28 days: lost detections 3"
        visit = yard.post("/services", json={"point": "P1"}).json()["visit"]
        assert needs(yard) == []
    with site.serve() as yard:  # Every point is unknown at a start.
        assert needs(yard) == []
        yard.delete(f"/services/{visit}").raise_for_status()
        assert needs(yard) == [("P1", "drifting")]
        assert [each["kind"] for each in read(yard, "/points/P1")["faults"]] == [
            "lost detection"
        ] * 3


def test_a_failed_throw_is_listed_and_counted(site):
    with site.serve(fork(rules={"throw_timeout_seconds": 0.05})) as yard:
        yard.post("/throws", json={"point": "P1", "position": "R"}).raise_for_status()

        assert eventually(lambda: needs(yard) == [("P1", "failed")])
        assert read(yard, "/points/P1")["failed_throws"] == 1


def test_the_window_is_the_longest_time_in_which_no_planned_move_needs_the_point(site):
    tomorrow = days_ago(-1)
    with site.serve() as yard:
        yard.post("/counters", content="point,serviced_on\nP1,2020-01-15\n").raise_for_status()
        assert read(yard, "/work")["items"][0]["window"] is None
        day = "train,arrival,departure,length\nT1,05:00,,40\nT2,21:00,,40\n"
        query = {"date": tomorrow, "from": "S1", "seconds": 1}
        loaded = yard.put("/day", params=query, content=day)
        assert loaded.is_success, loaded.text
        window = eventually(lambda: read(yard, "/work")["items"][0]["window"])
        [event, *_] = Calendar.from_ical(yard.get("/work.ics").content).walk("VEVENT")

    assert (window["start"][:15], window["end"][:16]) == (f"{tomorrow}T05:0", f"{tomorrow}T21:00")
    assert window["moves"] == 2
    assert "." not in window["start"] + window["end"]
    assert event.decoded("DTEND") == datetime.fromisoformat(window["end"])


def test_the_longest_gap_is_within_its_limits():
    assert longest_gap([(0, 9), (2, 3), (12, 13), (30, 90)], 5, 20) == (13, 20)
    assert longest_gap([(0, 90)], 5, 20) == (5, 5)


def test_rated_life_has_no_date_with_the_advice_until_moves_are_replayed(site):
    with site.serve(fork(machine={"rated_throws": 110})) as yard:
        throw(yard, "P1", 10)
        work = read(yard, "/work")

    assert [tuple(life.values()) for life in work["lives"]] == [
        ("P1", days_ago(-10), None),
        ("P2", None, None),
    ]
    assert "there is no date with the advice" in site.run("points", "--work").stdout


def test_the_date_with_the_advice_comes_from_the_replay_of_the_moves_seen(tmp_path):
    moves = shipped_moves(UTC)
    later = time.time() - 3600 - moves[-1].time
    with Service(tmp_path, "esenler-depot", field="external", link_timeout=3600) as service:
        yard = service.yard("esenler-depot")
        see(service, "esenler-depot", *(move._replace(time=move.time + later) for move in moves))
        saving = eventually(lambda: (s := read(yard, "/savings"))["moves"] == len(moves) and s)
        throw(yard, point := saving["log"]["busiest_point"], 100)
        work = read(yard, "/work")

    [life] = (each for each in work["lives"] if each["point"] == point)
    assert saving["advice"]["busiest"] < saving["log"]["busiest"]
    assert work["moves_replayed"] == len(moves)
    assert life["without_advice"] < life["with_advice"]


def test_users_text_stays_text_in_the_calendar():
    odd = "Ş;,\\\r\nEND:VEVENT " + "ğ" * 80
    item = WorkItem(
        point=odd, name=None, need="due", needs=["due"], reason="soon", breakdown=None,
        on=date(2026, 2, 28), roads_lost=[], roads_lost_by_entrance={"S": ["A", "B"]},
    )  # fmt: skip

    data = calendar_bytes("yard", [item], [], datetime.now(UTC))

    [event] = Calendar.from_ical(data).walk("VEVENT")
    assert str(event["SUMMARY"]) == odd.replace("\r", "") + ": due"
    assert event.decoded("DTEND") - event.decoded("DTSTART") == timedelta(1)
    assert all(len(line) <= 75 and line.decode() for line in data.split(b"\r\n")[:-1])
