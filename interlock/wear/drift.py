"""Which lasting changes in a point's throws are its own, and not shared with other points."""

from collections.abc import Iterable, Iterator
from itertools import islice
from math import expm1, log1p
from statistics import median
from typing import Literal

from pydantic import BaseModel, Field

from interlock.wear.control_chart import BASELINE_VALUES, DAY, SEASON_A_DAY, ControlChart, Sample
from interlock.wear.ledger import MEASURES, Measure, PointRecord, chart_key
from interlock.yard.layout import Position

Reference = Literal["expected", "baseline", "before service"]

_MOST_COMPARED = 9
_MASKING_DAYS = 14
"""After so long, a falling season may hide a point's own rise."""
_SAME_TIME = 60
"""Seconds. Reports with no time that are sent point by point still tell of one moment."""
_POSITIONS: tuple[Position, ...] = ("N", "R")


class Shift(BaseModel):
    """A lasting change in a point's throws. It is no diagnosis."""

    measure: Measure
    to: Position | None = Field(description="The direction of the throws; null for both.")
    change: float = Field(description="As a share, less what other points have in common.")
    against: Reference

    def __str__(self) -> str:
        reference = {
            "expected": "its usual level",
            "baseline": "its baseline",
            "before service": "its level before the service",
        }[self.against]
        way = f" to {self.to}" if self.to else ""
        side = "above" if self.change > 0 else "below"
        return f"throw {self.measure}{way} is {abs(self.change):.0%} {side} {reference}"


def shifts_of(record: PointRecord, ledger: Iterable[PointRecord], limit: float) -> list[Shift]:
    """At most one for each measure and direction. `limit` is its machine's `drift`."""
    shifts = []
    for measure in MEASURES:
        shared = 0.0
        for position in _POSITIONS:
            key = chart_key(measure, position)
            if not (chart := record.charts.get(key)) or not (level := chart.level):
                continue
            others = _OtherCharts(record, ledger, key)
            weather = others.changes(chart.baseline, chart) if chart.baseline else []
            shared = _common(weather) or shared
            # The limit on time is on both directions together, and is applied below.
            most = limit if measure == "energy" else None
            if found := next(_signals(chart, level, others, weather, most), None):
                change, against = expm1(found[0]), found[1]
                shifts.append(Shift(measure=measure, to=position, change=change, against=against))
        if measure == "time" and not shifts and (drift := record.drift):
            own = expm1(log1p(drift) - shared) if shared * drift > 0 else drift
            if abs(own) >= limit and own * drift > 0:
                shifts.append(Shift(measure=measure, to=None, change=own, against="baseline"))
    return shifts


def _signals(
    chart: ControlChart,
    level: Sample,
    others: "_OtherCharts",
    weather: list[float],
    limit: float | None,
) -> Iterator[tuple[float, Reference]]:
    """`weather` is how the others have changed since its baseline."""
    slack = chart.slack
    since_baseline = level.value - (chart.baseline or level).value
    is_in_step = len(weather) > 1 and (since_baseline - _common(weather)) * chart.signal < slack
    if chart.signal and chart.centre and not is_in_step:
        change = level.value - chart.centre.value
        common = _common(others.changes(chart.centre, chart))
        # The weather may have turned within its last throws, so the newest must agree.
        newest = median(each.value for each in chart.latest[-3:]) - chart.centre.value
        least = min(change * chart.signal, newest * chart.signal)
        if least > slack and least - common * chart.signal > 1.5 * slack:
            yield change - common, "expected"

    if chart.baseline:
        # A change as slow as a season's shows only beside at least two other points.
        change = since_baseline
        own = change - _common([*weather, change])
        has_moved = own * change > 0 and abs(change) > slack
        is_masked = own > 0 and level.time - chart.baseline.time > _MASKING_DAYS * DAY
        if len(weather) > 1 and abs(own) > 2 * slack + _lag(chart) and (has_moved or is_masked):
            yield own, "baseline"
        elif limit and min(abs(expm1(change)), abs(expm1(change - _common(weather)))) >= limit:
            yield change - _common(weather), "baseline"

    if chart.before:
        first = chart.baseline or level
        shared = others.changes(chart.before, chart, first.time)
        season = 0 if shared else SEASON_A_DAY * (first.time - chart.before.time) / DAY
        own = min(first.value, level.value) - chart.before.value - max(_common(shared), 0)
        if own > 2 * slack + season:
            yield own, "before service"


def _lag(chart: ControlChart) -> float:
    """What the season may do to a point that is seldom thrown, within its last few values."""
    return SEASON_A_DAY * (chart.latest[-1].time - chart.latest[0].time) / DAY / 2


def _common(changes: list[float]) -> float:
    """The median, or the smaller of the two in the middle: half of the points are not all."""
    ordered, half = sorted(changes), len(changes) // 2
    return min(ordered[half], ordered[~half], key=abs) if changes else 0


class _OtherCharts:
    """The other points' charts of one measure and direction."""

    def __init__(self, own: PointRecord, ledger: Iterable[PointRecord], key: str) -> None:
        self._own, self._ledger, self._key = own, ledger, key

    def changes(self, since: Sample, own: ControlChart, until: float | None = None) -> list[float]:
        """How each has changed since then, of those that were thrown at both times.

        Any that were thrown along with the point's own last throws know the weather best.
        """
        found = list(islice(self._changes(since, own, until), _MOST_COMPARED))
        alongside = [change for time, change in found if time >= own.latest[0].time]
        return alongside or [change for _, change in found]

    def _changes(
        self, since: Sample, own: ControlChart, until: float | None
    ) -> Iterator[tuple[float, float]]:
        """Each with the time of its level."""
        end = own.latest[-3].time if until is None else until
        for record in self._ledger:
            chart = record.charts.get(self._key)
            if record is self._own or not chart or chart.count < BASELINE_VALUES + 2:
                continue
            newest, centre = chart.latest[-3:], chart.centre
            earliest = since.time - _SAME_TIME if chart.signal else since.time
            if not centre or newest[1].time <= max(earliest, end - 7 * DAY):
                continue
            # A centre ignores passing weather, and so is compared with another.
            is_alike = since is own.centre and abs(centre.time - since.time) < 7 * DAY
            first = centre.value if is_alike else chart.level_at(since.time)
            is_current = end > newest[1].time - DAY
            last = median(each.value for each in newest) if is_current else chart.level_at(end)
            if first is not None and last is not None:
                yield newest[1].time, last - first
