"""railML 2: a switch sits along a track, and its connection pairs with one on another track."""

from itertools import pairwise

from interlock.importing.junctions import add_junction
from interlock.importing.marks import STOPS_NO_TRAIN
from interlock.importing.network import (
    Kind,
    Mark,
    Shape,
    SourceElement,
    SourcePort,
    SourceSignal,
    TrackPlan,
    share_of,
)
from interlock.importing.xml_file import Node, by_id, child_of, number_of, refusal, text_of

_SIDINGS = {"sidingTrack", "secondaryTrack", "stationTrack"}
_SLIPS: dict[str, Kind] = {
    "simpleSwitchCrossing": "single slip",
    "doubleSwitchCrossing": "double slip",
}
_DETECTORS = ("trainDetector", "trackCircuitBorder")


def read_railml2(root: Node, *, all_signals: bool) -> TrackPlan:
    return _RailMl2Reader(root, all_signals).read()


class _RailMl2Reader:
    def __init__(self, root: Node, all_signals: bool) -> None:
        self.root, self.all_signals = root, all_signals
        self.network = TrackPlan()
        self.summary = self.network.summary
        self.ports: dict[Node, SourcePort] = {}
        """The port that each connection stands for."""
        self.has_survey = any(_surveyed(end) is not None for end in root.iter("trackBegin"))
        self.drawn = {
            item.get("ref"): complex(number_of(place, "x"), number_of(place, "y"))
            for item in root.iter("trackElementVis")
            for place in item.iterchildren("position")
        }

    def read(self) -> TrackPlan:
        for track in by_id(self.root.iterfind(".//tracks/track")).values():
            self._track(track)
        connections = by_id(self.ports)
        for id_, connection in connections.items():
            other = connections.get(ref := text_of(connection, "ref"))
            if other is None:
                self.summary.leave_out("connections to track that is not in the file", id_)
            elif other is connection or text_of(other, "ref") != id_:
                raise refusal(connection, f"refers to {ref!r}, which does not refer back to it")
            else:
                self.ports[connection].join(self.ports[other])
        surveyed = self.root.find(".//geoCoord") is not None
        if surveyed and not any(element.shape for element in self.network.elements):
            self.summary.leave_out("coordinates, which are in degrees or miss the tracks' ends")
        for part in self.root.iterchildren("timetable", "rollingstock", "interlocking"):
            self.summary.leave_out(f"<{part.tag}>")
        return self.network

    def _track(self, node: Node) -> None:
        begin, end = (child_of(node, f"trackTopology/track{side}") for side in ("Begin", "End"))
        start = number_of(begin, "pos")
        length = number_of(end, "pos", start, start + 1e7) - start

        def share(item: Node) -> float:
            return share_of(number_of(item, "pos", start - 1, start + length + 1) - start, length)

        track = SourceElement(text_of(node, "id"), "track", node.get("name"), length)
        track.siding = node.get("type") in _SIDINGS
        self.network.add(track)
        for side, port in ((begin, track.ports["a"]), (end, track.ports["b"])):
            port.buffer = side.find("bufferStop") is not None
            if (connection := side.find("connection")) is not None:
                self.ports[connection] = port
        for item in (*node.iterfind("ocsElements/*/*"), *node.iterfind("trackElements/*/*")):
            if item.tag in _DETECTORS:
                track.marks.append(Mark(share(item), text_of(item, "id")))
            elif item.tag == "signal":
                self._signal(item, track, share(item))
            else:
                self.summary.leave_out(f"<{item.tag}>", item.get("id", track.id))

        junctions = sorted(node.iterfind("trackTopology/connections/*"), key=share)
        bends = node.iterfind("trackElements/*/*[@pos]")
        inner = [(share_of(number_of(b, "pos") - start, length), b) for b in (*junctions, *bends)]
        track.shape = self._shape([(0, begin), *sorted(inner, key=lambda i: i[0]), (1, end)])
        pieces = self.network.cut(track, list(map(share, junctions)))
        for junction, (before, after) in zip(junctions, pairwise(pieces), strict=True):
            self._junction(junction, before.ports["b"], after.ports["a"])

    def _shape(self, items: list[tuple[float, Node]]) -> Shape:
        """From the file's survey, or else from its diagram, which exporters often only fill in."""
        found = [
            (share, _surveyed(item) if self.has_survey else self.drawn.get(item.get("id")))
            for share, item in items
        ]
        if found[0][1] is None or found[-1][1] is None:
            return []
        return [(share, place) for share, place in found if place is not None]

    def _signal(self, node: Node, track: SourceElement, share: float) -> None:
        id_, direction = text_of(node, "id"), node.get("dir")
        boards = node.find("speed") is not None or node.find("milepost") is not None
        kind = node.get("type")
        if (kind in ("distant", "repeater") or (boards and not kind)) and not self.all_signals:
            self.summary.leave_out(STOPS_NO_TRAIN, id_)
        elif direction not in ("up", "down", "both"):
            self.summary.leave_out("signals with no direction", id_)
        else:
            for facing in ("up", "down") if direction == "both" else (direction,):
                signal = SourceSignal(id_, node.get("name"), node.get("virtual") == "true")
                track.marks.append(Mark(share, signal, facing == "up"))

    def _junction(self, node: Node, before: SourcePort, after: SourcePort) -> None:
        connections = node.findall("connection")
        id_, name = text_of(node, "id"), node.get("name")
        kind: Kind
        match node.tag, [connection.get("orientation") for connection in connections]:
            case "switch", ["outgoing" | "incoming" as way, *more] if more in ([], [way]):
                toe, onward = (before, after) if way == "outgoing" else (after, before)
                kind = "three-way point" if more else "point"
                own, *legs = _legs(connections)
                ends = {"toe": toe, own: onward}
            case "crossing", [first, second]:
                kind = _SLIPS.get(node.get("type", ""), "crossing")
                if kind != "crossing" and {first, second} != {"incoming", "outgoing"}:
                    raise refusal(node, "needs one incoming and one outgoing connection")
                if kind == "single slip":
                    self.summary.guess("the side of a single slip's curve", id_)
                legs = ["b2", "a2"] if first == "outgoing" else ["a2", "b2"]
                ends = {"a1": before, "b1": after}
            case "crossing", []:
                self.summary.leave_out("crossings that name no other track", id_)
                return
            case "crossing", _:
                raise refusal(node, "needs two connections")
            case _:
                raise refusal(node, "needs one or two connections, all incoming or all outgoing")
        junction = add_junction(self.network, id_, name, kind, ends)
        for connection, leg in zip(connections, legs, strict=True):
            self.ports[connection] = junction.ports[leg]


def _legs(connections: list[Node]) -> list[str]:
    """The ports of a switch's own track, and of each of its connections."""
    courses = [connection.get("course", "") for connection in connections]
    if len(courses) == 1:
        return ["reverse", "normal"] if courses == ["straight"] else ["normal", "reverse"]
    own = {"straight", "left", "right"} - set(courses)
    return [*own, *courses] if len(own) == 1 else ["straight", "left", "right"]


def _surveyed(item: Node) -> complex | None:
    """Coordinates in metres. Degrees, whose order railML leaves open, are not used."""
    if (node := item.find("geoCoord")) is None or node.get("epsgCode", "").endswith("4326"):
        return None
    try:
        x, y = map(float, node.get("coord", "").split()[:2])
    except ValueError:
        raise refusal(node, "needs two or three numbers as coord") from None
    if not (abs(x) <= 1e9 and abs(y) <= 1e9):
        raise refusal(node, "has a coord that is out of range")
    return complex(x, -y)
