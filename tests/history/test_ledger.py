"""Exports feed the ledger as if the service had counted each throw when it was made."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import permutations

import pytest

from interlock import load_yard
from interlock.history.observation import observe_export
from interlock.service import history
from interlock.service.live import LiveYard
from interlock.service.retention import ROUTINE
from interlock.store.database import Database
from interlock.store.journal import Journal
from tests.api.yards import fork, read, written
from tests.wear.site import Site, counts, days_ago, renamed, throw

MIDNIGHT = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)


def throws(first, last, *, ago=10, hours=1.0):
    """P1's state before one of a series of throws, and those up to another. Each is slower."""
    times = [MIDNIGHT - timedelta(ago, hours=-hours * (n + 0.51)) for n in range(last)]
    rows = [(times[first] - timedelta(hours=hours / 4), "NR"[first % 2])]
    for n in range(first, last):
        rows += [(times[n] - timedelta(0, 3 + n / 100), "moving"), (times[n], "RN"[n % 2])]
    return rows


def export(site, rows):
    file = site.folder / "events.csv"
    file.write_text("time,element,state\n" + "".join(f"{at},P1,{word}\n" for at, word in rows))
    return file


def load(site, rows):
    """How many throws were added, and how many the ledger had."""
    layout = written(site.folder, fork())
    ledger = json.loads(site.run("observe", layout, export(site, rows), "--json").stdout)["ledger"]
    return ledger["added"], ledger["known"]


def report(yard, rows, lead=0):
    times = (at + timedelta(0, lead) for at, _ in rows)
    body = [
        {"element": "P1", "state": word, "time": at.isoformat()}
        for at, (_, word) in zip(times, rows, strict=True)
    ]
    assert yard.post("/reports", json=body).json()["applied"] == len(body)


def p1(site):
    return site.points("fork")["P1"]


def another(site, name):
    return Site(site.folder, str(site.folder / f"{name}.db"))


def test_overlapping_exports_in_any_order_give_the_figures_of_the_whole(site):
    assert load(site, throws(0, 45)) == (45, 0)
    assert load(site, throws(0, 45)) == (0, 45)
    whole = p1(site)
    assert (counts(whole), whole["baseline_seconds"]) == ((45, 45), pytest.approx(3.095))
    assert whole["throws_a_day"] == 45 / 11

    for number, parts in enumerate(permutations([(0, 15), (12, 38), (38, 45)])):
        other = another(site, number)
        assert sum(load(other, throws(*part))[0] for part in parts) == 45
        assert p1(other) == whole


def test_an_export_fills_the_hole_in_another(site):
    assert load(site, throws(0, 4) + throws(8, 12)) == (8, 0)
    assert load(site, throws(4, 8)) == (4, 0)
    assert load(site, throws(0, 12)) == (0, 12)


@pytest.mark.parametrize("cut", [{"microsecond": 0}, {"microsecond": 0, "second": 0}])
def test_an_export_that_a_spreadsheet_has_cut_short_is_the_same_export(site, cut):
    rows = throws(0, 9, hours=1.0001)
    load(site, rows)

    assert load(site, [(at.replace(**cut), word) for at, word in rows]) == (0, 9)


def test_reports_count_and_time_throws_as_the_service_does(site):
    chance, at, rows = random.Random(3), MIDNIGHT - timedelta(9), []
    for word in ["N", *chance.choices(["N", "R", "moving", "lost"], [3, 3, 6, 1], k=700)]:
        rows.append((at := at + timedelta(0, chance.choice([0.01, 2.5, 4, 7, 700])), word))
    with site.serve() as yard:
        report(yard, rows)
        live = read(yard, "/points/P1")

    load(other := another(site, "recorder"), rows)

    with other.serve() as yard:
        recorded = read(yard, "/points/P1")
    assert live["recent_seconds"]
    for figure in ("throws", "last_throw", "baseline_seconds", "recent_seconds", "days"):
        assert recorded[figure] == live[figure]


@pytest.mark.parametrize("lead", [0, -40, 200])
def test_the_throws_that_a_running_service_counted_are_not_added(any_site, lead):
    with any_site.serve() as yard:
        report(yard, throws(10, 30), lead)

        assert load(any_site, throws(20, 30)) == (0, 10)
        assert load(any_site, throws(0, 40)) == (20, 20)

        throw(yard, "P1")
        assert counts(any_site.agreed(yard)["P1"]) == (41, 41)


def test_a_throw_that_the_service_found_after_an_outage_is_not_added(site):
    rows = throws(0, 40)
    with site.serve() as yard:
        report(yard, throws(0, 10) + throws(25, 40))

    assert load(site, rows) == (14, 26)
    assert load(site, rows) == (0, 40)


def test_a_service_does_not_count_what_an_export_has(site):
    load(site, throws(0, 11))

    with site.serve() as yard:
        report(yard, throws(4, 14))
        assert read(yard, "/points/P1")["throws"] == 14


def test_a_service_that_finds_a_point_where_an_export_left_it_counts_no_throw(site):
    load(site, throws(0, 3))

    with site.serve() as yard:
        report(yard, [(datetime.now(UTC), "R")])
        throw(yard, "P1")
        assert read(yard, "/points/P1")["throws"] == 4


@pytest.mark.parametrize("pruned", [False, True])
def test_throws_whose_entries_are_archived_or_dropped_are_not_added(site, pruned):
    with site.serve() as yard:
        for n in range(6):
            report(yard, throws(n, n + 1))
    with closing(Database(site.db)) as database:
        journal = Journal(database, "fork")
        assert journal.archive.pack(10**6, part_block=True) > 6
        assert not pruned or journal.archive.prune(10**6, ROUTINE) >= 6

    assert load(site, throws(0, 30)) == (24, 6)
    assert load(site, throws(0, 30)) == (0, 30)


@pytest.mark.parametrize("steps", [*permutations(["export", "replacement", "service"])])
def test_work_splits_the_throws_by_its_day(site, steps):
    load(site, throws(0, 1))
    for step in steps:
        if step == "export":
            load(site, throws(0, 20, hours=6))  # Four on each day, from ten days ago.
        elif step == "service":
            site.run("serviced", "fork", "P1", "--on", days_ago(7))
        else:
            site.run("serviced", "fork", "P1", "--replaced", "--on", days_ago(9))

    assert counts(p1(site)) == (4, 12)


def test_a_service_today_splits_them_by_its_time_and_can_be_withdrawn(site):
    load(site, throws(0, 2))
    site.run("serviced", "fork", "P1")
    now = datetime.now(UTC)
    rows = [(now + timedelta(0, 60 * n - 150), word) for n, word in enumerate("NRNRNR")]

    assert load(site, rows) == (5, 0)

    assert counts(p1(site)) == (3, 7)
    site.run("withdraw", "fork", "P1")
    assert counts(p1(site)) == (7, 7)


def test_loaded_counters_include_the_throws_before_them(site):
    layout = written(site.folder, fork())
    site.load("P1,100,900,,", yard=layout)
    soon = datetime.now(UTC) + timedelta(0, 9)

    said = site.run("observe", layout, export(site, [*throws(0, 40), (soon, "R")])).stdout

    assert "Added 41 throws to the ledger, which had 0 already." in said
    assert "Loaded counters include 40 of those added" in said
    assert counts(p1(site)) == (101, 901)
    assert p1(site)["drift"] > 0
    site.run("serviced", "fork", "P1")
    site.run("withdraw", "fork", "P1")
    assert counts(p1(site)) == (101, 901)


def test_exports_outlast_a_simulation_and_a_renaming(site):
    load(site, throws(0, 4))
    with site.serve(field="simulated") as yard:
        assert yard.post("/throws", json={"point": "P1", "position": "R"}).is_success
        give_up = time.monotonic() + 60
        while read(yard, "/points/P1")["throws"] < 5:
            assert time.monotonic() < give_up
    assert load(site, throws(2, 8)) == (4, 2)

    with site.serve() as yard:
        assert read(yard, "/points/P1")["throws"] == 8
    with site.serve(renamed(fork(), "P1", "P1A")):
        site.run("renamed", "fork", "P1", "P1A")
    again = export(site, throws(0, 9))
    again.write_text(again.read_text().replace("P1", "P1A"))
    site.run("observe", written(site.folder, renamed(fork(), "P1", "P1A")), again)

    assert counts(site.points("fork")["P1A"]) == (9, 9)


def test_loads_at_the_same_time_add_each_throw_once(any_site, monkeypatch):
    monkeypatch.setattr(history, "ENTRY_THROWS", 7)
    load(any_site, throws(0, 1))
    file = export(any_site, throws(0, 50))
    points = observe_export(load_yard(fork()), file, keep_throws=True).histories()

    def add(_):
        with closing(Database(any_site.db)) as database:
            live = LiveYard(Journal(database, "fork"), advisory=True)
            return history.load_history(live, "test", "events.csv", points)["P1"].added

    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(add, range(3))) == 49
    assert counts(p1(any_site)) == (50, 50)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (throws(0, 3, ago=-2), "check the recorder's clock"),
        ([("06:00", "N"), ("06:10", "R")], "has no dates"),
    ],
)
def test_throws_with_no_day_in_the_past_are_refused(site, rows, cause):
    layout = written(site.folder, fork())

    assert cause in site.run("observe", layout, export(site, rows), status=2).stderr
    assert not (site.folder / "interlock.db").exists()
