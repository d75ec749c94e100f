"""Runs: the unbroken plain track between junctions and track ends."""

from collections.abc import Iterator

from interlock.importing.network import SourceElement, SourcePort, TrackPlan

Run = list[SourcePort]
"""The port by which a train going one way leaves each track."""


def follow(entry: SourcePort) -> Iterator[SourcePort]:
    """The run that a train enters by this port of a track."""
    port = entry
    while True:
        yield port.opposite
        after = port.opposite.link
        if after is None or after is entry or not after.element.is_track:
            return
        port = after


def turned(run: Run) -> Run:
    return [port.opposite for port in reversed(run)]


def length_of(run: Run) -> float:
    return sum(port.element.length or 0 for port in run)


def runs_of(network: TrackPlan) -> list[Run]:
    seen: set[SourceElement] = set()
    runs = []
    for element in network.elements:
        if element.is_track and element not in seen:
            *_, start = follow(element.ports["b"])
            runs.append(list(follow(start)))
            seen.update(port.element for port in runs[-1])
    return runs
