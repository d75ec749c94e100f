"""Ledgers that release 0.1 stored. Each yard is a `fork`.

mistaken    P1 was loaded at 1200 and 54000, serviced on 2026-03-15, and thrown once. That service
            was then recorded (entry 6), and two throws followed. P2 began at 40, was thrown twice,
            replaced (entry 9, after the snapshot), and thrown once.
impossible  P1 was loaded likewise. A replacement in 2015 then left it a lifetime of 0.
mixed       Simulated: P1 was thrown twice, loaded likewise, and thrown to R. P2 began at 40, and
            was thrown, serviced, and thrown back. Real: P1 was found at N and thrown twice, and P2
            was thrown once.
played      Simulated: P1 was thrown three times.
renamed     P1 began at 7, with two throws, a service (entry 5) and two throws. Then the layout
            called it Q1, which was thrown once.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.api.yards import fork, read, throws
from tests.serving import send
from tests.wear.site import counts


def stored(site, then=""):
    file = site.folder / "release.db"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(Path(__file__).with_name("release-0.1.sql").read_text() + then)
    site.run("restore", file)
    return site


def all_counts(site, yard):
    return [counts(point) for point in site.points(yard).values()]


def test_counts_open_as_they_were_and_a_mistake_in_them_can_be_withdrawn(any_site):
    site = stored(any_site)
    assert all_counts(site, "mistaken") == [(3, 54_003), (1, 1)]

    site.run("withdraw", "mistaken", "P2", "--id", 9)
    with site.serve(fork("mistaken", P2={"throws": 40})) as yard:
        assert yard.delete("/services/6").status_code == 200

    assert all_counts(site, "mistaken") == [(1203, 54_003), (43, 43)]
    assert site.points("mistaken")["P2"]["installed_on"] is None


def test_counters_that_it_loaded_stand_against_late_work(site):
    stored(site).run("serviced", "mixed", "P1", "--replaced", "--on", "2015-01-01")

    assert all_counts(site, "mixed")[0] == (1202, 54_002)


def test_a_lifetime_that_it_wiped_is_put_right(site):
    assert all_counts(stored(site), "impossible")[0] == (1200, 54_000)


def test_simulated_throws_that_it_mixed_in_are_taken_out(any_site):
    site = stored(any_site)

    with site.serve(fork("mixed", P2={"throws": 40})) as yard:
        assert [counts(point) for point in read(yard, "/points")] == [(1202, 54_002), (1, 41)]
        assert [day["throws"] for day in read(yard, "/points/P1", days=3660)["days"]] == [2]
        assert read(yard, "/points/P2")["visits"][0]["throws"] == 40


def test_what_was_only_played_counts_until_the_field_is_real(site):
    assert all_counts(stored(site), "played")[0] == (3, 3)

    with site.serve(fork("played")) as yard:
        send(yard, "P1 N")
        assert throws(yard) == {"P1": 0, "P2": 0}


def test_a_history_that_it_left_behind_can_be_carried_over(site):
    stored(site).run("renamed", "renamed", "P1", "Q1")
    assert counts(site.points("renamed")["Q1"]) == (3, 12)

    site.run("withdraw", "renamed", "Q1")
    assert counts(site.points("renamed")["Q1"]) == (12, 12)


@pytest.mark.parametrize("lost", ["action = 'load_counters'", "seq < 8"])
def test_without_its_entries_the_counts_stay_and_only_new_work_can_be_withdrawn(site, lost):
    stored(site, f"DELETE FROM journal WHERE yard = 'mistaken' AND {lost};")

    assert all_counts(site, "mistaken") == [(3, 54_003), (1, 1)]
    assert "load the right counts" in site.run("withdraw", "mistaken", "P1", status=2).stderr
    before = site.points("mistaken")
    site.run("serviced", "mistaken", "P1", "--replaced")
    site.run("withdraw", "mistaken", "P1")
    assert site.points("mistaken") == before
