"""A CUSUM control chart of one measure of one point's throws, in one direction.

Values are logarithms, so a difference is a relative change. A chart knows nothing of other points,
and so can be made again from the point's own throws.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise

from interlock.wear.trail import (
    STEP_VALUES,
    LevelStep,
    Pause,
    Sample,
    middle,
    with_pause,
    with_step,
)

DAY = 86_400
BASELINE_VALUES = 10
LEVEL_VALUES = 5
SEASON_A_DAY = 0.002
"""About the fastest change in a year that swings by 12% either way."""

_LEAST_SLACK = 0.03
_SLACK_SCATTERS = 1.5
_STEP_SLACKS = 1.5
# In slacks: the most that one value counts for, the sum that signals, and the most that is kept.
_CLIP, _SIGNAL, _CAP = 2.5, 5, 6
_RANGE_PER_SCATTER = 1.128
"""The mean difference between two normal values, in standard deviations."""
_SCATTER_MEMORY = 50
_DAILY_MARKS, _WEEKLY_MARKS = 7, 56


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
    steps: tuple[LevelStep, ...] = ()
    pauses: tuple[Pause, ...] = ()

    @property
    def level(self) -> Sample | None:
        """The median of its last values."""
        enough = len(self.latest) >= LEVEL_VALUES
        return middle(self.latest[-LEVEL_VALUES:]) if enough else None

    @property
    def slack(self) -> float:
        """The change that the chart lets pass."""
        return _slack(self.scatter)

    def restarted(self, *, same_machine: bool) -> "ControlChart":
        before = (self.level or self.before) if same_machine else None
        marks = (*self.marks, self.level) if self.baseline and self.level else self.marks
        steps = tuple(step._replace(values=STEP_VALUES) for step in self.steps)
        return ControlChart(before=before, marks=marks, steps=steps, pauses=self.pauses)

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
        latest = (*self.latest[1 - LEVEL_VALUES :], new)
        return ControlChart(
            count=self.count + 1,
            latest=latest,
            baseline=self.baseline,
            centre=centre,
            scatter=scatter,
            high=high,
            low=low,
            signal=signal,
            before=self.before,
            marks=_with_mark(self.marks, middle(self.latest)) if is_new_day else self.marks,
            steps=with_step(self.steps, latest, _least_step(latest, slack)),
            pauses=with_pause(self.pauses, Pause(middle(self.latest[-3:]), new.time)),
        )

    def less_steps(self, sample: Sample) -> Sample:
        """What is left of a level without the sudden changes that led to it."""
        if not self.steps:
            return sample
        steps = sum(step.size for step in self.steps if step.precedes(sample))
        return Sample(sample.time, sample.value - steps)

    def known_at(self, time: float) -> Sample | None:
        """The last level that its throws had shown by then, less its steps."""
        if not self.marks or time < self.marks[0].time:
            return None
        if self.centre and self.latest[-1].time <= time:
            return self.less_steps(middle(self.latest[-3:]))
        for known, end in self.pauses:
            if known.time <= time < end:
                return self.less_steps(known)
        if not self.centre and self.marks[-1].time <= time:
            return self.less_steps(self.marks[-1])
        level = self.level_at(time)
        return None if level is None else Sample(time, level)

    def level_at(self, time: float) -> float | None:
        """Its level then, less its steps, if it was thrown at about that time."""
        if not (marks := self.marks):
            return None
        if self.centre and self.centre.time > marks[-1].time:
            marks = (*marks, self.centre)
        place = bisect_left(marks, (time,))
        if place in (0, len(marks)):
            nearest = self.less_steps(marks[min(place, len(marks) - 1)])
            return nearest.value if abs(nearest.time - time) <= 3 * DAY else None
        (start, first), (end, second) = map(self.less_steps, marks[place - 1 : place + 1])
        if end - start > 35 * DAY:
            return None
        return first + (second - first) * (time - start) / (end - start)

    def _learning(self, values: tuple[Sample, ...]) -> "ControlChart":
        if len(values) < BASELINE_VALUES:
            return replace(self, count=len(values), latest=values)
        baseline = middle(values)
        ranges = sorted(abs(b.value - a.value) for a, b in pairwise(values))[:-2]  # Less a freak.
        # Over months, the baseline is already out of date.
        is_slow = values[-1].time - values[0].time > 14 * DAY
        centre = middle(values[-3:]) if is_slow else baseline
        # A service's own step is no weather, so the older marks are moved to meet the new level.
        step = middle(values[:3]).value - self.marks[-1].value if self.marks else 0
        marks = (Sample(t, v + step) for t, v in self.marks if t < baseline.time)
        pauses = tuple(Pause(Sample(t, v + step), end) for (t, v), end in self.pauses)
        if self.marks:
            last = self.marks[-1]
            pauses = with_pause(pauses, Pause(Sample(last.time, last.value + step), values[0].time))
        steps = self.steps
        scatter = sum(ranges) / len(ranges) / 0.8  # What the smallest 7 of 9 come to.
        for end in range(STEP_VALUES, len(values) + 1):
            some = values[end - STEP_VALUES : end]
            steps = with_step(steps, some, _least_step(some, _slack(scatter)))
        return replace(
            self,
            count=len(values),
            latest=values[-LEVEL_VALUES:],
            baseline=baseline,
            centre=Sample(values[-1].time, centre.value),
            scatter=scatter,
            marks=(*marks, baseline),
            steps=steps,
            pauses=pauses,
        )


def _slack(scatter: float) -> float:
    return max(_LEAST_SLACK, _SLACK_SCATTERS * scatter)


def _least_step(values: tuple[Sample, ...], slack: float) -> float:
    """More than scatter and the season account for."""
    return _STEP_SLACKS * slack + SEASON_A_DAY * (values[-1].time - values[0].time) / DAY / 2


def _with_mark(marks: tuple[Sample, ...], new: Sample) -> tuple[Sample, ...]:
    """One for each of the last days, and before those one a week, for over a year."""
    if new.time <= marks[-1].time:
        return marks
    old, recent = marks[:-_DAILY_MARKS], marks[-_DAILY_MARKS:]
    if len(old) > 1 and old[-1].time - old[-2].time < 7 * DAY:
        old = old[:-1]
    return (*old[-_WEEKLY_MARKS:], *recent, new)
