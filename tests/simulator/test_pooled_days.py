from dataclasses import replace

import pytest

from interlock import InputError, load_yard
from interlock.planning import Demand, metro_day
from sim.days.disturbances import disturbances_for
from sim.days.repeating import RepeatedDays
from sim.days.run import DayRunner
from sim.days.scenario import Days
from sim.days.site import Site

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
