"""Withdrawing a visit, carrying a history over, and leaving simulated throws behind."""

import pytest

from tests.api.yards import ask, fork, problem, read, state, throws
from tests.serving import eventually, send
from tests.support import run_json
from tests.wear.site import HEADINGS, alarms, counts, days_ago, renamed, throw


@pytest.mark.parametrize("work", ["service", "replacement"])
def test_a_withdrawal_gives_the_figures_of_a_point_that_never_had_the_visit(any_site, work):
    def figures(point):
        whole = read(yard, f"/points/{point}")
        whole["visits"] = [(visit["on"], visit["throws"]) for visit in whole["visits"]]
        return {k: v for k, v in whole.items() if not k.startswith(("id", "roads", "last_throw"))}

    with any_site.serve() as yard:
        for point in ("P1", "P2"):
            yard.post("/counters", content=f"{HEADINGS}\n{point},1200,54000,{days_ago(90)},")
            throw(yard, point, 15, ago=3, seconds=4)
        mistake = yard.post("/services", json={"point": "P1", "work": work}).json()["visit"]
        for point in ("P1", "P2"):
            throw(yard, point, 17, ago=2, seconds=6)
            yard.post("/services", json={"point": point, "on": days_ago(200)})
        assert figures("P1")["throws"] == 17

        answer = yard.delete(f"/services/{mistake}").json()

        assert (counts(answer), answer["drift"], answer["warnings"]) == ((1232, 54_032), 0.5, [])
        assert figures("P1") == figures("P2")
        assert counts(any_site.agreed(yard)["P1"]) == (1232, 54_032)
        problem(yard.delete(f"/services/{mistake}"), 404)


def test_the_command_withdraws_the_last_entered_or_the_one_named(site):
    site.load("PM5,1200,54000,,")
    site.run("serviced", "esenler", "PM5", "--replaced")
    site.run("serviced", "esenler", "PM5")
    site.run("serviced", "esenler", "PM5", "--on", "2020-01-01")
    _, replacement, _ = run_json("visits", "esenler", "PM5", "--db", site.db)

    assert "the service of 2020-01-01" in site.run("withdraw", "esenler", "pm5").stdout
    site.run("withdraw", "esenler", "PM8", "--id", replacement["id"], status=2)
    site.run("withdraw", "esenler", "PM5", "--id", replacement["id"])
    assert counts(site.points()["PM5"]) == (0, 54_000)
    assert "1200 throws since service" in site.run("withdraw", "esenler", "PM5").stdout
    assert "PM5 has no service" in site.run("withdraw", "esenler", "PM5", status=2).stderr


def test_a_withdrawal_says_when_later_counters_stand(site):
    site.load("PM5,1200,54000,,")
    site.run("serviced", "esenler", "PM5")
    site.load("PM5,7,,,")

    assert "counters were loaded since" in site.run("withdraw", "esenler", "PM5").stderr
    assert counts(site.points()["PM5"]) == (7, 54_000)


def test_a_renamed_point_raises_an_alarm_and_keeps_its_history(any_site):
    site, layout = any_site, fork(P1={"throws": 30})
    with site.serve(layout) as yard:
        throw(yard, "P1", 2, ago=4, seconds=4)
        visit = yard.post("/services", json={"point": "P1"}).json().get("visit")
        throw(yard, "P1", 2, ago=1, seconds=4)

    with site.serve(renamed(layout, "P1", "Q1")) as yard:
        assert alarms(yard) == ["history_left:P1"]
        assert "P1 has left the layout" in site.run("points").stderr
        throw(yard, "Q1", 2, ago=1, seconds=6)

        answer = yard.post("/renames", json={"from": "P1", "to": "Q1"}).json()

        assert answer["warnings"] == ["Q1: throws falls from 32 to 4"]
        assert (counts(site.agreed(yard)["Q1"]), alarms(yard)) == ((4, 36), [])
        days = [tuple(day.values()) for day in read(yard, "/points/Q1")["days"]]
        assert days == [(days_ago(4), 2, 4), (days_ago(1), 4, 5)]
        problem(yard.post("/renames", json={"from": "P1", "to": "Q1"}), 422)
        assert counts(yard.delete(f"/services/{visit}").json()) == (36, 36)


def test_an_id_that_is_used_again_does_not_get_the_history_that_was_carried_off(site):
    with site.serve() as yard:
        throw(yard, "P1", 4)
    with site.serve(layout := renamed(fork(), "P1", "Q1")):
        assert "Q1 has 4 throws" in site.run("renamed", "fork", "p1", "q1").stdout

    with site.serve(renamed(layout, "P2", "P1")) as yard:
        throw(yard, "P1")

        for point, count in {"P1": 1, "Q1": 4}.items():
            history = read(yard, f"/points/{point}")
            assert history["throws"] == history["days"][0]["throws"] == count


def test_a_history_goes_only_from_a_point_that_has_left_to_one_that_has_come(site):
    with site.serve() as yard:
        throw(yard, "P1", 2)
    with site.serve(renamed(fork(), "P1", "Q1")):
        for old, new, cause in [
            ("P2", "Q1", "P2 is still in the layout"),
            ("P1", "P2", "P2 was in the layout together with P1"),
            ("P11", "Q1", "did you mean 'P1'?"),
            ("P1", "Q9", "there is no point 'Q9'"),
        ]:
            assert cause in site.run("renamed", "fork", old, new, status=2).stderr

    with site.serve() as yard:
        assert (alarms(yard), throws(yard)) == ([], {"P1": 2, "P2": 0})


def test_nothing_that_was_begun_in_simulation_drives_a_real_field(site):
    layout = fork(P1={"machine": {"seconds": 10}})
    with site.serve(layout, field="simulated") as yard:
        assert yard.put("/trains/T1", json={"length": 50, "at": "R1"}).is_success
        assert ask(yard, "R3").status_code == 201
        assert ask(yard, "R2", queue=True).status_code == 202

    with site.serve(layout) as yard:
        send(yard, "IN clear, P1 clear, P2 clear, A clear, B clear, C clear, P1 N, P2 N")

        found = state(yard)
        assert [found[key] for key in ("routes", "queue", "alarms")] == [[], [], []]
        assert (found["aspects"], found["points"], read(yard, "/trains")) == ({}, {}, [])
        assert ask(yard, "R1").status_code == 201


@pytest.mark.parametrize("found", ["N", "R"])
def test_simulated_throws_never_count_on_a_real_field(site, found):
    layout = fork(P1={"throws": 30})
    with site.serve(layout, field="simulated") as yard:
        yard.post("/counters", content=f"{HEADINGS}\nP2,1200,54000,{days_ago(90)},")
        yard.post("/services", json={"point": "P1"})
        assert ask(yard, "R3").status_code == 201
        eventually(lambda: throws(yard) == {"P1": 1, "P2": 1201})

    with site.serve(layout) as yard:
        assert throws(yard) == {"P1": 0, "P2": 1200}
        send(yard, f"P1 {found}, P2 {found}")  # Wherever the real ones lie, they have not moved.

        points = site.agreed(yard)
        assert [counts(point) for point in points.values()] == [(0, 30), (1200, 54_000)]
        assert {(p["today"], p["last_throw"]) for p in points.values()} == {(0, None)}
        history = read(yard, "/points/P1")
        assert (history["days"], len(history["visits"])) == ([], 1)
        assert state(yard)["positions"]["P1"] == found
        throw(yard, "P1")
        assert read(yard, "/points/P1")["days"][0]["throws"] == throws(yard)["P1"] == 1
