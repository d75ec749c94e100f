"""What counts as a throw and how long it took, live and in a recorder's export alike."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from interlock.yard.layout import Position

MAX_ENERGY_WH = 1000
"""A throw takes under 1 Wh, so more than this is another unit or no measurement."""
_TIMED_SECONDS = (0.05, 600)
"""A throw that seems quicker or slower than this shows how reports arrived, not how it moved."""


def throw_seconds(began: float | None, ended: float | None) -> float | None:
    """From leaving one end position to detection in the other, by one clock. None if untimed."""
    if began is None or ended is None:
        return None
    seconds = round(ended - began, 3)
    return seconds if _TIMED_SECONDS[0] <= seconds <= _TIMED_SECONDS[1] else None


class RecordedThrow(NamedTuple):
    """A throw that an event recorder shows."""

    time: float
    position: Position
    """Where the point then lay."""
    seconds: float | None
    energy_wh: float | None = None


@dataclass(slots=True)
class ThrowTally:
    """One point's throws, from its reports in order of time.

    A throw is a detection in the other end position from the last one known, so the first
    detection is none.
    """

    kept: list[RecordedThrow] | None = None
    """Each throw is added here, if this is a list."""
    count: int = 0
    seconds: Counter[float] = field(default_factory=Counter)
    """How many of the timed throws took each time."""
    known_from: float | None = None
    """The time of its first detection."""
    losses: list[float] = field(default_factory=list)
    """When it lost detection, if throws are kept."""
    _lie: Position | None = None
    _word: str = ""
    _began: float | None = None

    def report(self, word: str, time: float) -> None:
        before, self._word = self._word, word
        if word == "moving":
            if self._began is None:
                self._began = time
            return
        began, self._began = self._began, None
        if word == "lost" and self._lie and before != word and self.kept is not None:
            self.losses.append(time)
        if word == "lost" or word == self._lie:
            return
        position: Position = "R" if word == "R" else "N"
        if self._lie is None:
            self.known_from = time
        else:
            self.count += 1
            if (seconds := throw_seconds(began, time)) is not None:
                self.seconds[seconds] += 1
            if self.kept is not None:
                self.kept.append(RecordedThrow(time, position, seconds))
        self._lie = position

    def measured(self, position: str, wh: float) -> None:
        """Give the last throw its energy, if it ended there and has none."""
        if self.kept and (last := self.kept[-1]).position == position and not last.energy_wh:
            self.kept[-1] = last._replace(energy_wh=wh)

    @property
    def median_seconds(self) -> float | None:
        timed, passed, lower = self.seconds.total(), 0, None
        for seconds, count in sorted(self.seconds.items()):
            passed += count
            if lower is None and 2 * passed >= timed:
                lower = seconds
            if lower is not None and 2 * passed > timed:
                return round((lower + seconds) / 2, 3)
        return None
