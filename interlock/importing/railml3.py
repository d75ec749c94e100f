"""railML 3: net elements joined by relations, with equipment located on them."""

from collections import defaultdict
from collections.abc import Iterator

from networkx.utils import UnionFind

from interlock.importing.junctions import Path, connect
from interlock.importing.marks import STOPS_NO_TRAIN, add_buffer
from interlock.importing.network import (
    Mark,
    Shape,
    SourceElement,
    SourcePort,
    SourceSignal,
    TrackPlan,
    share_of,
)
from interlock.importing.xml_file import Node, by_id, child_of, number_of, refusal, text_of

_SIDINGS = {"sidingTrack", "secondaryTrack"}
_READ = {"switchIS", "crossing", "signalIS", "trainDetectionElement", "bufferStop", "track"}
_BOARDS = {"isSpeedSignal", "isStopPost", "isMilepost", "isCatenarySignal", "isInformationSignal"}
_WARNING_ONLY = {"distant", "repeater"}


def read_railml3(root: Node, *, all_signals: bool) -> TrackPlan:
    return _RailMl3Reader(root, all_signals).read()


class _RailMl3Reader:
    def __init__(self, root: Node, all_signals: bool) -> None:
        self.root, self.all_signals = root, all_signals
        self.network = TrackPlan()
        self.summary = self.network.summary
        self.net_elements = by_id(root.iter("netElement"))
        self.tracks: dict[str, SourceElement] = {}

    def read(self) -> TrackPlan:
        self._tracks()
        self._junctions()
        self._signals()
        for node in self._equipment("trainDetectionElement"):
            if node.get("type") == "clearancePoint":
                self.summary.leave_out("clearance points", text_of(node, "id"))
            elif found := self._locate(node):
                found[0].marks.append(Mark(found[1], text_of(node, "id")))
        for node in self._equipment("bufferStop"):
            if found := self._locate(node):
                add_buffer(self.network, text_of(node, "id"), *found)
        for node in self._equipment("track"):
            for part in node.iter("associatedNetElement"):
                if track := self.tracks.get(part.get("netElementRef", "")):
                    track.name = _name(node) or track.name
                    track.siding |= node.get("type") in _SIDINGS
        for id_, node in by_id(self.root.iter("tvdSection")).items():
            bounds = (text_of(item, "ref") for item in node.iter("hasDemarcatingTraindetector"))
            if self.network.sections.setdefault(frozenset(bounds), id_) != id_:
                self.summary.leave_out("sections with the same bounds as another", id_)
        for node in (*self._equipment("*"), *self.root.iterfind(".//routes/route")):
            if node.tag not in _READ:
                self.summary.leave_out(f"<{node.tag}>", node.get("id", "?"))
        return self.network

    def _equipment(self, tag: str) -> Iterator[Node]:
        return self.root.iterfind(f".//functionalInfrastructure/*/{tag}")

    def _tracks(self) -> None:
        levels = self.root.iterfind(".//level[@descriptionLevel='Micro']/networkResource")
        micro = {resource.get("ref") for resource in levels}
        view = self.root.find(".//infrastructureVisualization")
        drawn = {
            spot.get("refersToElement", ""): complex(number_of(place, "x"), number_of(place, "y"))
            for spot in (() if view is None else view.iter("spotElementProjection"))
            for place in spot.iterchildren("coordinate")
        }
        for id_, node in self.net_elements.items():
            if id_ not in micro if micro else node.find(".//elementPart") is not None:
                self.summary.leave_out("net elements of coarser levels", id_)
                continue
            track = SourceElement(id_, "track", _name(node), _length(node), _shape(node, drawn))
            self.tracks[id_] = self.network.add(track)
            if track.length is None:
                self.summary.guess("tracks of unknown length, which counts as 0", id_)

    def _paths(self) -> dict[str, Path]:
        """The relations that a train can run over."""
        paths = {}
        for id_, node in by_id(self.root.iter("netRelation")).items():
            one, other = self._end(node, "A"), self._end(node, "B")
            navigability = text_of(node, "navigability").lower()
            if navigability not in ("both", "ab", "ba", "none"):
                raise refusal(node, "needs Both, AB, BA or None as navigability")
            if one and one is other:
                raise refusal(node, "joins the end of a net element to itself")
            if one and other and navigability != "none":
                paths[id_] = one, other
                if navigability != "both":
                    self.summary.guess("one-way relations taken as two-way", id_)
        return paths

    def _end(self, relation: Node, side: str) -> SourcePort | None:
        track = self._track(child_of(relation, f"element{side}"), "ref")
        position = number_of(relation, f"positionOn{side}", 0, 1)
        if position not in (0, 1):
            raise refusal(relation, f"needs 0 or 1 as positionOn{side}")
        return track.ports["b" if position else "a"] if track else None

    def _track(self, node: Node, attribute: str) -> SourceElement | None:
        if (ref := text_of(node, attribute)) not in self.net_elements:
            raise refusal(node, f"refers to {ref!r}, which is no net element")
        return self.tracks.get(ref)

    def _junctions(self) -> None:
        """The relations say what a junction is. A switch or a crossing only names it."""
        paths = self._paths()
        meetings: UnionFind[SourcePort] = UnionFind()
        for path in paths.values():
            meetings.union(*path)
        owners: list[tuple[Node, SourcePort]] = []
        straight: set[Path] = set()
        for node in (*self._equipment("switchIS"), *self._equipment("crossing")):
            if node.get("belongsToParent"):
                continue
            own = [(b.tag, paths[ref]) for b in node if (ref := b.get("netRelationRef")) in paths]
            through = "straightBranch", f"{node.get('continueCourse')}Branch"
            straight.update(path for tag, path in own if tag in through)
            ends = [path[0] for _, path in own] or self._ends_near(node)
            meetings.union(*ends)
            if ends:
                owners.append((node, ends[0]))

        grouped: defaultdict[SourcePort, dict[str, Path]] = defaultdict(dict)
        for id_, path in paths.items():
            grouped[meetings[path[0]]][id_] = path
        named: dict[SourcePort, Node] = {}
        for node, end in owners:
            meeting = meetings[end]
            if len(grouped.get(meeting, ())) < 2 or named.setdefault(meeting, node) is not node:
                self.summary.leave_out("switches and crossings at no junction", node.get("id"))
        for meeting, group in grouped.items():
            id_, name = next(iter(group)), None
            if meeting in named:
                id_, name = text_of(named[meeting], "id"), _name(named[meeting])
            elif len(group) > 1:
                self.summary.guess("junctions with no switch, named after a relation", id_)
            connect(
                self.network, id_, name, sorted(group.values(), key=lambda p: p not in straight)
            )

    def _ends_near(self, node: Node) -> list[SourcePort]:
        found = self._locate(node)
        return [found[0].ports["b" if found[1] > 0.5 else "a"]] if found else []

    def _signals(self) -> None:
        functions = {
            target.get("ref"): node.get("function")
            for node in self.root.iter("signalIL")
            for target in node.iterchildren("refersTo")
        }
        for id_, node in by_id(self._equipment("signalIS")).items():
            roles = {child.tag for child in node}
            board = roles & _BOARDS and "isTrainMovementSignal" not in roles
            if (board or functions.get(id_) in _WARNING_ONLY) and not self.all_signals:
                self.summary.leave_out(STOPS_NO_TRAIN, id_)
            elif found := self._locate(node):
                track, share, spot = *found, self._spot(node)
                direction = None if spot is None else spot.get("applicationDirection")
                if direction not in ("normal", "reverse", "both"):
                    self.summary.leave_out("signals with no direction", id_)
                    continue
                for facing in ("normal", "reverse") if direction == "both" else (direction,):
                    track.marks.append(
                        Mark(share, SourceSignal(id_, _name(node)), facing == "normal")
                    )

    def _spot(self, node: Node) -> Node | None:
        spots = node.iterchildren("spotLocation")
        return next((spot for spot in spots if self._track(spot, "netElementRef")), None)

    def _locate(self, node: Node) -> tuple[SourceElement, float] | None:
        if (spot := self._spot(node)) is not None:
            track = self.tracks[text_of(spot, "netElementRef")]
            if spot.get("pos") and track.length is not None:
                return track, share_of(number_of(spot, "pos", -1, track.length + 1), track.length)
            if spot.get("intrinsicCoord"):
                return track, number_of(spot, "intrinsicCoord", 0, 1)
        self.summary.leave_out(f"<{node.tag}> with no place on a track", text_of(node, "id"))
        return None


def _name(node: Node) -> str | None:
    return next((name.get("name") for name in node.iterchildren("name")), None)


def _anchors(node: Node) -> list[tuple[float, Node]]:
    found = [(number_of(a, "intrinsicCoord", 0, 1), a) for a in node.iter("intrinsicCoordinate")]
    return sorted(found, key=lambda anchor: anchor[0])


def _length(node: Node) -> float | None:
    """As given, or else from the mileage of its two ends."""
    if node.get("length"):
        return number_of(node, "length", 0, 1e7)
    mileages: defaultdict[str | None, dict[float, float]] = defaultdict(dict)
    for share, anchor in _anchors(node):
        for place in anchor.iterfind("linearCoordinate[@measure]"):
            mileages[place.get("positioningSystemRef")][share] = number_of(place, "measure")
    return next((abs(m[1] - m[0]) for m in mileages.values() if m.keys() >= {0, 1}), None)


def _shape(node: Node, drawn: dict[str, complex]) -> Shape:
    """From the file's own diagram if it has one, or else from its survey."""
    shape = []
    for share, anchor in _anchors(node):
        if (id_ := anchor.get("id", "")) in drawn:
            shape.append((share, drawn[id_]))
        elif not drawn and (place := anchor.find("geometricCoordinate")) is not None:
            shape.append((share, complex(number_of(place, "x"), -number_of(place, "y"))))
    return shape if shape and (shape[0][0], shape[-1][0]) == (0, 1) else []
