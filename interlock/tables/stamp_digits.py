"""Reading the clock's digits in many time stamps at once, where they stand in the same places."""

import re
from collections.abc import Callable, Sequence
from math import nan
from operator import ne

import numpy as np
from numpy.typing import NDArray

from interlock.tables.sheets import Cell

CLOCK = re.compile(
    r"(?P<head>.*[\sT]|)(?P<hours>\d\d?)[:.](?P<minutes>[0-5]\d)[:.](?P<seconds>[0-5]\d)"
    r"(?:[.,:](?P<fraction>\d+))?(?P<tail>[^\d.,:]*(?:[-+][\d:]+)?)",
    re.ASCII | re.IGNORECASE,
)
"""A stamp with seconds, in any spelling of its date and zone."""

_HALF_DAY = re.compile(r"[ap]m|ö[ös]", re.IGNORECASE)
_LONGEST = 80


def split_stamp(parts: re.Match[str]) -> tuple[str, float]:
    """A stamp that many others begin from, such as its day's midnight, and the seconds since."""
    head, hours, minutes, seconds, fraction, tail = parts.groups("0")
    since = int(minutes) * 60 + float(f"{seconds}.{fraction}")
    if _HALF_DAY.search(head + tail):
        return f"{head}{hours}:00:00{tail}", since
    return f"{head}00:00:00{tail}", since + int(hours) * 3600


def read_alike(
    texts: Sequence[str], days: Sequence[Cell] | None, read: Callable[[int], float]
) -> NDArray[np.float64]:
    """Each stamp's seconds, or NaN. `read` gives those of one row, or NaN.

    Of a run of rows that differ only in the clock's digits, only the first is read.
    """
    seconds = np.full(len(texts), nan)
    lengths = np.fromiter(map(len, texts), int, len(texts))
    day_numbers = np.cumsum([False, *map(ne, days, days[1:])]) if days else np.zeros(len(texts))
    for length in np.unique(lengths[lengths <= _LONGEST]):
        rows = np.flatnonzero(lengths == length)
        some = texts if len(rows) == len(texts) else [texts[row] for row in rows.tolist()]
        if not (first := CLOCK.fullmatch(some[0])):
            continue
        letters = np.frombuffer("".join(some).encode("utf-32-le"), "<u4").reshape(-1, length)
        places, weights = _digit_places(first)
        digits = letters[:, places] - ord("0")  # Any other letter comes out above 9.
        tens = [places.index(first.start(name)) for name in ("minutes", "seconds")]
        sound = (digits <= 9).all(axis=1) & (digits[:, tens] <= 5).all(axis=1)
        rest = np.delete(letters, places, axis=1)
        differs = (rest[1:] != rest[:-1]).any(axis=1) | (np.diff(day_numbers[rows]) != 0)
        begins = np.concatenate([[True], differs | ~sound[1:] | ~sound[:-1]])

        clock = (digits * weights).sum(axis=1)
        starts = np.flatnonzero(begins)
        firsts = [
            read(rows[start]) if sound[start] and _same_places(some[start], first) else nan
            for start in starts.tolist()
        ]
        seconds[rows] = (firsts - clock[starts])[np.cumsum(begins) - 1] + clock
    return seconds


def _digit_places(parts: re.Match[str]) -> tuple[list[int], NDArray[np.float64]]:
    """Where the digits that `split_stamp` takes off stand, and the seconds that each counts."""
    weights = {
        place: unit * 10.0**power
        for name, unit in (("hours", 3600), ("minutes", 60), ("seconds", 1))
        if name != "hours" or not _HALF_DAY.search(parts.string)
        for power, place in enumerate(reversed(range(*parts.span(name))))
    }
    weights |= {place: 0.1**n for n, place in enumerate(range(*parts.span("fraction")), 1)}
    return list(weights), np.array(list(weights.values()))


def _same_places(text: str, first: re.Match[str]) -> bool:
    parts = CLOCK.fullmatch(text)
    halves = bool(_HALF_DAY.search(text)) == bool(_HALF_DAY.search(first.string))
    return parts is not None and parts.regs == first.regs and halves
