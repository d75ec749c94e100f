"""Reading many addresses in few requests, on a device whose map may have holes."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

from interlock.field.modbus.addresses import BIT_AREAS, ModbusAddress, modbus_address
from interlock.field.modbus.connection import (
    DEVICE_FAILURE,
    ILLEGAL_ADDRESS,
    ILLEGAL_FUNCTION,
    ILLEGAL_VALUE,
    ModbusRefusalError,
)

MAX_BITS, MAX_REGISTERS = 2000, 125
"""In one read, by the protocol."""

ReadBlock = Callable[[str, int, int], list[int]]


@dataclass(eq=False)
class _ReadRange:
    """One request: the numbers that are wanted in an area, and all that lies between them."""

    area: str
    numbers: list[int]
    last: list[int] | None = None

    @property
    def size(self) -> int:
        return self.numbers[-1] - self.numbers[0] + 1

    def halves(self) -> list["_ReadRange"]:
        """Cut at the widest gap, where a hole is likeliest, or else in the middle."""
        gaps = [b - a for a, b in pairwise(self.numbers)]
        cut = 1 + max(range(len(gaps)), key=lambda i: (gaps[i], -abs(2 * i + 1 - len(gaps))))
        return [_ReadRange(self.area, part) for part in (self.numbers[:cut], self.numbers[cut:])]


class ModbusScan:
    """The requests of one poll. A range that the device refuses is cut until it is accepted."""

    def __init__(self, addresses: Iterable[str]) -> None:
        self._at: dict[tuple[str, int], dict[str, ModbusAddress]] = {}
        for text in addresses:
            address = modbus_address(text)
            self._at.setdefault((address.area, address.number), {})[text] = address
        self._values: dict[str, int | None] = {}
        self._changed: dict[str, int | None] = {}
        self._plan()

    @property
    def requests(self) -> int:
        return len(self._ranges)

    def poll(self, read: ReadBlock) -> dict[str, int | None]:
        """The addresses whose values have changed. One that the device refuses is None."""
        self._retry(read)
        waiting, unchanged = deque(self._ranges), []
        behind: list[_ReadRange] = []
        while waiting:
            each = waiting.popleft()
            first_time = each.last is None
            try:
                changed = self._read(read, each)
            except ModbusRefusalError as refusal:
                waiting.extendleft(reversed(self._give_way(each, refusal)))
                continue
            if not changed:
                unchanged.append(each)
            elif not first_time:
                behind = unchanged.copy()
        # What was read before a change may have changed with it, as a point's two bits do.
        for each in behind:
            self._read(read, each)
        changes, self._changed = self._changed, {}
        return changes

    def _plan(self) -> None:
        self._ranges: list[_ReadRange] = []
        self._refused: deque[_ReadRange] = deque()
        self.refusals: dict[str, str] = {}
        """Each address that the device will not give, and its answer."""
        for area, number in sorted(self._at):
            most = MAX_BITS if area in BIT_AREAS else MAX_REGISTERS
            last = self._ranges[-1] if self._ranges else None
            if last and last.area == area and number - last.numbers[0] < most:
                last.numbers.append(number)
            else:
                self._ranges.append(_ReadRange(area, [number]))

    def _read(self, read: ReadBlock, each: _ReadRange) -> bool:
        first = each.numbers[0]
        words, before = read(each.area, first, each.size), each.last
        each.last, changed = words, False
        for number in each.numbers if words != before else ():
            if not before or before[number - first] != words[number - first]:
                for text, address in self._at[each.area, number].items():
                    changed |= self._set(text, address.value_in(words[number - first]))
        return changed

    def _set(self, address: str, value: int | None) -> bool:
        if changed := self._values.get(address, -1) != value:
            self._values[address] = self._changed[address] = value
        return changed

    def _give_way(self, each: _ReadRange, refusal: ModbusRefusalError) -> list[_ReadRange]:
        """The ranges to read in place of a refused one. Some devices call a hole a failure."""
        has_gaps = each.size > len(each.numbers)
        of_the_map = refusal.code in (ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE)
        if not (of_the_map or (refusal.code == DEVICE_FAILURE and has_gaps)):
            raise refusal
        can_cut = len(each.numbers) > 1 and refusal.code != ILLEGAL_FUNCTION
        parts, place = each.halves() if can_cut else [], self._ranges.index(each)
        self._ranges[place : place + 1] = parts
        if not parts:
            self._refused.append(each)
            for text in (text for n in each.numbers for text in self._at[each.area, n]):
                self.refusals[text] = str(refusal)
                self._set(text, None)
        return parts

    def _retry(self, read: ReadBlock) -> None:
        """One refused address a poll. If it has come to life, the device has another map."""
        if self._refused:
            self._refused.rotate()
            each = self._refused[0]
            try:
                read(each.area, each.numbers[0], 1)
            except ModbusRefusalError:
                return
            self._plan()
