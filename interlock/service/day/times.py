"""A train's new time, and what that does to the rest of its day."""

from dataclasses import replace

from interlock.service.day.workday import Workday
from interlock.tables.times import DAY
from interlock.trains.whereabouts import Whereabouts

GRACE_SECONDS = 120
"""A move is overdue this long after it should have begun."""
GUESS_SECONDS = 300
"""An overdue arrival is expected this much later, until somebody knows better."""
_LEAST_SECONDS = 60
_PAST_WEIGHT = 3
"""A new time is far more often still to come than past."""


def nearest_reading(time: int, now: int, expected: float) -> int:
    """A time before 24:00, on whichever of the day's dates is nearest to the wait for its train."""
    latest = int(max(now, expected))
    readings = range(time, latest + DAY, DAY) if time < DAY else ()
    return min(readings, key=lambda t: max(_PAST_WEIGHT * (now - t), t - latest, 0), default=time)


def retimed(day: Workday, index: int, arrival: int | None, departure: int | None) -> Workday:
    """Change one stay. The train's later times move only as far as they must."""
    stays = list(day.stays)
    while True:
        stay = stays[index]
        arrival = stay.arrival if arrival is None else arrival
        departure = stay.departure if departure is None else departure
        if arrival is not None and departure is not None and departure <= arrival:
            departure = arrival + _LEAST_SECONDS
        stays[index] = replace(stay, arrival=arrival, departure=departure)
        if departure is None or (after := day.after(index)) is None:
            return replace(day, stays=tuple(stays))
        if day.shunt_after(index) is not None:
            arrival = departure
        elif departure != stay.departure and stays[after].since <= departure:
            arrival = departure + _LEAST_SECONDS
        else:
            arrival = None
        index, departure = after, None


def newly_overdue(day: Workday, trains: Whereabouts, now: int) -> list[str]:
    """A train that is overdue to leave is noted once; one that is overdue to arrive, each time."""
    starts = {move.train: move.start for move in reversed(day.moves)}
    routed = {routing.train for routing in trains.under_way} | trains.waiting.keys()
    return [
        train
        for train, place in day.places.items()
        if (due := day.due(train)) is not None
        and max(due, starts.get(train, due)) + GRACE_SECONDS < now
        and not (train in routed or (place.begun and train in day.overdue))
    ]
