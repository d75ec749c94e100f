"""No entry lowers a count silently."""

import pytest

from tests.api.yards import fork, read
from tests.wear.site import HEADINGS, counts, days_ago, throw

SERVICED = days_ago(280)


@pytest.mark.parametrize(
    ("dates", "work", "on", "after"),
    [
        (f"{SERVICED},", "service", SERVICED, (SERVICED, None)),
        (f"{SERVICED},", "service", "2015-01-01", (SERVICED, None)),
        (f"{SERVICED},", "replacement", "2015-01-01", (SERVICED, "2015-01-01")),
        (f"{SERVICED},2012-01-02", "replacement", "2015-01-01", (SERVICED, "2015-01-01")),
        (f"{SERVICED},2015-01-01", "replacement", "2015-01-01", (SERVICED, "2015-01-01")),
        (f"{SERVICED},", "replacement", SERVICED, (SERVICED, SERVICED)),
        (",", "service", SERVICED, (SERVICED, None)),
        (",", "replacement", "2015-01-01", ("2015-01-01", "2015-01-01")),
    ],
)
def test_loaded_counts_stand_against_work_that_they_allow_for(site, dates, work, on, after):
    site.load(f"PM5,1200,54000,{dates}", f"PM8,1200,54000,{dates}")
    replaced = ["--replaced"] * (work == "replacement")

    command = site.run("serviced", "esenler", "PM5", "--on", on, *replaced)
    with site.serve("esenler") as yard:
        answer = yard.post("/services", json={"point": "PM8", "work": work, "on": on}).json()

        for point in (read(yard, "/points/PM5"), answer):
            assert counts(point) == (1200, 54_000)
            assert (point["serviced_on"], point["installed_on"]) == after
    assert command.stderr.startswith("warning: PM5: throws stays at 1200")
    assert answer["warnings"][0].startswith("PM8: throws stays at 1200")


def test_old_services_entered_in_order_leave_an_undated_count(site):
    site.load("PM5,1200,54000,,")

    for ago in (600, 400, 200):
        site.run("serviced", "esenler", "PM5", "--on", days_ago(ago))

    point = site.points()["PM5"]
    assert (*counts(point), point["serviced_on"]) == (1200, 54_000, days_ago(200))


def test_late_work_that_the_file_did_not_know_restarts_the_counts_with_a_warning_each(site):
    site.load(f"PM5,1200,54000,{SERVICED},")

    result = site.run("serviced", "esenler", "PM5", "--replaced", "--on", days_ago(5))

    throws, lifetime = result.stderr.splitlines()
    assert throws.startswith("warning: PM5: throws falls from 1200 to 0: counts were taken over")
    assert lifetime.startswith("warning: PM5: lifetime falls from 54000 to 0")
    assert counts(site.points()["PM5"]) == (0, 0)


def test_the_layouts_count_stands_against_work_of_years_ago(site):
    with site.serve(fork(P1={"throws": 30})) as yard:
        visit = {"point": "P1", "work": "replacement", "on": "2015-01-01"}

        assert counts(yard.post("/services", json=visit).json()) == (30, 30)


def test_work_done_today_restarts_a_loaded_count_and_needs_no_warning(site):
    with site.serve() as yard:
        yard.post("/counters", content=f"{HEADINGS}\nP1,1200,54000,{days_ago(0)},")
        throw(yard, "P1")

        point = yard.post("/services", json={"point": "P1"}).json()

    assert (counts(point), point["warnings"]) == ((0, 54_001), [])


def test_an_older_file_gets_a_warning_for_each_figure_that_goes_back(site):
    newer = "PM5,1200,54000,2025-03-15,2015-01-01", "PM8,500,900,,"
    older = "PM5,700,53500,2024-09-01,2012-01-02", "PM8,,300,,"
    expected = [
        ":2: PM5: throws falls from 1200 to 700",
        ":2: PM5: lifetime falls from 54000 to 53500",
        ":2: PM5: serviced_on goes back from 2025-03-15 to 2024-09-01",
        ":2: PM5: installed_on goes back from 2015-01-01 to 2012-01-02",
        ":3: PM8: throws falls from 500 to 300",
        ":3: PM8: lifetime falls from 900 to 300",
    ]
    assert site.load(*newer) == []

    assert site.load(*older) == [f"warning: f{line}" for line in expected]

    assert site.load(*newer) == []
    with site.serve("esenler") as yard:
        answer = yard.post("/counters", content="\n".join([HEADINGS, *older])).json()
    assert answer["warnings"] == [f"upload{line}" for line in expected]
