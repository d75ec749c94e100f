"""From a network to a layout, as plain data."""

from typing import Any

from interlock.errors import InputError
from interlock.importing.circuits import SourceCircuit, circuits_of
from interlock.importing.ids import settle_ids
from interlock.importing.marks import cut_at_marks
from interlock.importing.network import INNER_POINTS, SourceElement, SourcePort, TrackPlan
from interlock.importing.roads import find_roads
from interlock.importing.signalling import (
    MOST_WAYS_SIGNALLED,
    MOST_WAYS_UNSIGNALLED,
    Signaller,
)
from interlock.yard.order import natural_key

Row = dict[str, Any]

_LISTS = {
    "track": "tracks",
    "point": "points",
    "crossing": "crossings",
    "single slip": "slips",
    "double slip": "slips",
    "three-way point": "three_ways",
}


def build(network: TrackPlan, *, virtual_signals: bool | None = None) -> dict[str, list[Any]]:
    """The layout's lists. Virtual signals go, unless said, where the source's cannot be all."""
    if not network.elements:
        raise InputError("holds no railway track")
    _end_loose_legs(network)
    cut_at_marks(network)
    if virtual_signals is None:
        virtual_signals = network.partly_signalled or not any(p.signal for p in network.ports())
    find_roads(network, need_signals=not virtual_signals)
    ids = settle_ids(network)

    signaller = Signaller(network, ids)
    if virtual_signals:
        signaller.signal_ends()
    signaller.limit_ways(MOST_WAYS_UNSIGNALLED if virtual_signals else MOST_WAYS_SIGNALLED)
    if virtual_signals:
        signaller.break_loops()
    signaller.name_entrances()
    return _lists(network, circuits_of(network, ids))


def _end_loose_legs(network: TrackPlan) -> None:
    """Only a track's end may be left open."""
    for port in [port for port in network.ports() if not (port.link or port.element.is_track)]:
        stub = network.add(SourceElement(f"{port.element.id}_{port.name}", length=0))
        stub.ports["a"].join(port)
        stub.ports["b"].buffer = True
        if place := _place(port.element):
            stub.shape = [(0, place[0]), (1, place[0])]
        network.summary.guess("buffer stops on legs that lead nowhere", port.element.id)


def _lists(
    network: TrackPlan, circuits: dict[SourceElement, SourceCircuit]
) -> dict[str, list[Any]]:
    elements = sorted(network.elements, key=lambda element: natural_key(element.id))
    placed = [bool(_place(element)) for element in elements]
    if any(placed) and not all(placed):
        network.summary.leave_out("coordinates, as only a part of the track has them")

    lists: dict[str, list[Any]] = {name: [] for name in _LISTS.values()}
    with_xy = all(placed)
    for element in elements:
        lists[_LISTS[element.kind]].append(_row(element, circuits[element], with_xy=with_xy))
    ports = [port for element in elements for port in element.ports.values()]
    signals = [
        _given(id=p.signal.id, name=p.signal.name, at=_text(p), virtual=p.signal.virtual)
        for p in ports
        if p.signal
    ]
    roads = [_given(id=r.id, name=r.name) for r in {e.road for e in elements} if r and r.name]
    lists["signals"] = sorted(signals, key=lambda row: natural_key(row["id"]))
    lists["roads"] = sorted(roads, key=lambda row: natural_key(row["id"]))
    lists["buffers"] = [_text(port) for port in ports if port.buffer and not port.link]

    # Each junction's links stand together, and begin with its own ports.
    rank = {port: index for index, port in enumerate(sorted(ports, key=_on_a_track))}
    lists["links"] = [[_text(p), _text(p.link)] for p in rank if p.link and rank[p] < rank[p.link]]
    return {name: rows for name, rows in lists.items() if rows}


def _row(element: SourceElement, circuit: SourceCircuit, *, with_xy: bool) -> Row:
    xy = [[_short(place.real), _short(place.imag)] for place in _place(element) if with_xy]
    inner = INNER_POINTS.get(element.kind, ())
    return _given(
        id=element.id,
        name=None if element.road else element.name,
        kind="single" if element.kind == "single slip" else None,
        length=None if element.length is None else _short(element.length, digits=2),
        road=element.road and element.road.id,
        reversible=element.reversible,
        circuit=None if circuit.id == element.id else circuit.id,
        virtual=circuit.virtual,
        xy=(xy if element.is_track else xy[0]) if xy else None,
        **{key: {"name": f"{element.name}-{key}"} for key in inner if element.name},
    )


def _place(element: SourceElement) -> list[complex]:
    """A track's line, or a junction's one place: the middle of the track ends that it joins."""
    if element.is_track:
        return [place for _, place in element.shape]
    ends = [port.link for port in element.ports.values() if port.link]
    places = [e.element.shape[0 if e.name == "a" else -1][1] for e in ends if e.element.shape]
    return [sum(places) / len(places)] if places else []


def _on_a_track(port: SourcePort) -> bool:
    return port.element.is_track


def _given(**keys: object) -> Row:
    return {key: value for key, value in keys.items() if value is not None and value is not False}


def _text(port: SourcePort) -> str:
    return f"{port.element.id}.{port.name}"


def _short(number: float, digits: int = 1) -> float:
    rounded = round(float(number), digits)
    return int(rounded) if rounded.is_integer() else rounded
