"""When a chart's level jumped and when its throws paused, so that others can ask what it knew."""

from collections.abc import Sequence
from math import sqrt
from statistics import median
from typing import NamedTuple

STEP_VALUES = 5
"""A step is found from three values at the old level and two at the new, and sized from five."""
_MOST_STEPS, _MOST_PAUSES = 8, 12


class Sample(NamedTuple):
    time: float
    value: float


def middle(samples: Sequence[Sample]) -> Sample:
    return Sample(samples[len(samples) // 2].time, median(each.value for each in samples))


class LevelStep(NamedTuple):
    """A sudden change of level, between two throws."""

    after: float
    by: float
    old: float
    new: float
    values: int
    """How many `new` rests on."""

    @property
    def size(self) -> float:
        return self.new - self.old

    def overlaps(self, other: "LevelStep") -> bool:
        return self.after <= other.by and other.after <= self.by

    def precedes(self, sample: Sample) -> bool:
        if self.after == sample.time == self.by:  # Reports in one batch have one time.
            return abs(sample.value - self.new) < abs(sample.value - self.old)
        return self.after < sample.time


class Pause(NamedTuple):
    """A time without throws, and the level that was known during it."""

    known: Sample
    end: float


def with_step(
    steps: tuple[LevelStep, ...], latest: Sequence[Sample], least: float
) -> tuple[LevelStep, ...]:
    """After the newest of `STEP_VALUES` values. A change of under `least` is no step."""
    if steps and (last := steps[-1]).values < STEP_VALUES:
        values = last.values + 1
        last = last._replace(new=middle(latest[-values:]).value, values=values)
        return (*steps[:-1], last) if abs(last.size) > least else steps[:-1]
    *_, before, first, second = latest
    if abs(jump := first.value - before.value) <= least:
        return steps
    old, side = middle(latest[:-2]).value, 1 if jump > 0 else -1
    if min((first.value - old) * side, (second.value - old) * side) <= least:
        return steps
    step = LevelStep(before.time, first.time, old, (first.value + second.value) / 2, 2)
    return (*steps[1 - _MOST_STEPS :], step)


def with_pause(pauses: tuple[Pause, ...], new: Pause) -> tuple[Pause, ...]:
    """Those that are shortest for their age are forgotten first."""
    if new.end <= new.known.time:
        return pauses
    if len(pauses) == _MOST_PAUSES:
        worth = [(end - known.time) / sqrt(new.end - known.time) for known, end in pauses]
        least = worth.index(min(worth))
        pauses = pauses[:least] + pauses[least + 1 :]
    return (*pauses, new)
