"""A lower bound on a day's throws: the exact answer to an easier day.

Moves never wait, and whenever there are too many states to follow, something is forgotten:

1. How the dearer lies differ. A point that lies both ways at once serves any move for nothing.
2. Which train is which, oldest first. A nameless train still takes room, but when one is due
   to leave, any of them may.
3. The nameless trains altogether. Their berths are free, and they leave without a throw.

The units of a pool are nameless from the start. Once they are forgotten, the bound grows no more.

Every real plan is also a plan for that day, with at least as many throws.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from operator import or_

from interlock.planning.day import CompiledDay
from interlock.planning.options import placings
from interlock.trains.objections import has_room
from interlock.trains.roads import Lines
from interlock.trains.ways import Way

_Counts = tuple[int, ...]
_Place = tuple[Lines[int], _Counts]
"""The named trains in each berth, and the number of nameless ones."""
_Lies = dict[int, int]
"""The fewest throws that lead to each lie."""
_Step = tuple[_Place, _Lies, Sequence[tuple[int, int]]]


def fewest_throws(day: CompiledDay, width: int, late: Callable[[], bool]) -> int:
    """If time runs out, the bound is that of the moves so far."""
    if not day.complete:
        return 0
    easier = _EasierDay(day)
    for index in range(len(day.moves)):
        if late() or not easier.make(index):
            break
        while sum(map(len, easier.layer.values())) > width:
            easier.forget()
    return easier.least()


class _EasierDay:
    def __init__(self, day: CompiledDay) -> None:
        self._day = day
        self._none = (0,) * len(day.lines)
        self._shortest = min((stay.length for stay in day.stays), default=0)
        self._pooled = pooled = day.pools.ready
        lines = tuple(tuple(stay for stay in line if stay not in pooled) for line in day.lines)
        counts = tuple(sum(stay in pooled for stay in line) for line in day.lines)
        self._named = dict.fromkeys(stay for line in lines for stay in line)
        self._nameless = {stay for line in day.lines for stay in line if stay in pooled}
        self._is_over = False
        self.layer: dict[_Place, _Lies] = {(lines, counts): {day.state.lie: 0}}

    def least(self) -> int:
        return min(min(lies.values()) for lies in self.layer.values())

    def make(self, index: int) -> bool:
        move = self._day.moves[index]
        if self._is_over:
            return False
        named = move.ends is None or move.ends in self._named
        if not named and move.ends not in self._nameless:
            return True
        if move.ends is not None:
            self._named.pop(move.ends, None)
            self._nameless.discard(move.ends)
        if move.begins is not None and named and move.begins not in self._pooled:
            self._named[move.begins] = None
        elif move.begins is not None:
            self._nameless.add(move.begins)
        after = _merged(self._move_named(index) if named else self._move_nameless(move.ways))
        if named and move.begins in self._pooled:
            after = _merged((_unnamed(p, move.stay), lies, ()) for p, lies in after.items())
        self.layer = after or self.layer
        return bool(after)

    def forget(self) -> None:
        if any(len(lies) > 1 for lies in self.layer.values()):
            self.layer = {place: _halved(lies) for place, lies in self.layer.items()}
        elif self._named:
            del self._named[oldest := next(iter(self._named))]
            self._nameless.add(oldest)
            self.layer = _merged((_unnamed(p, oldest), lies, ()) for p, lies in self.layer.items())
        else:
            self._nameless.clear()
            self._is_over = bool(self._pooled)
            self.layer = _merged(((p[0], self._none), lies, ()) for p, lies in self.layer.items())

    def _move_named(self, index: int) -> Iterator[_Step]:
        for (lines, counts), lies in self.layer.items():
            for way, after in placings(self._day, index, lines):
                if self._allows(way, after, counts):
                    yield (after, counts), lies, way.steps

    def _move_nameless(self, ways: Sequence[Way]) -> Iterator[_Step]:
        for (lines, counts), lies in self.layer.items():
            for way in ways:
                if way.origin is None or not counts[way.origin]:
                    continue
                after = list(counts)
                after[way.origin] -= 1
                if way.target is not None:
                    after[way.target] += 1
                if self._allows(way, lines, after):
                    yield (lines, tuple(after)), lies, way.steps

    def _allows(self, way: Way, lines: Lines[int], counts: Sequence[int]) -> bool:
        """Whether the trains can stand so after a move by this way."""
        if way.crosses and any(lines[berth] or counts[berth] for berth in way.crosses):
            return False
        if (berth := way.target) is None:
            return True
        lengths = [self._day.stays[stay].length for stay in lines[berth]]
        return has_room(way, lengths + [self._shortest] * counts[berth])


def _halved(lies: _Lies) -> _Lies:
    """The dearer half as one lie, at the least of their costs."""
    ranked = sorted(lies.items(), key=lambda pair: pair[1])
    cut = (len(ranked) - 1) // 2
    either = reduce(or_, (lie for lie, _ in ranked[cut:]))
    return {either: ranked[cut][1]} | dict(ranked[:cut])


def _unnamed(place: _Place, stay: int) -> _Place:
    lines, counts = place
    berth = next(berth for berth, line in enumerate(lines) if stay in line)
    rest = tuple(other for other in lines[berth] if other != stay)
    return (
        (*lines[:berth], rest, *lines[berth + 1 :]),
        (*counts[:berth], counts[berth] + 1, *counts[berth + 1 :]),
    )


def _merged(steps: Iterable[_Step]) -> dict[_Place, _Lies]:
    layer: dict[_Place, _Lies] = {}
    for place, lies, settings in steps:
        reached = layer.setdefault(place, {})
        for lie, throws in lies.items():
            for keep, positions in settings:
                throws += (positions & ~lie).bit_count()
                lie = lie & keep | positions
            reached[lie] = min(throws, reached.get(lie, throws))
    return {place: _undominated(lies) if len(lies) > 1 else lies for place, lies in layer.items()}


def _undominated(lies: _Lies) -> _Lies:
    """Without the lies that one of the cheapest could reach at no greater cost."""
    kept: list[tuple[int, int]] = []
    for lie, throws in sorted(lies.items(), key=lambda pair: pair[1]):
        for other, cost in kept[:16]:
            if cost + (lie & ~other).bit_count() <= throws:
                break
        else:
            kept.append((lie, throws))
    return dict(kept)
