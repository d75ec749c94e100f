"""Putting a long table's rows in order of time, in a temporary file and not in memory."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from tempfile import TemporaryFile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from interlock.errors import InputError
from interlock.tables.clocks import Seconds, WallClock
from interlock.tables.columns import Table

_ROW = np.dtype([("time", "f8"), ("line", "i8"), ("code", "i4")])
_RUN = 32_768
"""Rows that are sorted together."""
_PIECE = 512
_PIECES_A_STEP = 16

_Rows = NDArray[Any]


class _Piece(NamedTuple):
    """Rows that are stored in order."""

    first_time: float
    start: int
    size: int


class TimeOrder:
    """Takes rows as a file has them, each with a code, and gives them back oldest first.

    Rows of the same time keep their order, or its reverse in a file that is newest first.
    """

    def __init__(self) -> None:
        self.first = self.last = 0.0
        """The earliest and the latest time, once sorted."""
        self._file = _Spool()
        self._size = 0
        self._rises = 0
        """How often the time rises from one row to the next, less how often it falls."""
        self._last_reading: float | None = None
        self._pieces: list[_Piece] = []

    def close(self) -> None:
        self._file.close()

    def add(self, readings: Seconds, lines: Sequence[int], codes: Sequence[int]) -> None:
        rows = np.empty(len(lines), _ROW)
        rows["time"], rows["code"] = readings, codes
        rows["line"] = np.arange(lines.start, lines.stop) if isinstance(lines, range) else lines
        before = readings[0] if self._last_reading is None else self._last_reading
        steps = np.diff(rows["time"], prepend=before)
        self._rises += int((steps > 0).sum() - (steps < 0).sum())
        self._last_reading = readings[-1]
        self._file.write(self._size, rows)
        self._size += len(rows)

    def sort(self, clock: WallClock, table: Table) -> None:
        """Turn the readings into times, to the millisecond, and warn of rows out of order."""
        way = -1 if self._rises < 0 else 1
        latest, late, most, first_late = -np.inf, 0, 0.0, 0
        for start in range(0, self._size, _RUN)[::way]:
            rows = self._file.read(start, min(_RUN, self._size - start))[::way].copy()
            times = rows["time"] = clock.times(rows["time"], rows["line"]).round(3)
            behind = np.maximum(np.maximum.accumulate(times), latest) - times
            if behind.any():
                first_late = first_late or int(rows["line"][behind > 0][0])
                late, most = late + int(np.count_nonzero(behind)), max(most, behind.max())
            latest = max(latest, times.max())
            rows["line"] *= way
            self._file.write(start, rows := _sorted(rows))
            self._pieces += (
                _Piece(rows["time"][at], start + at, min(_PIECE, len(rows) - at))
                for at in range(0, len(rows), _PIECE)
            )
        self._pieces.sort()
        self.first, self.last = float(self._pieces[0].first_time), float(latest)
        clock.finish()
        if late:
            more = f"{late:,} such rows, by up to " if late > 1 else "by "
            message = f"is out of order ({more}{round(most, 3):g} s); rows are taken in time order"
            table.warn(message, first_late)

    def blocks(self) -> Iterator[tuple[list[float], list[int]]]:
        """Times and codes, oldest first, less negative codes. No block ends within one time."""
        waiting = np.empty(0, _ROW)
        for place in range(0, len(self._pieces), _PIECES_A_STEP):
            end = place + _PIECES_A_STEP
            read = (self._file.read(each.start, each.size) for each in self._pieces[place:end])
            rows = _sorted(np.concatenate([waiting, *read]))
            limit = self._pieces[end].first_time if end < len(self._pieces) else np.inf
            rows, waiting = np.split(rows, [np.searchsorted(rows["time"], limit)])
            used = rows["code"] >= 0
            yield rows["time"][used].tolist(), rows["code"][used].tolist()


def _sorted(rows: _Rows) -> _Rows:
    steps = np.diff(rows["time"])
    if (steps >= 0).all() and (np.diff(rows["line"]) > 0).all():
        return rows
    return rows.take(np.lexsort((rows["line"], rows["time"])))


class _Spool:
    """Rows by their number, in a file that goes when it is closed."""

    def __init__(self) -> None:
        try:
            self._file = TemporaryFile()  # noqa: SIM115
        except OSError as error:
            raise _no_room(error) from None

    def close(self) -> None:
        with suppress(OSError):  # Nothing that it has failed to write is needed.
            self._file.close()

    def write(self, start: int, rows: _Rows) -> None:
        try:
            self._file.seek(start * _ROW.itemsize)
            self._file.write(rows.tobytes())
            self._file.flush()
        except OSError as error:
            raise _no_room(error) from None

    def read(self, start: int, size: int) -> _Rows:
        self._file.seek(start * _ROW.itemsize)
        return np.frombuffer(self._file.read(size * _ROW.itemsize), _ROW)


def _no_room(error: OSError) -> InputError:
    return InputError(f"a temporary file cannot be written: {error.strerror}; set TMPDIR")
