"""A CUSUM control chart of one measure of one point's throws, in one direction.

Values are logarithms, so a difference is a relative change. A chart knows nothing of other points,
and so can be made again from the point's own throws.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

DAY = 86_400
BASELINE_VALUES = 10
LEVEL_VALUES = 5
SEASON_A_DAY = 0.002
"""About the fastest change in a year that swings by 12% either way."""

_LEAST_SLACK = 0.03
_SLACK_SCATTERS = 1.5
# In slacks: the most that one value counts for, the sum that signals, and the most that is kept.
_CLIP, _SIGNAL, _CAP = 2.5, 5, 6
_RANGE_PER_SCATTER = 1.128
"""The mean difference between two normal values, in standard deviations."""
_SCATTER_MEMORY = 50
_DAILY_MARKS, _WEEKLY_MARKS = 7, 56


class Sample(NamedTuple):
    time: float
    value: float


def _middle(samples: tuple[Sample, ...]) -> Sample:
    return Sample(samples[len(samples) // 2].time, median(each.value for each in samples))


@dataclass(frozen=True, slots=True)
class ControlChart:
    count: int = 0
    latest: tuple[Sample, ...] = ()
    """All values until there is a baseline, and then the last few."""
    baseline: Sample | None = None
    """The median of its first values since a service."""
    centre: Sample | None = None
    """What is expected, and when it was last borne out. It moves no faster than a season."""
    scatter: float = 0
    high: float = 0
    low: float = 0
    signal: int = 0
    """1 while it is out of control upwards, and -1 downwards."""
    before: Sample | None = None
    """Its level before the last service."""
    marks: tuple[Sample, ...] = ()
    """Its level on past days, which tells other points what the weather did."""

    @property
    def level(self) -> Sample | None:
        """The median of its last values."""
        enough = len(self.latest) >= LEVEL_VALUES
        return _middle(self.latest[-LEVEL_VALUES:]) if enough else None

    @property
    def slack(self) -> float:
        """The change that the chart lets pass."""
        return max(_LEAST_SLACK, _SLACK_SCATTERS * self.scatter)

    def restarted(self, *, same_machine: bool) -> "ControlChart":
        before = (self.level or self.before) if same_machine else None
        marks = (*self.marks, self.level) if self.baseline and self.level else self.marks
        return ControlChart(before=before, marks=marks)

    def with_value(self, time: float, value: float) -> "ControlChart":
        last = self.latest[-1] if self.latest else Sample(time, value)
        new = Sample(max(time, last.time), round(value, 5))
        if self.centre is None:
            return self._learning((*self.latest, new))

        slack, gap = self.slack, (new.time - last.time) / DAY
        off = new.value - self.centre.value
        season = min(SEASON_A_DAY * gap / 2, slack / 2)
        counted = max(-_CLIP * slack, min(off, _CLIP * slack))
        high = min(max(self.high + min(counted, off - season) - slack, 0), _CAP * slack)
        low = min(max(self.low - max(counted, off + season) - slack, 0), _CAP * slack)
        signal = self.signal if (high if self.signal > 0 else low) else 0
        if max(high, low) > _SIGNAL * slack:
            signal = 1 if high > low else -1

        centre = self.centre
        if not signal and abs(off) < 2 * slack:
            most = 2 * SEASON_A_DAY * gap
            moved = centre.value + max(-most, min(off * min(0.3 + gap / 10, 1), most))
            centre = Sample(centre.time if high or low else new.time, moved)
        spread = min(abs(new.value - last.value), 2 * slack) / _RANGE_PER_SCATTER
        scatter = self.scatter + (spread - self.scatter) / min(self.count, _SCATTER_MEMORY)
        is_new_day = new.time // DAY > last.time // DAY
        return ControlChart(
            count=self.count + 1,
            latest=(*self.latest[1 - LEVEL_VALUES :], new),
            baseline=self.baseline,
            centre=centre,
            scatter=scatter,
            high=high,
            low=low,
            signal=signal,
            before=self.before,
            marks=_with_mark(self.marks, _middle(self.latest)) if is_new_day else self.marks,
        )

    def level_at(self, time: float) -> float | None:
        """Its level then, if it was thrown at about that time."""
        if not (self.baseline and self.centre):
            return None
        marks = self.marks
        if self.centre.time > marks[-1].time:
            marks = (*marks, self.centre)
        place = bisect_left(marks, (time,))
        if place in (0, len(marks)):
            nearest = marks[min(place, len(marks) - 1)]
            return nearest.value if abs(nearest.time - time) <= 3 * DAY else None
        (start, first), (end, second) = marks[place - 1 : place + 1]
        if end - start > 35 * DAY:
            return None
        return first + (second - first) * (time - start) / (end - start)

    def _learning(self, values: tuple[Sample, ...]) -> "ControlChart":
        if len(values) < BASELINE_VALUES:
            return replace(self, count=len(values), latest=values)
        baseline = _middle(values)
        ranges = sorted(abs(b.value - a.value) for a, b in pairwise(values))[:-2]  # Less a freak.
        # Over months, the baseline is already out of date.
        is_slow = values[-1].time - values[0].time > 14 * DAY
        centre = _middle(values[-3:]) if is_slow else baseline
        # A service's own step is no weather, so the older marks are moved to meet the new level.
        step = _middle(values[:3]).value - self.marks[-1].value if self.marks else 0
        marks = (Sample(t, v + step) for t, v in self.marks if t < baseline.time)
        return replace(
            self,
            count=len(values),
            latest=values[-LEVEL_VALUES:],
            baseline=baseline,
            centre=Sample(values[-1].time, centre.value),
            scatter=sum(ranges) / len(ranges) / 0.8,  # What the smallest 7 of 9 come to.
            marks=(*marks, baseline),
        )


def _with_mark(marks: tuple[Sample, ...], new: Sample) -> tuple[Sample, ...]:
    """One for each of the last days, and before those one a week, for over a year."""
    if new.time <= marks[-1].time:
        return marks
    old, recent = marks[:-_DAILY_MARKS], marks[-_DAILY_MARKS:]
    if len(old) > 1 and old[-1].time - old[-2].time < 7 * DAY:
        old = old[:-1]
    return (*old[-_WEEKLY_MARKS:], *recent, new)
