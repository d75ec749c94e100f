"""Every way of reading the ledger gives the journal's figures, and its export loads back."""

import pytest

from tests.api.yards import fork, read
from tests.support import run
from tests.wear.site import Site, counts, renamed, throw


def test_the_command_shows_and_exports_what_it_has_loaded(site):
    site.load("PM5,1200,54000,2026-03-15,")
    assert counts(site.points()["PM5"]) == (1200, 54_000)

    site.run("points", "-o", site.folder / "export.csv")
    site.run("points", "--load", site.folder / "export.csv")

    with site.serve("esenler") as yard:
        assert counts(read(yard, "/points/PM5")) == (1200, 54_000)


def test_all_agree_after_each_change_beside_two_instances_and_after_a_restore(any_site, tmp_path):
    site = any_site
    with site.serve() as one, site.serve() as two:
        throw(one, "P1", 3)
        assert counts(site.agreed(two, one)["P1"]) == (3, 3)
        site.load("P1,100,900,,", yard="fork")
        assert counts(site.agreed(one, two)["P1"]) == (100, 900)
        two.post("/services", json={"point": "P1"})
        throw(two, "P1", 2)
        before = site.agreed(one, two)
        assert counts(before["P1"]) == (2, 902)
        site.run("backup", tmp_path / "backup.db")

    restored = Site(tmp_path, str(tmp_path / "restored.db"))
    restored.run("restore", tmp_path / "backup.db")

    assert restored.points("fork") == before
    with restored.serve() as yard:
        assert restored.agreed(yard) == before


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("point", ["P1", "=1+1", "007", "İc\u0327; makas"])
def test_an_export_loads_back_without_a_word_or_a_change(site, point, suffix):
    with site.serve(renamed(fork(), "P1", point)) as yard:
        yard.post("/counters", content=f"point,lifetime\nP2,{10**12}\n")
        throw(yard, "P2")
        yard.post("/services", json={"point": point, "work": "replacement", "on": "1910-05-01"})
        throw(yard, point, 3)
        before, seq = read(yard, "/points"), read(yard, "/state")["seq"]
        file = site.folder / f"export.{suffix}"
        site.run("points", "-o", file)

        over_http = yard.post("/counters", content=yard.get(f"/points.{suffix}").content)

        assert over_http.json() == {"points": 2, "warnings": []}
        assert site.run("points", "--load", file).stderr == ""
        assert (read(yard, "/points"), read(yard, "/state")["seq"]) == (before, seq)


def test_an_export_that_cannot_be_written_stops_the_load_before_it(site):
    site.load("PM5,1200,,,")
    (site.folder / "new.csv").write_text("point,throws\nPM5,1300\n")

    site.run("points", "--load", site.folder / "new.csv", "-o", site.folder / "x.pdf", status=2)

    assert site.points()["PM5"]["throws"] == 1200


def test_a_note_that_is_not_text_cannot_spoil_the_snapshot(site):
    site.load("PM5,1200,,,")

    site.run("serviced", "esenler", "PM5", "--note", "\x1b[2J\udcff")

    with site.serve("esenler") as yard:
        assert read(yard, "/points/PM5")["visits"][0]["note"] == "\x1b[2J?"
    assert "\x1b" not in run("visits", "esenler", "PM5", "--db", site.db).stdout
