"""A yard of tracks and ordinary points as a SUMO network, with an edge each way on every piece.

SUMO has a rail signal wherever the layout has a signal, and two kinds besides. One admits trains
from the line. The other, at the mouth of a road, works by moving block: that is how SUMO lets a
train draw up behind another.
"""

from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from benchmarks.sumo_tools import convert_network, tag, write_xml

TOE_METRES, LEG_METRES = 24, 1
"""SUMO frees a point as a train clears the place where it forks, so its circuit ends there."""
LINE_METRES = 300
TOP_SPEED = 40 / 3.6


class Piece(NamedTuple):
    """A track, one leg of a point, or the line outside, in one direction."""

    start: str
    end: str
    metres: float
    circuit: str | None = None
    road: str | None = None
    lie: tuple[str, str] | None = None
    """The point, and the position in which a train can run here."""
    signal: str | None = None
    """At its end."""

    @property
    def id(self):
        return f"{self.start}~{self.end}"


class SumoNetwork:
    def __init__(self, yard):
        self.yard = yard
        self.pieces = {(piece.start, piece.end): piece for piece in self._pieces()}
        self.onward = nx.DiGraph(
            (one, other)
            for one in self.pieces.values()
            for other in self.pieces.values()
            if one.end == other.start and one.start != other.end
            if not (one.end in yard.elements and one.lie and other.lie)
        )

    def joint(self, port):
        return min(port, self.yard.graph.linked.get(port, port))

    def _pieces(self):
        graph = self.yard.graph
        signals = {port: signal.id for port, signal in graph.signal_at.items()}
        for element in self.yard.elements.values():
            assert element.kind in ("track", "point")
            for port in element.ports:
                joint, signal = self.joint(port), signals.get(port)
                if element.kind == "point":
                    position = {"normal": "N", "reverse": "R"}.get(port.rpartition(".")[2])
                    metres = LEG_METRES if position else TOE_METRES
                    leg = (metres, element.circuit, None, position and (element.id, position))
                    yield Piece(joint, element.id, *leg)
                    yield Piece(element.id, joint, *leg, signal)
                    continue
                (start,) = (self.joint(other) for other in element.ports if other != port)
                yield Piece(
                    start, joint, element.length, element.circuit, element.road, None, signal
                )
                if port not in graph.linked and port not in self.yard.layout.buffers:
                    yield Piece(joint, f"line.{port}", LINE_METRES)
                    yield Piece(f"line.{port}", joint, LINE_METRES)

    def at_signal(self, signal):
        return next(piece for piece in self.pieces.values() if piece.signal == signal)

    def back(self, piece):
        return self.pieces[piece.end, piece.start]

    def write(self, folder, routes):
        """Write `net.xml` and `signals.xml`, with the pieces that these routes run over."""
        turns = sorted({pair for route in routes for pair in pairwise(route)}, key=str)
        pieces = sorted({piece for pair in turns for piece in pair}, key=str)
        # A node has one signal for both directions, so that of a mouth is on the point before it.
        into_road = {one for one, other in turns if other.road and not one.road}
        mouths = {piece.start for piece in into_road}
        guarded = {
            (one, other)
            for one, other in turns
            if one.start != other.end and (one.signal or not one.circuit or other in into_road)
        }
        signalled = {one.end for one, _ in guarded}
        # Lengths and connections are given, so the drawing only has to keep the nodes apart.
        places = nx.kamada_kawai_layout(nx.Graph(list(self.pieces)), scale=2000)
        nodes = [
            tag("node", {"id": node, "x": x, "y": y, "type": kind})
            for node, (x, y) in places.items()
            for kind in ["rail_signal" if node in signalled else "priority"]
        ]
        track = {"allow": "rail", "speed": TOP_SPEED, "spreadType": "center"}
        edges = [
            tag("edge", {"id": p.id, "from": p.start, "to": p.end, "length": p.metres, **track})
            for p in pieces
        ]
        connections = [
            tag(
                "connection",
                {"from": one.id, "to": other.id, "fromLane": 0, "toLane": 0}
                | {"uncontrolled": (one, other) not in guarded, "keepClear": False},
            )
            for one, other in turns
        ]
        options = ("--no-internal-links", "--no-turnarounds")
        convert_network(folder, *options, node=nodes, edge=edges, connection=connections)
        moving_block = tag("param", {"key": "moving-block", "value": "true"})
        write_xml(
            folder / "signals.xml",
            "additional",
            (tag("tlLogic", {"id": m, "programID": 0}, moving_block) for m in sorted(mouths)),
        )
