"""Which of a recorder's throws the ledger has already, from another export or from the field."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import partial
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from interlock.wear.throws import RecordedThrow

_SAME_SECONDS = 1
"""Two exports of one throw differ by less, though one has lost its fractions of a second."""
_CUT_SECONDS = 60
"""Likewise where a spreadsheet has cut the seconds off."""
_LATENCY_SECONDS = 5
"""By which the service may be out, beyond the steady difference between the two clocks."""

_time = attrgetter("time")


class ThrowSeries(NamedTuple):
    """What an export shows of one point: all its throws between two times, in order."""

    since: float
    until: float
    throws: Sequence[RecordedThrow]
    losses: Sequence[float] = ()
    """When it lost detection."""


class HeldThrow(NamedTuple):
    """A throw in the ledger. Of one whose journal entry has been dropped, only the day is known."""

    day: date
    time: float | None = None
    position: str | None = None
    recorded: bool = False
    """It is from an export, and not from the field."""


def clock_lead(points: Iterable[tuple[ThrowSeries, Sequence[HeldThrow]]]) -> float:
    """Seconds by which the live throws' times are ahead of the recorder's; 0 if none shows it."""
    leads = []
    for history, held in points:
        throws = _Unmatched(history.throws)
        since, until = history.since - _LATENCY_SECONDS, history.until + _LATENCY_SECONDS
        for _, time, position, recorded in held:
            if time is not None and not recorded and since < time <= until:
                leads += [time - each.time for each in throws.around(time, position)[:1]]
    return median(leads) if leads else 0


def new_throws(
    history: ThrowSeries, held: Sequence[HeldThrow], lead: float, day_of: Callable[[float], date]
) -> list[RecordedThrow]:
    """The throws that no held one stands for. Each held one stands for one at most.

    Close matches are made first. A live throw within the export's hours that is then left over
    stands for another of its day, or for the last that the service missed: a service that finds
    a point moved counts that throw when it finds it.
    """
    throws = _Unmatched(history.throws)

    def close(each: HeldThrow, time: float, throw: RecordedThrow) -> bool:
        return abs(throw.time - time) < _SAME_SECONDS

    def near(each: HeldThrow, time: float, throw: RecordedThrow) -> bool:
        apart = abs(throw.time - time)
        if not each.recorded:
            return apart <= _LATENCY_SECONDS
        was_cut = 0 in (time % _CUT_SECONDS, throw.time % _CUT_SECONDS)
        return was_cut and time // _CUT_SECONDS == throw.time // _CUT_SECONDS

    def found_later(each: HeldThrow, time: float, throw: RecordedThrow) -> bool:
        if each.recorded or not history.since < time <= history.until:
            return False
        return day_of(throw.time) == day_of(time) or throw is throws.last_before(time)

    left = [(h, h.time - (0 if h.recorded else lead)) for h in held if h.time is not None]
    for fits in (close, near, found_later):
        left = [(h, at) for h, at in left if not throws.take(at, h.position, partial(fits, h, at))]
    return list(_less_timeless(throws.left(), [h.day for h in held if h.time is None], day_of))


class _Unmatched:
    """An export's throws, to be taken one by one."""

    def __init__(self, throws: Sequence[RecordedThrow]) -> None:
        self._all = throws
        self._by_position = {side: [t for t in throws if t.position == side] for side in "NR"}

    def around(self, time: float, position: str | None) -> list[RecordedThrow]:
        """Those left on either side of a time that end in a position, the nearer first."""
        throws = self._by_position.get(position or "", [])
        place = bisect_left(throws, time, key=_time)
        return sorted(throws[max(place - 1, 0) : place + 1], key=lambda t: abs(t.time - time))

    def last_before(self, time: float) -> RecordedThrow | None:
        """Whether or not it is taken."""
        place = bisect_left(self._all, time, key=_time)
        return self._all[place - 1] if place else None

    def take(
        self, time: float, position: str | None, fits: Callable[[RecordedThrow], bool]
    ) -> bool:
        for throw in filter(fits, self.around(time, position)):
            throws = self._by_position[throw.position]
            del throws[bisect_left(throws, throw.time, key=_time)]
            return True
        return False

    def left(self) -> list[RecordedThrow]:
        return sorted(self._by_position["N"] + self._by_position["R"], key=_time)


def _less_timeless(
    throws: list[RecordedThrow], days: list[date], day_of: Callable[[float], date]
) -> Iterator[RecordedThrow]:
    """A held throw with no time could be any of its day, so it stands for one of them."""
    held = Counter(days)
    for throw in throws:
        if held and held[day := day_of(throw.time)]:
            held[day] -= 1
        else:
            yield throw
