"""A road for every train of a day. Nothing here reads or writes a file.

    demand = Demand(stays, entrances=["WEST"], exits=["EAST"])
    plan = plan_day(yard, demand, Effort(seconds=10))       # or raises NoPlanError

Times are seconds from the day's first midnight. Each of `plan.moves` names its train, its
start, the candidates to set and whether to call on.

Planning again from a live state
    Give each train that stands in the depot a `Stay` with no arrival, leave out the stays that
    are over, and give the rest their latest times, none of them in the past. Then

        situation = Situation.of(state, trains_by_road)
        plan = plan_day(yard, demand, effort, situation=situation, previous=plan)

    The old roads are kept unless they fail or others do better. The arguments, the plan and
    `NoPlanError` all pickle, so the call can run in another process. `plan.to_json()` and
    `Plan.from_json` store it.

Studies
    `Effort(width=16, bound=False)` reads no clock and calls no solver, so it gives the same
    plan on any machine, in time proportional to the width. `metro_day(seed)` makes the stays.
"""

from interlock.planning.caution import Caution
from interlock.planning.impossible import NoPlanError
from interlock.planning.plan import Assignment, Failure, Plan, PlannedMove, Setback
from interlock.planning.planner import Effort, plan_day
from interlock.planning.situation import Situation
from interlock.planning.stabling import Obstacle, Stabling, Standing
from interlock.trains.demand import Closure, Demand, Stay
from interlock.trains.metro import metro_day
from interlock.trains.roads import roads_of

__all__ = [
    "Assignment",
    "Caution",
    "Closure",
    "Demand",
    "Effort",
    "Failure",
    "NoPlanError",
    "Obstacle",
    "Plan",
    "PlannedMove",
    "Setback",
    "Situation",
    "Stabling",
    "Standing",
    "Stay",
    "metro_day",
    "plan_day",
    "roads_of",
]
