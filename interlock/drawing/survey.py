"""Straighten and rescale geographic coordinates into a schematic.

On a map, roads lie a few metres apart and run for hundreds. So it is turned until they are level,
and each axis is stretched where junctions and signals stand and shrunk where nothing does.
Every track keeps its neighbours, and none comes to cross another.
"""

from collections.abc import Callable
from itertools import pairwise
from math import ceil
from statistics import median

import numpy as np
from numpy.typing import NDArray

from interlock.drawing.geometry import Line, along, length, main_direction
from interlock.yard.elements import element_of
from interlock.yard.yard import Yard

Numbers = NDArray[np.float64]

_IDLE = (3.0, 0.6)
_BUSY = (10.0, 3.0)
"""Units to a metre, along and across the roads, where nothing stands and where something does."""
_BETWEEN_ROADS = 12.0
_REACH = 10
"""Metres around a thing that are stretched for it."""
_LONGEST = 1500
"""Metres. In a longer map, no stretching shows both the line and the tracks side by side."""
_STEP = 4
"""Metres. A line is bent at least this often, so that it follows the stretching."""
_MOST_STEPS = 200_000


def is_map(yard: Yard, lines: dict[str, Line]) -> bool:
    """Whether the coordinates are metres on the ground, with tracks running up to junctions."""
    ratios = [length(lines[t.id]) / t.length for t in yard.layout.tracks if t.length]
    gaps = [
        abs(end_at(lines, one) - end_at(lines, other))
        for one, other in yard.layout.links
        if len(lines[element_of(one)]) == 1
    ]
    return bool(ratios and gaps) and 0.7 < median(ratios) < 1.5 and median(gaps) < 1


def is_too_long(lines: dict[str, Line]) -> bool:
    places = np.array([place for line in lines.values() for place in line])
    return float(np.hypot(np.ptp(places.real), np.ptp(places.imag))) > _LONGEST


def end_at(lines: dict[str, Line], port: str) -> complex:
    return lines[element_of(port)][-1 if port.endswith(".b") else 0]


def diagram_of(yard: Yard, lines: dict[str, Line]) -> dict[str, Line]:
    roads = [lines[track.id] for track in yard.layout.tracks if track.road]
    level = main_direction(roads or lines.values())
    lines = {id_: [place / level for place in line] for id_, line in lines.items()}

    busy = [line[0] for line in lines.values() if len(line) == 1]
    busy += [end_at(lines, signal.at) for signal in yard.layout.signals]
    middles = (along(line, length(line) / 2) for line in roads)
    rows = [place / level for place, heading in middles if abs((heading / level).imag) < 0.2]
    everything = [place for line in lines.values() for place in line]
    x_of = _stretching(np.real(everything), _IDLE[0], {_BUSY[0]: np.real(busy)})
    wishes = {_BUSY[1]: np.imag(busy), _BETWEEN_ROADS: np.imag(rows)}
    y_of = _stretching(np.imag(everything), _IDLE[1], wishes)

    step = max(_STEP, sum(map(length, lines.values())) / _MOST_STEPS)
    diagram = {}
    for id_, line in lines.items():
        places = np.array(_with_corners(line, step))
        diagram[id_] = _without_idle_corners((x_of(places.real) + 1j * y_of(places.imag)).tolist())
    return diagram


def _stretching(
    extent: Numbers, idle: float, wishes: dict[float, Numbers]
) -> Callable[[Numbers], Numbers]:
    """A smooth rising function from metres to units. `wishes` has the places for each scale."""
    start, end = extent.min() - 4 * _REACH, extent.max() + 4 * _REACH
    marks, size = np.linspace(start, end, min(ceil(end - start), _MOST_STEPS), retstep=True)
    scales = np.full(len(marks) - 1, idle)
    for scale, places in wishes.items():
        near = np.convolve(np.histogram(places, marks)[0], np.ones(_REACH + 1), "same") > 0
        scales[near] = np.maximum(scales[near], scale)
    window = np.hanning(2 * _REACH + 1)
    scales = np.convolve(scales, window / window.sum(), "same")
    drawn = np.concatenate(([0], np.cumsum(scales * size)))
    return lambda metres: np.interp(metres, marks, drawn)


def _with_corners(line: Line, step: float) -> Line:
    corners = line[:1]
    for a, b in pairwise(line):
        count = max(ceil(abs(b - a) / step), 1)
        corners += [a + (b - a) * index / count for index in range(1, count + 1)]
    return corners


def _without_idle_corners(line: Line) -> Line:
    kept = line[:1]
    for corner, after in pairwise(line[1:]):
        chord = after - kept[-1]
        if abs(((corner - kept[-1]) * chord.conjugate()).imag) > 0.1 * abs(chord):
            kept.append(corner)
    return kept + line[1:][-1:]
