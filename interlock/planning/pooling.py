"""What the search needs to know of a day's pools."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from math import inf

from interlock.planning.day import CompiledDay
from interlock.trains.pools import Takes
from interlock.trains.roads import Lines
from interlock.trains.ways import Way


class Pooling:
    def __init__(self, day: CompiledDay) -> None:
        self._day, self._ready = day, day.pools.ready
        self._due = [index for index, move in enumerate(day.moves) if move.shared]
        self._due_in: defaultdict[str | None, list[int]] = defaultdict(list)
        for index in self._due:
            self._due_in[day.stays[day.moves[index].stay].pool].append(index)
        sorts: dict[object, int] = {}
        self._sort = {i: sorts.setdefault(day.sort_of(i), ~len(sorts)) for i in self._ready}
        self._has_limits = bool(day.demand.closures) or min(day.pools.latest.values()) < inf
        self._has_others = len(self._ready) < len(day.stays)

    def nameless(self, index: int) -> Callable[[Lines[int]], Lines[int]]:
        """After this move: who stands where, with one key for units that can do just the same."""
        following = self._due[(at := bisect_right(self._due, index)) : at + 1]
        time = self._day.moves[following[0]].time if following else inf
        ready, sort = self._ready, self._sort

        @cache
        def of_line(line: tuple[int, ...]) -> tuple[int, ...]:
            return tuple([sort[s] if s in ready and ready[s] <= time else s for s in line])

        return lambda lines: tuple(map(of_line, lines))

    def can_clear(self, index: int, lines: Lines[int], for_others: bool) -> bool:
        """Whether enough departures follow this move for each unit to be gone when it must.

        That is by its limit, by its road's closure, and `for_others` by the departure of a train
        that has no other way out.
        """
        day, limits = self._day, dict[int, float]()
        for berth, line in enumerate(lines):
            for stay in line:
                if stay in self._ready:
                    if self._has_limits:
                        limit = min(day.pools.latest[stay], day.closes_on(stay, berth))
                        limits[stay] = min(limit, limits.get(stay, inf))
                elif for_others and self._has_others:
                    for other in self._in_front(lines, berth, stay):
                        limits[other] = min(day.stays[stay].until, limits.get(other, inf))
        taken: dict[str | None, int] = {}
        for stay in sorted(limits, key=limits.__getitem__):
            pool = day.stays[stay].pool
            due = self._due_in[pool]
            at = taken[pool] = taken.get(pool, bisect_right(due, index) - 1) + 1
            if limits[stay] < (day.moves[due[at]].time if at < len(due) else inf):
                return False
        return True

    def _in_front(self, lines: Lines[int], berth: int, stay: int) -> list[int]:
        rules = self._day.rules
        ways_out = rules.trains[stay].ways_out
        if not ways_out or len(ways_out(berth).passages) != 1:
            return []
        return [key for key in rules.blockers(lines, berth, stay, -inf) if key in self._ready]


def takes_in(day: CompiledDay, steps: Sequence[tuple[Way, int]]) -> Takes:
    """Who takes which departure. A way is taken by the unit at the end by which it leaves."""
    lines, takes = day.lines, {}
    for move, (way, _) in zip(day.moves, steps, strict=True):
        leaving = move.ends
        if move.shared:
            leaving = lines[way.origin or 0][-way.leaves_by]
            takes[leaving] = move.stay
        lines = way.after(lines, leaving, move.begins)
    for members in day.pools.members.values():
        staying = [stay for stay in members if stay not in takes]
        nights = [row for row in members if day.stays[row].departure is None]
        own = {*staying} & {*nights}
        others = ([one for one in some if one not in own] for some in (staying, nights))
        takes |= zip(*others, strict=True)
    return takes
