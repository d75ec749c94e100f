from dataclasses import replace
from math import sqrt

import pytest

from benchmarks.yards import passing_loops
from interlock import InputError, Prices, load_yard
from sim import Scenario, simulate
from sim.requests.scenario import draws_for
from sim.results import Estimate
from tests.support import CASES, wired
from tests.tangles import tangle

ESENLER = load_yard("esenler")
THROUGH = Scenario(start="SL3004", to="SL4003")
PAPER = ["energy", "weighted:0.15", "weighted:0.5", "weighted:0.85", "co-aging"]


def results(policies, yard=ESENLER, scenario=THROUGH, **changes):
    return simulate(yard, replace(scenario, **changes), policies).results


def test_wear_beats_the_best_published_setting_on_each_measure():
    wear, *paper = results(["wear", *PAPER], left_cars=0.5)

    assert wear.throws.mean <= min(result.throws.mean for result in paper)
    assert wear.busiest.mean <= 0.8 * min(result.busiest.mean for result in paper)
    assert wear.spread.mean <= 0.5 * min(result.spread.mean for result in paper)


def test_in_a_clear_yard_chance_throws_three_a_request_and_energy_none():
    chance, habit, energy = results(["random", "first-free", "energy"], runs=100)

    assert chance.throws.mean == pytest.approx(600, abs=8)
    assert set(habit.throws.values) == {3}
    assert set(energy.throws.values) == {0}


def test_the_measures_of_one_known_run():
    # Habit takes road 1 once and for all, throwing 3 of the 14 points in use.
    [habit] = results(["first-free"], runs=1, requests=100, cost_per_throw=2)

    assert (habit.throws.mean, habit.busiest.mean, habit.throws.interval) == (3, 1, None)
    assert habit.spread.mean == pytest.approx(sqrt(3 * 11) / 14)
    assert [point for point, n in habit.throws_by_point.items() if n] == ["PM9", "PM12", "PM23"]
    assert habit.throws_over_time[-1] == (100, 3)
    assert habit.cost == pytest.approx({"day": 12, "month": 365, "year": 12 * 365})
    assert habit.energy_kwh["day"] == pytest.approx(6 * 700 * 4.5 / 3.6e6)


def test_cars_stay_for_exactly_their_spell():
    one_road = load_yard(wired("IN.b A.a", "S IN.b", A={"road": "R"}))
    scenario = Scenario(start="S", to="any", runs=1, left_cars=0.5)
    spells, request, served = draws_for(scenario, 0).cars_spell, 0, 0
    while request < 200:
        served, request = served + 1, request + 1 + spells[request]

    [result] = results(["wear"], one_road, scenario)

    assert set(spells) == set(range(11))
    assert result.unserved.mean == 200 - served


@pytest.mark.parametrize("trouble", ["faults", "occupancies"])
def test_troubles_come_and_go(trouble):
    [result] = results(["energy"], runs=10, **{trouble: 0.2})

    assert 5 < result.unserved.mean < 60
    assert result.throws.mean > 10


def test_the_seed_decides_the_result_and_the_jobs_do_not():
    scenario = replace(THROUGH, runs=5, requests=60, left_cars=0.5, faults=0.1, occupancies=0.1)
    alone = simulate(ESENLER, scenario)

    assert simulate(ESENLER, scenario, jobs=3) == alone
    assert simulate(ESENLER, scenario, ["wear"]).results == alone.results[-1:]
    assert simulate(ESENLER, replace(scenario, seed=1)).results != alone.results


def test_kept_ages_steer_the_policy_but_are_not_counted():
    [fresh] = results(["wear"], runs=5, left_cars=0.5)
    [aged] = results(["wear"], runs=5, left_cars=0.5, keep_ages=True)

    assert aged.throws_by_point["PM11"] < fresh.throws_by_point["PM11"] < 76


class Thrifty:
    name = "thrifty"

    def prices(self, ages):
        return Prices([0.5] * len(ages.points))


def test_a_users_policy_runs_in_other_processes():
    scenario = replace(THROUGH, runs=2, left_cars=0.5)

    mine, energy = simulate(ESENLER, scenario, [Thrifty(), "energy"], jobs=2).results

    assert (mine.policy, mine.throws) == ("thrifty", energy.throws)


def test_every_train_gets_through_a_generated_yard():
    # The simulator raises if a signal fails to clear or a route is left locked.
    throws = 0
    for seed in range(250):
        yard = load_yard(tangle(seed))
        troubles = {"left_cars": 0.4, "faults": 0.1, "occupancies": 0.1}
        for start in list(yard.equipment.signals)[:3]:
            scenario = Scenario(start=start, to="any", runs=1, requests=30, **troubles)
            throws += sum(r.throws.mean for r in simulate(yard, scenario, ["random"]).results)

    assert throws > 2000


def test_more_candidates_than_can_be_listed():
    scenario = Scenario(start="S0", to="S20", runs=2, requests=20)

    comparison = simulate(load_yard(passing_loops(20)), scenario, ["random", "first-free"])

    chance, habit = comparison.results
    assert chance.throws.mean == pytest.approx(400, rel=0.15)
    assert habit.throws.mean == 0
    assert "random route prices" in comparison.notes[-1]


def test_left_cars_without_roads_is_not_ignored_silently():
    scenario = Scenario(start="S1", to="S3", runs=1, left_cars=1)

    assert "no cars were left" in simulate(load_yard(CASES / "chain.yaml"), scenario).notes[0]


def test_progress_counts_the_runs():
    seen = []

    simulate(ESENLER, replace(THROUGH, runs=3, requests=1), progress=seen.append)

    assert seen == [1, 2, 3]


def test_the_interval_is_students():
    # For 1..5 the standard error is √0.5, and t(0.975, 4) is 2.776.
    assert Estimate.of([1, 2, 3, 4, 5]).interval == pytest.approx((1.037, 4.963), abs=1e-3)


@pytest.mark.parametrize(
    "changes", [{"runs": 0}, {"requests": 10**7}, {"seed": -1}, {"faults": float("nan")}]
)
def test_settings_out_of_range(changes):
    with pytest.raises(InputError, match=next(iter(changes))):
        replace(THROUGH, **changes)
