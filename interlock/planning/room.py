"""Whether the trains that come next can still reach enough places.

The cheapest roads are often those over which others are reached. This is an estimate, so the
search uses it only to rank.
"""

from math import inf

from interlock.planning.day import CompiledDay
from interlock.planning.options import placings
from interlock.trains.roads import Lines


class RoomAhead:
    def __init__(self, day: CompiledDay) -> None:
        self._day = day
        self._runs: dict[int, tuple[int, float, int, int]] = {}
        """After a move, the trains that come before any leaves: how many, the shortest length,
        and the moves of the first and of the last of them to leave."""
        count, shortest, first, last = 0, inf, 0, 0
        for index in reversed(range(len(day.moves))):
            move = day.moves[index]
            if count:
                self._runs[index] = count, shortest, first, last
            if move.ends is not None:
                count, shortest = 0, inf
                continue
            ends = (first, last, index) if count else (index,)
            first, last = (pick(ends, key=self._leaves) for pick in (min, max))
            count, shortest = count + 1, min(shortest, day.stays[move.stay].length)

    def is_enough(self, index: int, lines: Lines[int]) -> bool:
        if index not in self._runs:
            return True
        day, (count, shortest, first, last) = self._day, self._runs[index]
        places: dict[int, int] = {}
        for way, _ in (
            one for move in dict.fromkeys((first, last)) for one in placings(day, move, lines)
        ):
            berth = way.target or 0
            free = way.room - sum(day.stays[stay].length for stay in lines[berth])
            places[berth] = max(int(free // shortest) * way.shares, 1)
            if sum(places.values()) >= count:
                return True
        return False

    def _leaves(self, index: int) -> float:
        return self._day.stays[self._day.moves[index].stay].until
