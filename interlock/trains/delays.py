"""A new time for one stay, and what it does to the rest of that train's day."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from interlock.trains.demand import Stay

LEAST_SECONDS = 60


def delayed(
    stays: Sequence[Stay],
    index: int,
    times: tuple[int | None, int | None],
    following: Callable[[int], tuple[int | None, bool]],
) -> list[Stay]:
    """Give a stay a new arrival or departure. Later times move only as far as they must.

    `following` gives a stay's next, and whether the train is shunted to it.
    """
    moved, (arrival, departure) = list(stays), times
    while True:
        stay = moved[index]
        arrival = stay.arrival if arrival is None else arrival
        departure = stay.departure if departure is None else departure
        if arrival is not None and departure is not None and departure <= arrival:
            departure = arrival + LEAST_SECONDS
        moved[index] = replace(stay, arrival=arrival, departure=departure)
        after, is_shunted = following(index)
        if departure is None or after is None:
            return moved
        if is_shunted:
            arrival = departure
        elif departure != stay.departure and moved[after].since <= departure:
            arrival = departure + LEAST_SECONDS
        else:
            arrival = None
        index, departure = after, None
