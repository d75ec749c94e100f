"""OpenStreetMap's three encodings, each read into the same nodes and ways."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from pydantic import Field

from interlock.errors import InputError
from interlock.importing.geography import BoundingBox
from interlock.importing.json_file import JsonFile, JsonObject
from interlock.importing.xml_file import Node, number_of, refusal, text_of

if TYPE_CHECKING:
    from osmium import osm

MAX_NODES = 1_000_000
"""Along the railway ways that are kept."""

Tags = dict[str, str]


class OsmWay(NamedTuple):
    id: int
    nodes: list[int]
    tags: Tags


@dataclass
class Map:
    """The ways and nodes that have a `railway` tag, and the places of those ways' nodes."""

    ways: dict[int, OsmWay] = field(default_factory=dict)
    tags: dict[int, Tags] = field(default_factory=dict)
    places: dict[int, complex] = field(default_factory=dict)
    _size: int = 0

    def add_way(self, way: OsmWay) -> None:
        self._size += len(way.nodes)
        if self._size > MAX_NODES:
            raise InputError(f"has more than the limit of {MAX_NODES:,} nodes along its railways")
        self.ways[way.id] = way


def read_pbf(path: Path, box: BoundingBox | None) -> Map:
    """Untagged nodes and far ways are passed over in compiled code, which is most of the speed."""
    import osmium

    found = Map()
    try:
        objects = osmium.FileProcessor(osmium.io.File(str(path.resolve()), "pbf"))
        for item in objects.with_locations().with_filter(osmium.filter.KeyFilter("railway")):
            if isinstance(item, osmium.osm.Node):
                if (place := _place(item.location)) is not None and (not box or box.holds(place)):
                    found.tags[item.id], found.places[item.id] = dict(item.tags), place
            elif isinstance(item, osmium.osm.Way) and not (box and _is_far(item.nodes, box)):
                nodes = [(node.ref, _place(node.location)) for node in item.nodes]
                found.places.update((id_, place) for id_, place in nodes if place is not None)
                found.add_way(OsmWay(item.id, [id_ for id_, _ in nodes], dict(item.tags)))
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError) as error:
        raise InputError(f"is not a sound .osm.pbf file: {error}") from None
    return found


def _place(location: "osm.Location") -> complex | None:
    return complex(location.lon, location.lat) if location.valid() else None


def _is_far(nodes: "osm.WayNodeList", box: BoundingBox) -> bool:
    """Whether a way is too short to reach the box from where it starts."""
    import osmium

    try:
        length = osmium.geom.haversine_distance(nodes)
        start = nodes[0].location
        return box.metres_from(complex(start.lon, start.lat)) > 1.1 * length
    except (osmium.InvalidLocationError, IndexError):
        return False


def read_xml(root: Node) -> Map:
    found = Map()
    for item in root.iterchildren("node", "way"):
        # An editor keeps deleted objects in its file until they are uploaded.
        if item.get("action") == "delete" or item.get("visible") == "false":
            continue
        id_ = _whole(item, "id")
        tags = {text_of(tag, "k"): tag.get("v", "") for tag in item.iterchildren("tag")}
        if item.tag == "node":
            found.places[id_] = _xml_place(item)
            if "railway" in tags:
                found.tags[id_] = tags
        elif "railway" in tags:
            nodes = [(_whole(node, "ref"), node) for node in item.iterchildren("nd")]
            found.places.update((ref, _xml_place(node)) for ref, node in nodes if node.get("lat"))
            found.add_way(OsmWay(id_, [ref for ref, _ in nodes], tags))
    return found


def _whole(node: Node, attribute: str) -> int:
    try:
        return int(node.get(attribute, ""))
    except ValueError:
        raise refusal(node, f"needs a whole number as {attribute}") from None


def _xml_place(node: Node) -> complex:
    return complex(number_of(node, "lon", -180, 180), number_of(node, "lat", -90, 90))


class _Place(JsonObject):
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None


class _Item(_Place):
    type: str
    id: int
    tags: Tags = Field(default_factory=dict)
    nodes: list[int] | None = None
    geometry: list[_Place | None] | None = None


class _Overpass(JsonObject):
    elements: list[_Item]
    remark: str = ""


def read_overpass(file: JsonFile) -> Map:
    answer, found = file.read(_Overpass), Map()
    if "error" in answer.remark:
        raise file.refusal(("remark",), f"Overpass did not finish: {answer.remark[:200]!r}")
    for index, item in enumerate(answer.elements):
        places: Iterable[tuple[int, _Place | None]] = ()
        if item.type == "node":
            places = [(item.id, item)]
            if "railway" in item.tags:
                found.tags[item.id] = item.tags
        elif item.type == "way" and "railway" in item.tags:
            if item.nodes is None or len(item.geometry or item.nodes) != len(item.nodes):
                message = "a way needs the ids of its nodes; end the query with `out geom;`"
                raise file.refusal(("elements", index), message)
            places = zip(item.nodes, item.geometry or (), strict=False)
            found.add_way(OsmWay(item.id, item.nodes, item.tags))
        for id_, place in places:
            if place and place.lon is not None and place.lat is not None:
                found.places[id_] = complex(place.lon, place.lat)
    return found
