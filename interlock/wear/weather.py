"""What the other points did while one point changed, as far as was known at its last throw."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from interlock.wear.control_chart import BASELINE_VALUES, DAY, ControlChart
from interlock.wear.ledger import PointRecord
from interlock.wear.trail import LevelStep, Sample

_MOST_COMPARED = 9
_SAME_TIME = 60
"""Seconds. Reports with no time that are sent point by point still tell of one moment."""


def common_change(changes: list[float]) -> float:
    """The median, or the smaller of the two in the middle: half of the points are not all."""
    ordered, half = sorted(changes), len(changes) // 2
    return min(ordered[half], ordered[~half], key=abs) if changes else 0


class OtherCharts:
    """The other points' charts of one measure and direction, beside one point's own."""

    def __init__(self, record: PointRecord, ledger: Iterable[PointRecord], key: str) -> None:
        self._record, self._ledger, self._key = record, ledger, key
        self._own = record.charts[key]
        self._now = self._own.latest[-1].time

    def changes(self, since: Sample, until: float | None = None) -> list[float]:
        """How each has changed since then, of those that were thrown at both times.

        Any that were thrown along with the point's own last throws know the weather best.
        """
        steps = [] if until else [step for step in self._own.steps if not step.precedes(since)]
        found = list(islice(self._changes(since, until, steps), _MOST_COMPARED))
        lately = min([self._own.latest[0].time, *(s.by for s in steps if s.by > self._now - DAY)])
        alongside = [change for time, change in found if time >= lately]
        return alongside or [change for _, change in found]

    def _others(self) -> Iterator[ControlChart]:
        """Those that have learnt a level, if only before their last service."""
        for record in self._ledger:
            chart = None if record is self._record else record.charts.get(self._key)
            if chart and (chart.count >= BASELINE_VALUES + 2 or len(chart.marks) > 1):
                yield chart

    def _changes(
        self, since: Sample, until: float | None, own_steps: list[LevelStep]
    ) -> Iterator[tuple[float, float]]:
        """Each with the time of its level."""
        end = self._own.latest[-3].time if until is None else until
        in_turn = {step for own in own_steps for step in self._reported_in_turn(own)}

        def is_shared(step: LevelStep) -> bool:
            if step.by < since.time or step.after > (until or self._now):
                return False
            is_known = step.by <= self._now + _SAME_TIME
            return is_known and (not own_steps or any(map(step.overlaps, own_steps)))

        for chart in self._others():
            steps = [step for step in chart.steps if step in in_turn or is_shared(step)]
            known = chart.known_at(self._now)
            if any(step.by >= self._now - _SAME_TIME or step in in_turn for step in steps):
                time = self._now
            elif known and (known.time > since.time or known.time == self._now):
                time = known.time
            else:
                continue
            if time <= end - 7 * DAY:
                continue
            # A centre ignores passing weather, and so is compared with another.
            centre = chart.centre if since is self._own.centre else None
            if centre and abs(centre.time - since.time) < 7 * DAY:
                first: float | None = chart.less_steps(centre).value
            else:
                first = chart.level_at(since.time)
            last = known.value if known and end > known.time - DAY else chart.level_at(end)
            if first is not None and last is not None:
                yield time, last - first + sum(step.size for step in steps)

    def _reported_in_turn(self, own: LevelStep) -> list[LevelStep]:
        """Others' like steps, if three or more points told of theirs one after another.

        Of two, the second was seen at its old level after the first had changed, and that stands.
        """
        near = [
            step
            for chart in self._others()
            for step in chart.steps
            if abs(step.by - own.by) <= _SAME_TIME and step.size * own.size > 0
        ]
        is_in_turn = not any(a.overlaps(b) for a, b in pairwise(sorted([own, *near])))
        return near if len(near) > 1 and is_in_turn else []
