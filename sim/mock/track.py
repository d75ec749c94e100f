"""The track under a train, in whole centimetres, so that no rounding leaves a circuit occupied."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from interlock import InputError, Yard
from interlock.trains.roads import Berth, roads_of
from interlock.yard.elements import Element
from interlock.yard.equipment import Signal

POINT_LENGTH = 2500
"""Of a point, a crossing or a slip. A layout gives them none."""
GAP = 200
"""A train stops so far short of a signal, a buffer stop or another train, if there is room."""


def centimetres(metres: float) -> int:
    return max(round(metres * 100), 1)


class Extent(NamedTuple):
    """Where an element begins and ends along a line of them."""

    element: Element
    start: int
    end: int


class MeasuredTrack:
    """A yard's elements with a length for each. Track that has none takes the longest train."""

    def __init__(self, yard: Yard, longest_train: int) -> None:
        if not yard.layout.has_track:
            raise InputError(f"{yard.name} has no track plan, so no train can be run over it")
        self._yard, self._unknown = yard, longest_train + 2 * GAP

    def along(self, elements: Iterable[Element]) -> list[Extent]:
        extents, start = [], 0
        for element in elements:
            assumed = self._unknown if element.kind == "track" else POINT_LENGTH
            end = start + (centimetres(element.length) if element.length else assumed)
            extents.append(Extent(element, start, end))
            start = end
        return extents

    def behind(self, signal: Signal, *, past_signals: bool) -> list[Element]:
        """The plain track that leads up to a signal, in running order."""
        return [*self._yard.graph.track_behind(signal.port, past_signals=past_signals)][::-1]

    def of_berth(self, berth: Berth) -> list[Extent]:
        """From its road's end 0."""
        roads, road = roads_of(self._yard), berth.road
        stop, end = next(iter(roads.stops[road.id].items()))
        signal = self._yard.equipment.signals.get(stop)
        tracks = self._yard.graph.track_behind(signal.port if signal else stop, past_signals=True)
        own = [track for track in tracks if self.holds(berth, track)]
        if road in roads.irregular or not own:
            raise InputError(f"{road.id} is not one line of track, so no train can be run into it")
        return self.along(own[::-1] if end else own)

    def holds(self, berth: Berth, element: Element) -> bool:
        circuit = self._yard.equipment.circuits[element.circuit]
        return element.road == berth.road.id and bool(circuit.mask & berth.circuits)


def under(extents: Sequence[Extent], front: int, length: int) -> Iterator[str]:
    """The circuit of each element on which a train stands."""
    return (e.element.circuit for e in extents if e.start < front and front - length < e.end)


def crossings(
    extents: Sequence[Extent], front: int, stop: int, length: int
) -> Iterator[tuple[int, str, int]]:
    """Where the front is as a train enters (+1) and leaves (-1) each element, and its circuit."""
    for element, start, end in extents:
        if front <= start < stop:
            yield start, element.circuit, 1
        if front < end + length <= stop:
            yield end + length, element.circuit, -1
