"""The points' conditions as each run of a batch would have them."""

from collections.abc import Sequence

from interlock.locking.state import State
from interlock.ranking.condition import PointCondition, counted_conditions
from sim.savings.batch import Conditions, RealPoints


def conditions_in_run(real: RealPoints, then: Conditions, state: State) -> Sequence[PointCondition]:
    """The real ones, moved by as many throws as the run is ahead of the real yard, or behind."""
    flags, asked = dict(then.flags), then.asked
    counted = counted_conditions(state.equipment, state.throws)
    found = []
    for point, age, own in zip(state.equipment.point_ids, state.throws, counted, strict=True):
        ahead = age - real.ages.get(point, age)
        recent, lifetime = (max(0, count + ahead) for count in real.use.get(point, (0, 0)))
        found.append(
            own._replace(
                recent=recent,
                lifetime=lifetime,
                flags=flags.get(point, ()),
                asked="" if point in asked else None,
            )
        )
    return found
