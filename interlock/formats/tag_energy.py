"""Which throw the value of an energy tag belongs to, live and in a recorder's export alike."""

from collections.abc import Callable, Hashable, Iterable, KeysView
from operator import attrgetter
from typing import NamedTuple

from interlock.formats.tag_decoder import StateChange
from interlock.formats.tag_values import tag_value
from interlock.formats.tags import ENERGY, TagRow
from interlock.wear.throws import MAX_ENERGY_WH

WAIT_SECONDS = 5
"""For a tag to change after a detection. If it does not, the throw took what the last one did."""


class ThrowEnergy(NamedTuple):
    """Of the throw that has just brought a point to a position."""

    point: str
    position: str
    wh: float


class EnergyTags:
    """Is given every value with `put`, and then each moment's changes with `take`.

    A controller may write a throw's energy just before its detection, with it, or just after.
    """

    def __init__(
        self, rows: Iterable[TagRow], key: Callable[[TagRow], Hashable] = attrgetter("address")
    ) -> None:
        self._rows: dict[Hashable, list[TagRow]] = {}
        for row in rows:
            if row.state == ENERGY:
                self._rows.setdefault(key(row), []).append(row)
        self._held: dict[str, float | None] = {
            row.element: None for rows in self._rows.values() for row in rows
        }
        self._put: dict[str, float | None] = {}
        self._fresh: set[str] = set()
        """The points whose tag has changed since their last detection."""
        self._waiting: dict[str, tuple[str, float]] = {}
        """Each point's position, and until when its tag is waited for."""

    @property
    def tags(self) -> KeysView[Hashable]:
        return self._rows.keys()

    def put(self, tag: Hashable, value: Hashable) -> None:
        for row in self._rows.get(tag, ()):
            count = tag_value(value)
            wh = count * float(row.value) if isinstance(count, int | float) else 0
            self._put[row.element] = round(wh, 6) if 0 < wh <= MAX_ENERGY_WH else None

    def take(
        self, changes: Iterable[StateChange], time: float
    ) -> tuple[list[ThrowEnergy], list[ThrowEnergy]]:
        """The energies of throws before these changes, and those to be told after them."""
        moved = {
            element: state
            for kind, element, state in changes
            if kind == "point" and element in self._held and state not in ("fault", "repaired")
        }
        ended = (p for p, (_, limit) in self._waiting.items() if p in moved or limit <= time)
        earlier = self._settle(list(ended))
        for point, wh in self._put.items():
            if wh and wh != self._held[point]:
                self._fresh.add(point)
            self._held[point] = wh
        self._put.clear()
        for point, state in moved.items():
            if state in ("N", "R"):
                self._waiting[point] = state, time + WAIT_SECONDS
        ready = [point for point in self._waiting if point in self._fresh]
        self._fresh.difference_update(ready)
        return earlier, self._settle(ready)

    def forget(self, changes: Iterable[StateChange]) -> None:
        """These points are no longer heard, so nothing more may be said of them."""
        for change in changes:
            self._waiting.pop(change.element, None)

    def _settle(self, points: list[str]) -> list[ThrowEnergy]:
        found = [(point, self._waiting.pop(point)[0], self._held[point]) for point in points]
        return [ThrowEnergy(point, position, wh) for point, position, wh in found if wh]
