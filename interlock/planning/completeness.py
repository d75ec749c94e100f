"""Whether a compiled day leaves out nothing that the yard allows. Every proof needs that."""

from math import inf
from typing import TYPE_CHECKING

from interlock.yard.routes import fits

if TYPE_CHECKING:
    from interlock.planning.day import CompiledDay


def is_complete(day: "CompiledDay", longest_wait: int) -> bool:
    """Ways are listed without what stays closed for more than `longest_wait` seconds."""
    listed = (day.every or not day.yard.turns) and all(m.listing.complete for m in day.moves)
    reopens = any(closure.end < inf for closure in day.demand.closures)
    may_outwait = reopens and day.demand.max_wait > longest_wait
    return listed and not (may_outwait or _may_turn_behind_another(day) or _may_miss_an_order(day))


def _may_miss_an_order(day: "CompiledDay") -> bool:
    """Whether three trains are placed at the start, in an order that is not that of leaving."""
    placed = [move.stay for move in day.moves if move.kind == "start"]
    three = sorted(day.stays[stay].length for stay in placed)[:3]
    return (
        len(three) == 3
        and any(stay in day.pools.ready for stay in placed)
        and len({day.sort_of(stay) for stay in placed}) > 1
        and any(berth.length and fits(sum(three), berth.length) for berth in day.roads.berths)
    )


def _may_turn_behind_another(day: "CompiledDay") -> bool:
    """Whether a train could be called on to a road and set back. No way does that."""
    two = sorted(stay.length for stay in day.stays)[:2]
    turning = {
        route.road
        for route in day.yard.turns
        if route.road and len(two) > 1 and fits(sum(two), route.room)
    }
    is_used = (not turning.isdisjoint(day.choice(at)) for at in range(len(day.stays)))
    return bool(day.yard.rules.share_roads and turning) and any(is_used)
