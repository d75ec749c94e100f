"""Kleine Binckhorst, which has slips, crossings and roads behind roads."""

import json
from dataclasses import asdict

from benchmarks.binckhorst import imported, night
from interlock import load_yard
from interlock.planning import Effort, plan_day
from tests.trains.plan_checker import check_plan


def test_a_real_yard_is_filled(corpus):
    yard, throws = load_yard(layout := imported(corpus)), {}
    for pools, units in ((0, 20), (5, 20), (1, 20), (5, 28), (1, 32)):
        demand = night(units, pools)

        plan = plan_day(yard, demand, Effort(width=16, bound=False))

        printed, rows = json.loads(json.dumps(plan.to_json())), list(map(asdict, demand.stays))
        throws[pools, units] = check_plan(layout, yard.route_table(), printed, rows).throws
    assert throws[0, 20] > throws[5, 20] > throws[1, 20]
