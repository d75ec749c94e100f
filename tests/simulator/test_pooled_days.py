from dataclasses import replace
from random import Random

import pytest

from interlock import InputError, load_yard
from interlock.planning import Demand, metro_day
from sim.days.disturbances import disturbances_for
from sim.days.repeating import RepeatedDays
from sim.days.run import DayRunner
from sim.days.scenario import Days
from sim.days.site import Site
from tests.trains.checker import Checker
from tests.trains.generated import day_from, pooled, yard_from

WILD_DAYS = 25
SETTINGS = Days(days=3, width=2, late=0.2, faults_per_day=1)
STAYS = metro_day(0, 8, 14, washes=1, repairs=1)


def worked(policy, stays):
    site = Site.of("test", load_yard("esenler-depot"), Demand(stays, ["GATE_IN"], ["GATE_OUT"]))
    days = RepeatedDays(site.demand, SETTINGS)
    drawn = disturbances_for(SETTINGS, 0, days.moves, site.yard.equipment.devices_in(site.needs))
    runner = DayRunner(site, SETTINGS, days, drawn, policy)
    return runner, runner.finish()


@pytest.mark.parametrize("policy", ["energy", "planned"])
def test_a_pool_saves_throws_and_each_unit_comes_back_as_it_left(policy):
    runner, totals = worked(policy, [replace(stay, pool="metro") for stay in STAYS])

    assert totals.more["unserved"] == 0
    assert sum(totals.throws) < sum(worked(policy, STAYS)[1].throws)
    left_as, visiting = {}, {stay.train for stay in STAYS if stay.kind != "stabling"}
    for _, move, _ in runner.made:
        unit = runner.units[move]
        assert unit == move.train or not {unit, move.train} & visiting
        if move.kind == "departure":
            assert left_as.setdefault(unit, move.train) == move.train
        elif move.kind == "arrival":
            assert left_as.pop(unit) == move.train
    assert sum(unit != move.train for move, unit in runner.units.items()) > 20


def test_an_unfit_unit_is_refused():
    with pytest.raises(InputError, match="marked unfit"):
        worked("energy", [replace(STAYS[0], unfit=True), *STAYS[1:]])


@pytest.mark.parametrize("policy", ["wear", "planned"])
def test_wild_days_with_pools_pass_the_checker(policy):
    wild = Days(days=1, width=2, late=0.4, late_minutes=90, faults_per_day=3, repair_minutes=180)
    exchanged = 0
    for seed in range(WILD_DAYS):
        layout = yard_from(random := Random(seed))
        demand = pooled(random, day_from(random, layout))
        try:
            site, days = Site.of("test", load_yard(layout), demand), RepeatedDays(demand, wild)
        except InputError:
            continue
        drawn = disturbances_for(wild, seed, days.moves, site.yard.equipment.devices_in(site.needs))
        (runner := DayRunner(site, wild, days, drawn, policy)).finish()
        if site.standing:
            continue
        checker, lengths = (
            Checker(layout, site.yard.route_table()),
            {s.train: s.length for s in demand.stays},
        )
        for _, move, way in runner.made:
            unit, legs = runner.units[move], [leg.id for leg in way.legs]
            checker.move(unit, lengths[unit], legs, move.kind != "departure")
            exchanged += unit != move.train

    assert exchanged > 2
