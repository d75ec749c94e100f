"""The mock PLC's discrete inputs, its tag table, and its event recorder's export."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import groupby
from typing import NamedTuple

from interlock import Yard
from interlock.formats.tags import ORDER_STATES, blank_rows
from interlock.service.day.loading import midnight_of
from interlock.yard.equipment import bits
from sim.mock.timeline import MockDay

_KINDS = {"N": "point", "R": "point", "occupied": "circuit", "proceed": "signal", "set": "route"}


class InputImage(NamedTuple):
    """All the inputs from one moment on. Input N is bit N."""

    time: float
    inputs: int


def tag_rows(yard: Yard) -> list[tuple[str, str, str, int]]:
    """An input for each indication. A track relay drops under a train, so `occupied` is 0."""
    rows = (row for row in blank_rows(yard) if row[1] not in ORDER_STATES)
    return [(*row, f"input:{n}", int(row[1] != "occupied")) for n, row in enumerate(rows)]


def tag_table(yard: Yard) -> list[tuple[object, ...]]:
    return [("element", "state", "address", "value"), *tag_rows(yard)]


def input_images(day: MockDay) -> list[InputImage]:
    wires: dict[str, list[tuple[str, int, int]]] = {}
    for number, (id_, state, _, value) in enumerate(tag_rows(day.yard)):
        wires.setdefault(f"{_KINDS[state]}:{id_}", []).append((state, number, value))
    images, inputs = [], 0
    for time, events in groupby(day.events, key=lambda event: event.time):
        for event in events:
            for state, number, value in wires[event.element]:
                level = value if event.state == state else 1 - value
                inputs = inputs & ~(1 << number) | level << number
        images.append(InputImage(time, inputs))
    return images


def recorded(day: MockDay, on: date, *, by_tag: bool) -> Iterator[tuple[object, ...]]:
    """The rows of an export, with its header, for a day that begins on this date."""
    midnight, zone = midnight_of(on, day.yard), day.yard.zone

    def stamp(time: float) -> str:
        moment = datetime.fromtimestamp(round(midnight + time, 3), zone)
        return moment.isoformat(timespec="milliseconds")

    if not by_tag:
        yield "time", "element", "state"
        yield from ((stamp(e.time), e.element.partition(":")[2], e.state) for e in day.events)
        return
    yield "time", "tag", "value"
    rows, images = tag_rows(day.yard), input_images(day)
    before = images[0].inputs ^ (1 << len(rows)) - 1
    for time, inputs in images:
        yield from ((stamp(time), rows[n][2], inputs >> n & 1) for n in bits(inputs ^ before))
        before = inputs
