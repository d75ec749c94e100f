"""The ways of a move in a yard with no other train, for looking ahead."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from interlock.locking.availability import immovable
from interlock.locking.reasons import Reason
from interlock.locking.state import State
from interlock.ranking.candidates import MAX_LISTED
from interlock.ranking.policies import ENERGY
from interlock.ranking.prices import BY_ID, ages_of, whole_prices
from interlock.trains.moves import MoveRequest, Moves
from interlock.trains.objections import WaysOut
from interlock.trains.roads import roads_of
from interlock.trains.ways import Way
from interlock.yard.names import Destination
from interlock.yard.yard import Yard

MAX_WAYS = 16
"""Of more candidates than can be listed, and of each number of reversals, this many are taken."""


class Listing(NamedTuple):
    ways: list[Way]
    complete: bool
    """No way was left out for being one of too many."""
    obstacles: list[Reason]
    """What stopped the reversing ways that were tried."""


def joined(each: list[Listing]) -> Listing:
    ways = [way for one in each for way in one.ways]
    obstacles = [reason for one in each for reason in one.obstacles]
    return Listing(ways, all(one.complete for one in each), obstacles)


class WayLister:
    """Lists ways once, for as long as the same equipment is out of use."""

    def __init__(self, state: State, every: bool) -> None:
        """Unless `every` is true, a place's ways are those with the fewest reversals."""
        self._state, self._every = state, every
        self._roads = roads_of(state.yard)
        self.listing = lru_cache(1 << 14)(self._list)
        self.ways_out = lru_cache(1 << 10)(self._ways_out)

    def leaving(self, berth: int, request: MoveRequest) -> Listing:
        """The same move from this berth, by any of its signals."""
        starts = tuple(self._roads.signals[self._roads.berths[berth].id])
        return self.listing(request._replace(starts=starts, origin=berth))

    def _ways_out(
        self, goals: tuple[Destination, ...], length: float | None, stays: bool
    ) -> Callable[[int], WaysOut]:
        request = MoveRequest((), goals, length, stays=stays)
        return cache(lambda berth: WaysOut.of(self.leaving(berth, request).ways))

    def _list(self, request: MoveRequest) -> Listing:
        if request.stays and len(request.goals) > 1:  # Each road has its own fewest reversals.
            return joined([self.listing(request._replace(goals=(g,))) for g in request.goals])

        state = self._state
        moves = Moves(state, request)
        listed = all(filter_.candidates.listed is not None for filter_ in moves.filters)
        energy = whole_prices(ENERGY, ages_of(state.equipment, state.throws))
        most = MAX_LISTED * len(moves.filters)
        found = moves.direct(BY_ID, most) if listed else moves.direct(energy, MAX_WAYS)
        ways = self._usable(found)
        reversing = moves.reversing(energy, MAX_WAYS)
        while (self._every or not ways) and (more := next(reversing, None)) is not None:
            ways += self._usable(more)
        obstacles = [reason for reasons in moves.obstacles.values() for reason in reasons]
        return Listing(ways, listed and not moves.cut_short, obstacles)

    def _usable(self, ways: list[Way]) -> list[Way]:
        """Not from closed track, not back to its berth, and not over the train itself."""
        state, berths = self._state, self._roads.berths
        closed = (state.faulty | state.blocked) & ~state.equipment.positions
        return [
            way
            for way in ways
            if way.rests
            and not way.needs & closed
            and (way.origin is None or way.origin != way.target)
            and not (way.origin is not None and way.legs[0].needs & berths[way.origin].circuits)
        ]


def lister_for(state: State, *, every: bool = False) -> WayLister:
    """`state` has no train and no route. Only the lies of points that cannot move count."""
    stuck = immovable(state)
    return _lister(state.yard, state.faulty, state.blocked, stuck, state.lie & stuck, every)


def sound_lister(yard: Yard) -> WayLister:
    return _lister(yard, 0, 0, 0, 0, False)


@lru_cache(maxsize=32)
def _lister(yard: Yard, faulty: int, blocked: int, stuck: int, lie: int, every: bool) -> WayLister:
    state = State(yard)
    state.faulty, state.blocked = faulty, blocked
    state.lie = state.commanded = state.lie & ~stuck | lie
    return WayLister(state, every)
