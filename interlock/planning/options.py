"""The ways that are open to a move, given who stands where and which moves are under way."""

from collections.abc import Iterator
from typing import NamedTuple

from interlock.planning.day import CompiledDay
from interlock.trains.roads import Lines
from interlock.trains.ways import Way

Busy = tuple[tuple[int, int, int], ...]
"""The start, the end and the equipment of each move that can still hold up the next."""


class Option(NamedTuple):
    way: Way
    start: int
    lines: Lines[int]
    busy: Busy


def options(
    day: CompiledDay, index: int, lines: Lines[int], busy: Busy, detours: bool
) -> Iterator[Option]:
    move = day.moves[index]
    following = day.moves[min(index + 1, len(day.moves) - 1)].time
    latest = move.time + day.demand.max_wait
    for way, after in placings(day, index, lines, detours):
        start = move.time
        for began, ends, takes in busy:
            start = max(start, ends if takes & way.clashes else began)
        end = start + day.duration(way)
        if start > latest or (
            day.demand.closures and way.needs & day.closed(start, max(end, start + 1))
        ):
            continue
        running: Busy = ()
        if way.legs and (busy or end > following):
            horizon = max(following, start - 1)
            running = tuple(b for b in (*busy, (start, end, way.takes)) if b[1] > horizon)
        yield Option(way, start, after, running)


def placings(
    day: CompiledDay, index: int, lines: Lines[int], detours: bool = False
) -> Iterator[tuple[Way, Lines[int]]]:
    """The ways with no objection, whatever the time, and who then stands where."""
    move, objection = day.moves[index], day.rules.objection
    ends, begins = move.ends, move.begins
    for way in day.detours(move, lines) if detours else move.ways:
        from_here = way.origin is None or ends in lines[way.origin]
        if from_here and objection(lines, way, ends, begins) is None:
            yield way, way.after(lines, ends, begins)
