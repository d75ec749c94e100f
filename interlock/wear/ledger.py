"""What is known of one point's life. Records never change; each event gives the next one.

Records are stored in snapshots and in the journal, so a new field needs a default.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from math import log
from statistics import median
from typing import Literal, NamedTuple

from interlock.wear.control_chart import ControlChart
from interlock.wear.symptoms import Symptom

Work = Literal["service", "replacement"]
AgeBasis = Literal["service", "today", "lifetime"]
Measure = Literal["time", "energy"]
MEASURES: tuple[Measure, ...] = ("time", "energy")

RATE_DAYS = 28
BASELINE_THROWS = 20
RECENT_THROWS = 10
_LAYOUT_COUNT_AGE = timedelta(365)
"""A layout's `throws` have no date. They are taken to be no older than this."""


class Counts(NamedTuple):
    """The figures that a counters file holds. None where one is not known."""

    since_service: int | None
    lifetime: int | None
    serviced_on: date | None
    installed_on: date | None


@dataclass(frozen=True, slots=True)
class Visit:
    """A service, or the replacement of the point machine."""

    work: Work
    on: date
    by: str
    note: str
    throws: int
    """Since the service before it."""
    id: int = 0
    """The number of its journal entry; 0 if that is not known."""
    entered: date | None = None
    """The day on which it was recorded. Release 0.1 did not keep this."""


@dataclass(frozen=True, slots=True)
class Load:
    """Counters that were taken over from a file."""

    counts: Counts
    id: int
    entered: date


class Span(NamedTuple):
    """The stored throws of one point id, from the `nth` of entry `seq` to entry `until`."""

    point: str
    seq: int = 0
    nth: int = 0
    until: int | None = None


class ThrowPlace(NamedTuple):
    """When a throw was made and where to, and which stored row is its own."""

    time: float
    position: str
    day: str
    seq: int
    nth: int


Measured = tuple[float, str, float | None, float | None]
"""A throw's time, its direction, its seconds and its energy."""


@dataclass(frozen=True, slots=True)
class PointRecord:
    tracked_from: date
    since_service: int = 0
    lifetime: int = 0
    """Of the machine that is fitted now."""
    total: int = 0
    """Of every machine that has worked this point. No service or load lowers it."""
    serviced_on: date | None = None
    installed_on: date | None = None
    last_throw: float | None = None
    days: Mapping[date, int] = field(default_factory=dict)
    """Throws on each of the last `RATE_DAYS` days that had any."""
    first_seconds: tuple[float, ...] = ()
    """The times of the first throws since its service, which make its baseline."""
    recent_seconds: tuple[float, ...] = ()
    visits: tuple[Visit, ...] = ()
    loads: tuple[Load, ...] = ()
    service_covered: date = date.min
    """A loaded `since_service` already allows for any work up to this day."""
    lifetime_covered: date = date.min
    """Likewise for `lifetime`."""
    opening: "PointRecord | None" = None
    """What it was before its throws, visits and loads. Release 0.1 did not keep this."""
    spans: tuple[Span, ...] = ()
    """Which stored throws are its own."""
    layout_seq: int = 0
    """The entry at which it last came into the layout, or left it."""
    position_simulated: bool = False
    """A simulated field left it in its last known position, so finding it elsewhere is no throw."""
    moved_unseen: bool = False
    """An export has moved it since the field last told, and that throw is counted already."""
    recorded: tuple[tuple[float, float], ...] = ()
    """The newest stretches of time whose throws were taken from a recorder's exports."""
    backdated: tuple[int, ...] = ()
    """The entries that hold throws from before something that the record had already."""
    charts: Mapping[str, ControlChart] = field(default_factory=dict)
    """By `chart_key`."""
    unmeasured: ThrowPlace | None = None
    """Its last throw, while a report may still give its energy."""
    symptoms: tuple[Symptom, ...] = ()
    undetected: bool = False
    """It has lost detection, and has not been detected since."""

    @classmethod
    def opened(cls, day: date, throws: int, span: Span) -> "PointRecord":
        """The record of a point that is new to the ledger, with its layout's `throws`."""
        covered = day - _LAYOUT_COUNT_AGE if throws else date.min
        first = cls(day, throws, throws, throws, service_covered=covered, lifetime_covered=covered)
        return replace(first, opening=first, spans=(span,))

    @property
    def counts(self) -> Counts:
        return Counts(self.since_service, self.lifetime, self.serviced_on, self.installed_on)

    @property
    def has_history(self) -> bool:
        return bool(self.total or self.visits or self.loads)

    def age(self, basis: AgeBasis, today: date) -> int:
        if basis == "today":
            return self.days.get(today, 0)
        return self.since_service if basis == "service" else self.lifetime

    @property
    def baseline(self) -> float | None:
        return median(self.first_seconds) if len(self.first_seconds) == BASELINE_THROWS else None

    @property
    def recent(self) -> float | None:
        return median(self.recent_seconds) if len(self.recent_seconds) == RECENT_THROWS else None

    @property
    def drift(self) -> float | None:
        baseline, recent = self.baseline, self.recent
        return recent / baseline - 1 if baseline and recent else None

    def measured(self, throws: Iterable[Measured]) -> "PointRecord":
        """With these throws on its control charts."""
        charts = dict(self.charts)
        for time, position, *values in throws:
            for measure, value in zip(MEASURES, values, strict=True):
                if value:
                    key = chart_key(measure, position)
                    charts[key] = (charts.get(key) or ControlChart()).with_value(time, log(value))
        return replace(self, charts=charts)

    def counts_throw(self, time: float | None) -> bool:
        """Whether a change of position that the field reports for this time is a new throw."""
        if self.position_simulated or self.moved_unseen:
            return False
        return time is None or not self.was_recorded(time)

    def was_recorded(self, time: float) -> bool:
        return any(since <= time <= until for since, until in self.recorded)

    def thrown(self, time: float, day: date, seconds: float | None) -> "PointRecord":
        days = self.days if day in self.days else recent_days(self.days, day)
        return replace(
            self.counted(1, () if seconds is None else (seconds,)),
            last_throw=max(time, self.last_throw or time),
            days={**days, day: days.get(day, 0) + 1},
        )

    def counted(self, throws: int, seconds: tuple[float, ...]) -> "PointRecord":
        """With more throws in its counts. `seconds` are the times of those that were timed."""
        room = BASELINE_THROWS - len(self.first_seconds)
        return replace(
            self,
            since_service=self.since_service + throws,
            lifetime=self.lifetime + throws,
            total=self.total + throws,
            first_seconds=self.first_seconds + seconds[:room],
            recent_seconds=(self.recent_seconds + seconds[room:])[-RECENT_THROWS:],
        )

    def restarts(self, work: Work, on: date, entered: date | None) -> tuple[bool, bool]:
        """Whether work restarts `since_service`, and whether it restarts `lifetime`.

        Work that is entered late restarts a count only if the count does not allow for it yet.
        """

        def is_news(last: date | None, covered: date) -> bool:
            if entered is None:  # Release 0.1's rule, so that its figures stay as they were.
                return on >= (last or on)
            return on >= entered or on > max(last or covered, covered)

        return (
            is_news(self.serviced_on, self.service_covered),
            work == "replacement" and is_news(self.installed_on, self.lifetime_covered),
        )

    def visited(
        self,
        work: Work,
        on: date,
        by: str,
        note: str,
        throws_after: int,
        id_: int = 0,
        entered: date | None = None,
    ) -> "PointRecord":
        """`throws_after` were made between that day and now, if it is recorded late."""
        new_service, new_machine = self.restarts(work, on, entered)
        record = replace(self, serviced_on=on if new_service else max(on, self.serviced_on or on))
        if new_service:
            # Work on a point changes how it throws, so it learns its baseline afresh.
            same = work == "service"
            record = replace(
                record,
                since_service=throws_after,
                first_seconds=(),
                recent_seconds=(),
                charts={key: c.restarted(same_machine=same) for key, c in self.charts.items()},
            )
        if work == "replacement":
            installed_on = on if new_machine else max(on, self.installed_on or on)
            record = replace(record, installed_on=installed_on)
        # Release 0.1's rule alone would leave a loaded machine younger than its last service.
        if new_machine and (throws_after >= record.since_service or on > self.lifetime_covered):
            record = replace(record, lifetime=throws_after)
        ended = max(self.since_service - record.since_service, 0)
        visits = (*self.visits, Visit(work, on, by, note, ended, id_, entered))
        return replace(
            record,
            lifetime=max(record.lifetime, record.since_service),
            unmeasured=None,
            visits=tuple(sorted(visits, key=lambda visit: visit.on)),
        )

    def loaded(
        self,
        since_service: int | None,
        lifetime: int | None,
        serviced_on: date | None,
        installed_on: date | None,
        id_: int = 0,
        entered: date | None = None,
    ) -> "PointRecord":
        """Take over counters that were kept elsewhere. None leaves a value as it is.

        Counters that agree with the record, as its own export does, leave no trace in it.
        """
        given = Counts(since_service, lifetime, serviced_on, installed_on)
        if since_service is None:
            since_service = (
                self.since_service if lifetime is None else min(self.since_service, lifetime)
            )
        lifetime = max(self.lifetime if lifetime is None else lifetime, since_service)
        record = replace(
            self,
            since_service=since_service,
            lifetime=lifetime,
            total=max(self.total, lifetime),
            serviced_on=serviced_on or self.serviced_on,
            installed_on=installed_on or self.installed_on,
        )
        if record.counts == self.counts or entered is None:
            return record
        # A file that names no last service may be counting from any day before today.
        covered = min(serviced_on or entered, entered - timedelta(1))
        if given.since_service is not None:
            record = replace(record, service_covered=covered)
        if given.since_service is not None or given.lifetime is not None:
            record = replace(record, lifetime_covered=covered)
        return replace(record, loads=(*self.loads, Load(given, id_, entered)))


def chart_key(measure: Measure, position: str) -> str:
    return f"{measure} {position}"


def recent_days(days: Mapping[date, int], newest: date) -> dict[date, int]:
    oldest = newest - timedelta(RATE_DAYS)
    return {day: count for day, count in days.items() if day > oldest}
