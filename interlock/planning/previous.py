"""A new plan against the one before it: which berths to keep, and what has changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from interlock.planning.day import CompiledDay
from interlock.planning.plan import Alteration, Assignment, Plan
from interlock.trains.demand import Stay


def matched(previous: Plan | None, stays: Sequence[Stay]) -> dict[int, Assignment]:
    """A train's stays are matched from its last, as those that are over will have been dropped."""
    olds: defaultdict[str, list[Assignment]] = defaultdict(list)
    assignments = previous.assignments if previous else ()
    for old in sorted(assignments, key=lambda a: -inf if a.arrival is None else a.arrival):
        olds[old.train].append(old)
    latest_first = sorted(enumerate(stays), key=lambda pair: -pair[1].since)
    return {index: olds[stay.train].pop() for index, stay in latest_first if olds[stay.train]}


def berths_told(olds: dict[int, Assignment], day: CompiledDay) -> dict[int, int]:
    """By the index of a move: the berth that it went to, or from which a pool sent its unit."""
    takers = {(old.departs_as, old.leaves): old for old in olds.values()}
    found = {}
    for index, move in enumerate(day.moves):
        old = olds.get(move.stay) if move.shared or move.begins is not None else None
        if old and move.shared:
            old = takers.get((old.train, old.departure), old)
        if old and (berth := old.berth or old.road) in day.roads.index:
            found[index] = day.roads.index[berth]
    return found


def alterations(olds: dict[int, Assignment], news: Sequence[Assignment]) -> Iterator[Alteration]:
    for index, old in sorted(olds.items()):
        new = news[index]
        was, now = old.berth or old.road, new.berth or new.road
        if was != now:
            yield Alteration(new.unit or new.train, new.arrival, "road", was, now)
        if (old.departs_as or old.train) != new.departs_as:
            yield Alteration(
                new.unit or new.train, new.arrival, "departure", old.leaves, new.leaves
            )
