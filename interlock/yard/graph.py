"""The track plan as one directed graph over ports.

A node is the port by which a train leaves an element. An edge is one step: across the link
at that port, and through the next element by one of its paths. So no train can turn from one
leg of a point into the other.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import networkx as nx

from interlock.yard.elements import Element, element_of
from interlock.yard.equipment import Circuit, Equipment
from interlock.yard.layout import Layout


class Step(NamedTuple):
    """One pass through one element."""

    element: Element
    enters: str
    leaves: str
    circuit: Circuit
    own: int
    """The positions of the points that the wheels run over."""
    positions: int
    """Those, with the coupled points and the flank points that the layout names."""


class TrackGraph:
    def __init__(
        self, layout: Layout, elements: Mapping[str, Element], equipment: Equipment
    ) -> None:
        self.elements = elements
        self.linked = dict(layout.links) | {other: one for one, other in layout.links}
        self.signal_at = {signal.port: signal for signal in equipment.signals.values()}
        self.graph: nx.DiGraph[str] = nx.DiGraph()
        for element in elements.values():
            self.graph.add_nodes_from(element.ports)
        self.graph.add_edges_from(
            (self.linked[step.enters], step.leaves, {"step": step})
            for element in elements.values()
            for step in steps_through(element, equipment)
            if step.enters in self.linked
        )
        self.steps_from: dict[str, list[Step]] = {
            port: [edge["step"] for edge in edges.values()]
            for port, edges in self.graph.adjacency()
        }

    def ends_route(self, port: str) -> bool:
        """Whether a train leaving by this port meets a signal or the end of the track."""
        return port in self.signal_at or port not in self.linked

    def track_behind(self, port: str, *, past_signals: bool) -> Iterator[Element]:
        """The unbroken plain track that leads up to a port, nearest first."""
        first = element = self.elements[element_of(port)]
        while element.kind == "track":
            yield element
            rear = f"{element.id}.{'a' if port.endswith('b') else 'b'}"
            if rear not in self.linked:
                return
            port = self.linked[rear]
            element = self.elements[element_of(port)]
            if element is first or (port in self.signal_at and not past_signals):
                return


def steps_through(element: Element, equipment: Equipment) -> Iterator[Step]:
    circuit = equipment.circuits[element.circuit]
    for path in element.paths:
        flanks = [item for end in path.ends for item in element.spec.flank.get(end, {}).items()]
        own = positions = 0
        for point, position in path.positions:
            own |= equipment.points[point].bit(position)
        for point, position in (*path.positions, *flanks):
            positions |= equipment.needed_for(equipment.points[point], position)
        one, other = (f"{element.id}.{end}" for end in path.ends)
        yield Step(element, one, other, circuit, own, positions)
        yield Step(element, other, one, circuit, own, positions)
