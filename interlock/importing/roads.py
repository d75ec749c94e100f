"""Making roads of sidings: the part of each on which a train stands clear of the junctions."""

from itertools import pairwise

from interlock.drawing.geometry import Line, main_direction
from interlock.importing.network import SourceRoad, TrackPlan
from interlock.importing.reach import Reach
from interlock.importing.runs import Run, length_of, runs_of, turned

SHORTEST = 50
"""Metres. Anything shorter is taken for a connection between junctions."""
_SLACK = 0.5


def find_roads(network: TrackPlan, *, need_signals: bool) -> None:
    """With `need_signals`, none will be added, so a road must have what ends a route already."""
    runs, summary = runs_of(network), network.summary
    sidings = {}
    for run in filter(_is_siding, runs):
        if objection := _objection(run, need_signals=need_signals):
            summary.guess(f"sidings that are no road, as they {objection}", run[0].element.id)
        else:
            sidings[run[0].element] = run
    leads = Reach(network, runs).leads(sidings) if sidings else set()

    roads = []
    for first, run in sidings.items():
        if first in leads:
            summary.guess("sidings that are no road, as they lead to the others", first.id)
        else:
            before, after = _fouled(run), _fouled(turned(run))
            roads.append(turned(_beyond(network, turned(_beyond(network, run, before)), after)))
    for number, run in enumerate(_side_by_side(roads), start=1):
        names = (port.element.name for port in run if port.element.siding)
        road = SourceRoad(f"R{number}", next(filter(None, names), None))
        summary.guess("sidings taken for stabling roads", road.id)
        for port in run:
            port.element.road = road
            port.element.reversible = True


def _is_siding(run: Run) -> bool:
    marked = [port for port in run if port.element.siding]
    return bool(marked) and length_of(marked) >= length_of(run) / 2


def _objection(run: Run, *, need_signals: bool) -> str | None:
    if run[0].opposite.is_edge or run[-1].is_edge:
        return "run off the edge"
    measured = all(port.element.length is not None for port in run)
    if measured and length_of(run) - _fouled(run) - _fouled(turned(run)) < SHORTEST:
        return f"have under {SHORTEST} m of clear track"
    if need_signals and not any(port.signal or port.buffer for port in (*run, *turned(run))):
        return "have no signal or buffer stop"
    return None


def _fouled(run: Run) -> float:
    """Metres at the start of a run that belong to the junction there."""
    junction = run[0].opposite.link
    if junction is None or run[0].opposite.detector:
        return 0
    metres, half = 0.0, length_of(run) / 2
    for port in run[:-1]:
        metres += port.element.length or 0
        if metres < half and (port.detector or (port.link and port.link.detector)):
            return metres
    return junction.clearance


def _beyond(network: TrackPlan, run: Run, metres: float) -> Run:
    """The run without its first metres."""
    for index, port in enumerate(run):
        length = port.element.length or 0
        if metres < _SLACK:
            return run[index:]
        if metres < length - _SLACK:
            share = metres / length
            network.cut(port.element, [share if port.name == "b" else 1 - share])
            return run[index:]
        metres -= length
    return run


def _side_by_side(roads: list[Run]) -> list[Run]:
    """In order across the direction in which most of them run."""
    lines = [[[place for _, place in port.element.shape] for port in run] for run in roads]
    across = -1j / main_direction(line for road in lines for line in road)

    def offset(road: list[Line]) -> float:
        steps = [(abs(b - a), a + b) for line in road for a, b in pairwise(line)]
        middle = sum(size * place for size, place in steps) / (sum(s for s, _ in steps) or 1)
        return (middle * across).real

    return [roads[index] for index in sorted(range(len(roads)), key=lambda i: offset(lines[i]))]
