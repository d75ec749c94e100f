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
    day: CompiledDay,
    index: int,
    lines: Lines[int],
    busy: Busy,
    detours: bool,
    only: int | None = None,
) -> Iterator[Option]:
    """`only` is the one berth to go to, or for a departure to come from."""
    move = day.moves[index]
    following = day.moves[min(index + 1, len(day.moves) - 1)].time
    latest = move.time + day.demand.max_wait
    for way, after in placings(day, index, lines, detours, only):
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
    day: CompiledDay, index: int, lines: Lines[int], detours: bool = False, only: int | None = None
) -> Iterator[tuple[Way, Lines[int]]]:
    """The ways with no objection, whatever the time, and who then stands where."""
    move, objection = day.moves[index], day.rules.objection
    ends, begins = move.ends, move.begins
    if ends is None:
        for way in day.ways_in(move, detours):
            if only in (None, way.berth) and objection(lines, way, None, begins) is None:
                yield way, way.after(lines, None, begins)
        return
    for berth, line in enumerate(lines):
        for stay in line:
            if day.pools.may_take(stay, ends) if move.shared else stay == ends:
                for way in day.ways_from(move, stay, berth, detours):
                    is_wanted = line[-way.leaves_by] == stay and only in (None, way.berth)
                    if is_wanted and objection(lines, way, stay, begins) is None:
                        yield way, way.after(lines, stay, begins)
