"""Services falling due, by the calendar, by throws or by rated life, as in the running service."""

from datetime import date
from math import ceil

from interlock.locking.state import State
from interlock.wear.forecast import months_after
from interlock.yard.equipment import Point

_FIRST_DAY = date(2025, 1, 1)
"""A run starts on a 1 January, with every point just serviced."""


class Upkeep:
    """Services each point at the end of the day on which it falls due, making its age 0."""

    def __init__(self, state: State, service_throws: int | None) -> None:
        self._state, self._service_throws = state, service_throws
        self._points = state.equipment.point_list
        self._carried = [-age for age in state.throws]
        """What to add to each point's age for its throws in this run."""
        self._life = [0] * len(self._points)
        """And for the throws of the machine that is fitted now."""
        self._due_on = [_calendar(point, 0) for point in self._points]
        self._first: tuple[int, str] | None = None
        self.services = 0

    def throws(self) -> list[int]:
        return [age + more for age, more in zip(self._state.throws, self._carried, strict=True)]

    def end_day(self, day: int) -> None:
        ages = self._state.throws
        for index, point in enumerate(self._points):
            due = [by for by, left in self._throws_left(point).items() if left <= 0]
            if due or day >= self._due_on[index]:
                self._first = self._first or (day, due[0] if due else "calendar")
                self.services += 1
                self._life[index] = 0 if "rated life" in due else self._life[index] + ages[index]
                self._carried[index] += ages[index]
                self._due_on[index] = _calendar(point, day)
                ages[index] = 0

    def first_service(self, days: int) -> tuple[int, str]:
        """Its day and its cause. If none fell due, it is projected at the rate of these days."""
        if self._first:
            return self._first
        dates = [(day, "calendar") for day in self._due_on]
        for point, throws in zip(self._points, self.throws(), strict=True):
            for by, left in self._throws_left(point).items() if throws else ():
                dates.append((days + ceil(left * days / throws), by))
        return min(dates)

    def _throws_left(self, point: Point) -> dict[str, int]:
        age = self._state.throws[point.index]
        left = {"rated life": point.machine.rated_throws - self._life[point.index] - age}
        if limit := self._service_throws or point.machine.service_throws:
            left["throws"] = limit - age
        return left


def _calendar(point: Point, serviced: int) -> int:
    day = date.fromordinal(_FIRST_DAY.toordinal() + serviced)
    return (months_after(day, point.machine.service_months) - _FIRST_DAY).days
