"""Each point's condition for a policy, from the ledger and from maintainers' requests."""

from collections.abc import Mapping
from typing import NamedTuple

from interlock.ranking.condition import PointCondition
from interlock.wear.health import health_of
from interlock.wear.ledger import PointRecord, recent_days
from interlock.yard.yard import Yard


class Spare(NamedTuple):
    """A maintainer's request that trains keep from throwing a point."""

    reason: str
    by: str
    time: float


def conditions_of(
    yard: Yard, ledger: Mapping[str, PointRecord], spares: Mapping[str, Spare], now: float
) -> list[PointCondition]:
    today = yard.day_of(now)
    return [
        PointCondition(
            sum(recent_days(ledger[point.id].days, today).values()),
            ledger[point.id].lifetime,
            point.machine.rated_throws,
            point.machine.service_throws,
            point.machine.service_months,
            tuple(health_of(yard, point, ledger[point.id], now, ledger.values()).flags),
            spares[point.id].reason if point.id in spares else None,
        )
        for point in yard.equipment.point_list
    ]
