"""Routes end to end: what a dispatcher asks for and sets in one go."""

from collections.abc import Sequence

from interlock.yard.equipment import Road, point_indices
from interlock.yard.routes import Route

_REMEMBERED = 64


class _Indices(dict[int, tuple[int, ...]]):
    """The indices of the points in a mask. A yard's points lie in few ways, so this remembers."""

    def __missing__(self, positions: int) -> tuple[int, ...]:
        if len(self) >= _REMEMBERED:
            self.clear()
        indices = self[positions] = point_indices(positions)
        return indices


class Chain:
    __slots__ = (
        "id",
        "lies",
        "needs",
        "points",
        "positions",
        "road",
        "routes",
        "straddles",
        "thrown",
    )

    def __init__(self, routes: Sequence[Route]) -> None:
        self.routes = tuple(routes)
        self.id = "+".join(route.id for route in routes)
        self.needs = self.positions = 0
        for route in routes:
            self.needs |= route.needs
            self.positions |= route.positions
        equipment = routes[0].equipment
        self.lies = equipment.positions_in(self.positions)
        self.points = tuple(equipment.points[point].index for point in self.lies)
        """The indices of the points that it needs."""
        self.thrown = _Indices()
        """For those of its positions that cost a throw, the indices of their points."""
        self.road = routes[-1].road or _last_road_passed(routes)
        self.straddles = any(route.straddles for route in routes[1:])
        """Two of its routes share the circuit at a signal, so it can never be set."""

    def __repr__(self) -> str:
        return f"<Chain {self.id}>"


def _last_road_passed(routes: Sequence[Route]) -> Road | None:
    """A stabling road, if there is one, counts before a wash road or a workshop."""
    roads = [stretch.road for route in routes for stretch in route.stretches if stretch.road]
    stabling = [road for road in roads if road.kind == "stabling"]
    return next(reversed(stabling or roads), None)
