"""The throws that the trains now standing will need in order to leave.

Other moves in between can only add to them, so this never overestimates what is to come. Units
whose departure is still to be chosen are left out.
"""

from collections.abc import Callable, Iterable, Sequence

from interlock.planning.day import CompiledDay
from interlock.trains.roads import Lines
from interlock.trains.ways import Way

_Moves = tuple[int, int, int, int]
"""Some moves in order: the position first needed of each point, the position last needed, both
bits of those points, and the throws from first to last."""

_NOTHING: _Moves = (0, 0, 0, 0)


def _then(earlier: _Moves, later: _Moves) -> _Moves:
    first, last, points, throws = earlier
    next_first, next_last, next_points, next_throws = later
    return (
        first | next_first & ~points,
        last & ~next_points | next_last,
        points | next_points,
        throws + next_throws + (next_first & points & ~last).bit_count(),
    )


class Outlook:
    def __init__(self, day: CompiledDay) -> None:
        self._day = day
        # Most moves share one list of ways.
        shared = {key: self._by_origin(ways) for key, ways in day.lists.items()}
        self._leaving_by = {
            m.ends: shared[id(m.ways)] for m in day.moves if m.ends is not None and not m.shared
        }

    def after(self, index: int, lines: Lines[int]) -> Callable[[int | None], _Moves]:
        """The departures left after a move, by the berth on which that move puts its train."""
        move, leaves = self._day.moves[index], self._day.leaves
        waiting = sorted(
            (leaves[stay], stay, berth)
            for berth, line in enumerate(lines)
            for stay in line
            if stay != move.ends and stay in self._leaving_by
        )
        stay = move.begins
        if stay is None or stay not in self._leaving_by:
            run = self._in_turn(waiting)
            return lambda _: run
        before = self._in_turn(one for one in waiting if one[0] < leaves[stay])
        behind = self._in_turn(one for one in waiting if one[0] > leaves[stay])
        return lambda berth: _then(_then(before, self._leaving(stay, berth)), behind)

    def _in_turn(self, waiting: Iterable[tuple[int, int, int]]) -> _Moves:
        """`_then` over them all, written out, as the search spends much of its time here."""
        first = last = points = throws = 0
        for _, stay, berth in waiting:
            needs, _, own, _ = self._leaving_by[stay].get(berth, _NOTHING)
            throws += (needs & points & ~last).bit_count()
            first |= needs & ~points
            last = last & ~own | needs
            points |= own
        return first, last, points, throws

    def _leaving(self, stay: int, berth: int | None) -> _Moves:
        return self._leaving_by.get(stay, {}).get(berth, _NOTHING)

    def _by_origin(self, ways: Sequence[Way]) -> dict[int | None, _Moves]:
        """From each berth, the positions that every way's first leg needs."""
        common: dict[int | None, int] = {}
        for way in ways:
            if way.origin is not None:
                common[way.origin] = common.get(way.origin, -1) & way.steps[0][1]
        opposite = self._day.yard.equipment.opposite
        return {berth: (both, both, both | opposite(both), 0) for berth, both in common.items()}
