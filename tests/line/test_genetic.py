"""Searches here end by their number of generations, or by a clock that the test supplies."""

from itertools import count
from types import SimpleNamespace

import pytest

from benchmarks.timetables import synthetic_line, synthetic_timetable
from interlock.line.schedule import decoder, genetic, methods, offspring
from interlock.line.schedule.decoder import Decoder, by_departure
from tests.line import checker
from tests.line.files import saved
from tests.line.test_schedule import MEET, answer_of, awkward, network_of
from tests.support import run, run_json

BRED = ("genetic", "hybrid")


def schedule(timetable, method, *options, seconds=3000, status=0):
    options = ("--method", method, "--seconds", seconds, *options)
    return run_json("line", "schedule", timetable, *options, status=status)


def delay(*arguments, **keywords):
    return schedule(*arguments, **keywords)["total_delay"]


@pytest.fixture
def clock(monkeypatch):
    """Each reading is a millisecond after the last."""
    readings = count()

    def now():
        return next(readings) / 1000

    for module in (decoder, genetic, offspring):
        monkeypatch.setattr(module, "monotonic", now)
    monkeypatch.setattr(methods, "time", SimpleNamespace(monotonic=now))
    return now


# Each optimum was proven by the exact method.
@pytest.mark.parametrize(("day", "optimum"), [(0, 456), (2, 310)])
@pytest.mark.parametrize(("method", "seed"), [("genetic", 0), ("genetic", 1), ("hybrid", 2)])
def test_eight_by_nine_comes_within_a_tenth_of_the_optimum(day, optimum, method, seed, tmp_path):
    rows = synthetic_timetable(8, 9, day)

    result = schedule(saved(tmp_path / "t.csv", rows), method, "--generations=80", "--seed", seed)

    assert optimum <= result["total_delay"] <= 1.1 * optimum
    assert checker.faults(rows, result["timetable"]) == []


@pytest.mark.parametrize("method", BRED)
@pytest.mark.parametrize("seed", range(4))
def test_with_no_time_or_no_breeding_the_priority_rule_is_still_matched(method, seed, tmp_path):
    timetable = saved(tmp_path / "t.csv", synthetic_timetable(3, 4, seed))
    by_rule = delay(timetable, "priority")

    assert delay(timetable, method, seconds=0) <= by_rule
    assert delay(timetable, method, "--generations=0", "--population=3") <= by_rule
    assert delay(timetable, method, "--generations=9", "--population=3", "--mutation=1") <= by_rule


@pytest.mark.parametrize("method", BRED)
@pytest.mark.parametrize("tracks", [1, 2, 4])
@pytest.mark.parametrize("seed", range(2))
def test_small_stations_are_never_overfilled(method, tracks, seed, tmp_path):
    rows = synthetic_timetable(4, 5, seed, stations=7, hours=2)
    stations = synthetic_line(tracks, stations=7)
    timetable, line = saved(tmp_path / "t.csv", rows), saved(tmp_path / "l.csv", stations)

    result = schedule(timetable, method, "--line", line, "--generations=5", "--seed", seed)

    limits = {row["station"]: tracks for row in stations}
    assert checker.faults(rows, result["timetable"], tracks=limits) == []
    assert result["total_delay"] <= delay(timetable, "priority", "--line", line)


def test_two_track_stations_leave_no_train_standing_for_hours(tmp_path):
    timetable = saved(tmp_path / "t.csv", synthetic_timetable(8, 9, seed=0))
    line = ("--line", saved(tmp_path / "l.csv", synthetic_line(2)))

    by_rule, bred = (
        max(t["delay"] for t in schedule(timetable, method, *line, "--generations=20")["delays"])
        for method in ("priority", "genetic")
    )

    assert bred < 120 < 600 < by_rule


def test_order_of_departure_never_starts_again(tmp_path, monkeypatch):
    attempts = []
    attempt = Decoder._attempt
    monkeypatch.setattr(Decoder, "_attempt", lambda *a: attempts.append(1) or attempt(*a))

    for seed in range(30):
        rows, rules, timetable, line = awkward(tmp_path, seed, out=5, back=5)
        network = network_of(timetable, line)

        times = Decoder(network).decode(by_departure(network))

        assert checker.faults(rows, answer_of(network, times), **rules) == []
    assert len(attempts) == 30


def test_a_line_too_full_for_the_priority_rule_still_gets_an_answer(tmp_path):
    rows, stations = synthetic_timetable(12, 12, seed=0), synthetic_line(2)
    timetable, line = saved(tmp_path / "t.csv", rows), saved(tmp_path / "l.csv", stations)

    schedule(timetable, "priority", "--line", line, seconds=0, status=1)
    result = schedule(timetable, "genetic", "--line", line, seconds=0)

    limits = {row["station"]: 2 for row in stations}
    assert checker.faults(rows, result["timetable"], tracks=limits) == []


@pytest.mark.parametrize("method", BRED)
def test_breeding_improves_on_the_first_population_and_repeats_with_its_seed(method, tmp_path):
    timetable = saved(tmp_path / "t.csv", synthetic_timetable(4, 5, seed=2, hours=4))

    first, bred, again = (schedule(timetable, method, "--generations", n) for n in (0, 15, 15))

    assert bred["total_delay"] < first["total_delay"]
    assert bred == again


def test_without_a_number_of_generations_it_uses_its_time(clock, tmp_path):
    timetable = saved(tmp_path / "t.csv", synthetic_timetable(4, 5, seed=2, hours=4))
    schedule(timetable, "genetic", "--population=3", "--generations=100")
    began = clock()
    seconds = 2 * began

    schedule(timetable, "genetic", "--population=3", seconds=seconds)

    assert clock() - began == pytest.approx(seconds, abs=0.1)


@pytest.mark.parametrize(("options", "least"), [((), 4), (("--double=A:C",), 0)])
def test_it_stops_when_there_is_nothing_new_to_try(options, least, clock, tmp_path):
    assert delay(saved(tmp_path / "t.csv", MEET), "genetic", *options, seconds=30) == least
    assert clock() < 15


@pytest.mark.parametrize("method", BRED)
def test_it_pays_more_to_keep_to_max_delay(method, tmp_path):
    timetable = saved(tmp_path / "t.csv", synthetic_timetable(3, 5, seed=0))
    free = schedule(timetable, method, "--generations=20")
    limit = max(train["delay"] for train in free["delays"]) - 1

    held = schedule(timetable, method, "--generations=20", "--max-delay", limit)

    assert max(train["delay"] for train in held["delays"]) <= limit
    assert held["total_delay"] > free["total_delay"]


@pytest.mark.parametrize(("method", "released"), [("genetic", 320), ("hybrid", 238)])
def test_the_thesis_s_search_gives_what_it_gave_in_the_release(method, released, tmp_path):
    timetable = saved(tmp_path / "t.csv", synthetic_timetable(3, 5, seed=0))

    assert delay(timetable, method, "--thesis") == released


def test_the_thesis_s_settings_are_refused_for_other_methods():
    result = run("line", "schedule", "yenicubuk", "--thesis")

    assert (result.exit_code, "genetic and hybrid" in result.stderr) == (2, True)
