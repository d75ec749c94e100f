"""From what a clock on the wall showed to seconds since 1970, for readings in the order made."""

from datetime import date, datetime, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

from interlock.tables.columns import Table
from interlock.tables.stamps import StampKind
from interlock.tables.times import DAY

UNDATED_ORIGIN = 946_684_800
"""The time that is given to the first midnight of readings with no date."""

_EPOCH = datetime(1970, 1, 1)
_QUARTER_HOUR = 900
"""Clocks are changed on one."""
_STRAGGLER_SECONDS = 120
"""A reading that is behind the one before by less is out of order, and not from a new hour."""

Seconds = NDArray[np.float64]
LineNumbers = NDArray[np.int64]


class WallClock:
    """Takes one block of readings after another. `finish` warns of what had to be assumed."""

    def __init__(self, kind: StampKind, zone: tzinfo, first_day: date | None, table: Table) -> None:
        """`first_day` is for readings with no date."""
        self.is_dated = kind in ("absolute", "local") or first_day is not None
        self._kind, self._zone, self._first_day, self._table = kind, zone, first_day, table
        self._last_reading: float | None = None
        self._last_time = -np.inf
        self._midnights = 0
        self._warnings: dict[str, int] = {}
        self._repeated_hours: dict[date, int | None] = {}
        """The first line in each, or None once the clock is seen to go back."""

    def times(self, readings: Seconds, lines: LineNumbers) -> Seconds:
        if self._kind == "absolute":
            return readings
        if self._kind == "undated":
            readings = self._over_midnights(readings, lines)
        if self._kind == "local":
            return self._from_local(readings, lines)
        if self._first_day is None:
            return readings + UNDATED_ORIGIN
        midnight = datetime.combine(self._first_day, _EPOCH.time())
        if self._kind == "elapsed":
            return readings + midnight.replace(tzinfo=self._zone).timestamp()
        return self._from_local(readings + (midnight - _EPOCH).total_seconds(), lines)

    def finish(self) -> None:
        for message, line in self._warnings.items():
            self._table.warn(message, line, "time")
        for day, first in self._repeated_hours.items():
            if first is not None:
                self._table.warn(
                    f"is in the hour that came twice on {day}, and the rows do not show the clock "
                    "going back; they are read as the first. Export times in UTC to be sure",
                    first,
                    "time",
                )

    def _over_midnights(self, readings: Seconds, lines: LineNumbers) -> Seconds:
        """A clock that goes back by more than half a day has passed midnight."""
        before = readings[0] if self._last_reading is None else self._last_reading
        steps = np.diff(readings, prepend=before)
        passed = steps < -DAY / 2
        if passed.any():
            message = "there are no dates, so this is taken as the next day"
            self._warnings.setdefault(message, int(lines[passed][0]))
        straggling = (steps > DAY - _STRAGGLER_SECONDS) & (steps < DAY)
        midnights = self._midnights + np.cumsum(passed) - np.cumsum(straggling)
        self._last_reading, self._midnights = readings[-1], int(midnights[-1])
        continued: Seconds = readings + midnights * DAY
        return continued

    def _from_local(self, readings: Seconds, lines: LineNumbers) -> Seconds:
        offsets = self._offsets_by(DAY, readings)
        near_change = offsets != self._offsets_by(DAY, readings + DAY)
        if (changing := near_change.any(axis=1) | (offsets[:, 0] != offsets[:, 1])).any():
            offsets[changing] = self._offsets_by(_QUARTER_HOUR, readings[changing])
        first: Seconds = readings - offsets[:, 0]
        second = readings - offsets[:, 1]
        if (skipped := second < first).any():
            message = f"clocks in {self._zone} skipped this time; check --timezone"
            self._warnings.setdefault(message, int(lines[skipped][0]))
        for index in np.flatnonzero(second > first):
            day = (_EPOCH + timedelta(seconds=readings[index])).date()
            self._repeated_hours.setdefault(day, int(lines[index]))
            before = first[index - 1] if index else self._last_time
            if first[index] < before - _STRAGGLER_SECONDS <= second[index]:
                first[index], self._repeated_hours[day] = second[index], None
        self._last_time = first[-1]
        return first

    def _offsets_by(self, period: int, readings: Seconds) -> Seconds:
        """For each reading, the offsets at the start of its day or quarter of an hour."""
        periods = np.floor(readings / period)
        begins = np.diff(periods, prepend=np.nan) != 0
        offsets = np.array([self._offsets(each * period) for each in periods[begins].tolist()])
        spread: Seconds = offsets[np.cumsum(begins) - 1]
        return spread

    def _offsets(self, reading: float) -> list[float]:
        """Seconds ahead of UTC, before and after any change of the clocks at that time."""
        wall = _EPOCH + timedelta(seconds=reading)
        return [reading - wall.replace(tzinfo=self._zone, fold=f).timestamp() for f in (0, 1)]
