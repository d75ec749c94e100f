"""A point's condition, as a policy sees it."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from interlock.yard.equipment import Equipment
from interlock.yard.layout import WORN_SHARE

RECENT_DAYS = 28

SpareCause = Literal["asked", "drifting", "overdue", "worn"]


class PointCondition(NamedTuple):
    """How hard one point is being worked, and how well it is."""

    recent: int
    """Its throws in the last 28 days. A service does not restart this count."""
    lifetime: int
    """The throws of the machine that is fitted now."""
    rated_throws: int
    service_throws: int | None
    service_months: int
    flags: tuple[str, ...] = ()
    """As its health has them."""
    asked: str | None = None
    """The reason, if a maintainer has asked to spare it."""

    @property
    def share_of_life(self) -> float:
        return self.lifetime / self.rated_throws

    @property
    def spared(self) -> SpareCause | None:
        """Why trains should keep from throwing it, if they should."""
        if self.asked is not None:
            return "asked"
        if "drifting" in self.flags:
            return "drifting"
        if self.lifetime >= WORN_SHARE * self.rated_throws:
            return "worn"
        return "overdue" if "overdue" in self.flags else None


def counted_conditions(
    equipment: Equipment, throws: Iterable[int], asked: Mapping[str, str] | None = None
) -> list[PointCondition]:
    """Where there is no ledger: a count is a machine's life, and recent beyond the layout's."""
    return [
        PointCondition(
            max(0, count - point.first_throws),
            count,
            point.machine.rated_throws,
            point.machine.service_throws,
            point.machine.service_months,
            asked=asked.get(point.id) if asked else None,
        )
        for point, count in zip(equipment.point_list, throws, strict=True)
    ]
