"""Reading the live devices to check a tag table: what each address holds, and what that means."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from interlock.errors import Problem
from interlock.field.tags.reader import DeviceLoss, FieldMoment, TagReader
from interlock.field.tags.wiring import WiredDevice
from interlock.formats.tag_decoder import UNKNOWN_STATE
from interlock.formats.tag_values import TagValue, tag_value
from interlock.formats.tags import ENERGY, TagRow, TagTable
from interlock.yard.yard import Yard

_WAIT_SECONDS = 0.1


class TagReading(NamedTuple):
    time: float
    device: str
    address: str
    value: TagValue | None
    means: list[str]
    """The state of each element that the address tells of, as `PM5 N`."""


class TagSurvey:
    """It is given no pulses, and so cannot write."""

    def __init__(self, yard: Yard, table: TagTable, wiring: Sequence[WiredDevice]) -> None:
        self.problems: list[Problem] = []
        self.changed: set[tuple[str, str]] = set()
        self._table = table
        self._rows: dict[tuple[str, str], list[TagRow]] = {}
        for row in (row for each in wiring for row in each.read if row.kind != "device"):
            self._rows.setdefault((row.device, row.address), []).append(row)
        self.addresses = len(self._rows)
        self._unheard = {each.device.name for each in wiring}
        self._values: dict[tuple[str, str], TagValue | None] = {}
        self._states: dict[tuple[str, str, bool], str] = {}
        self._reader = TagReader(yard, wiring)

    def close(self) -> None:
        self._reader.close()

    def first_readings(self) -> list[TagReading]:
        """Waits until each device has answered, or has failed to."""
        while self._unheard:
            list(self.take())
            self._unheard -= self._reader.believed
        self.changed.clear()
        read = {tag: rows for tag, rows in self._rows.items() if tag in self._values}
        doubtful: dict[tuple[str, str], Problem] = {}
        for tag, rows in read.items():
            for row in rows:
                if self._values[tag] is None:
                    message = f"{row.address} has no good value"
                    doubtful[row[:2]] = self._table.problem(row, message)
                elif self._state(row) in (UNKNOWN_STATE[row.kind], "moving"):
                    message = f"its rows do not show one sound state, but {self._state(row)}"
                    doubtful.setdefault(row[:2], self._table.problem(row, message))
        self.problems += doubtful.values()
        return [self._reading(time.time(), tag) for tag in read]

    def take(self) -> Iterator[TagReading | Problem]:
        for news in self._reader.take(_WAIT_SECONDS):
            if isinstance(news, FieldMoment | DeviceLoss):
                for kind, element, state in news.changes:
                    self._states[kind, element, state in ("fault", "repaired")] = state
            if isinstance(news, FieldMoment):
                yield from self._changes(news)
                continue
            if isinstance(news, DeviceLoss):
                self._unheard.discard(news.device)
            if (problem := Problem(news.why, news.device)) not in self.problems:
                self.problems.append(problem)
            yield problem

    def _changes(self, moment: FieldMoment) -> Iterator[TagReading]:
        for tag, given in moment.values.items():
            before, self._values[tag] = self._values.get(tag), tag_value(given)
            if None not in (before, self._values[tag]) and before != self._values[tag]:
                self.changed.add(tag)
            yield self._reading(moment.time or time.time(), tag)

    def _state(self, row: TagRow) -> str:
        if row.state == ENERGY:
            return ENERGY
        is_health = row.state == "fault"
        usual = "unknown" if is_health else UNKNOWN_STATE[row.kind]
        return self._states.get((row.kind, row.element, is_health), usual)

    def _reading(self, at: float, tag: tuple[str, str]) -> TagReading:
        means = dict.fromkeys(f"{row.element} {self._state(row)}" for row in self._rows[tag])
        return TagReading(at, *tag, self._values[tag], list(means))
