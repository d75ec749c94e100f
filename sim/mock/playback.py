"""A mock day by the real clock.

Modbus carries no time stamps, so a service that watches a fast day sees fast trains. It is
therefore given the day with the times at which its moves are played.
"""

import math
import time
from bisect import bisect_left, bisect_right
from dataclasses import replace
from datetime import date
from itertools import accumulate

from interlock.planning import Stay
from interlock.service.day.loading import midnight_of
from sim.mock.bits import input_images
from sim.mock.timeline import MockDay

HOLD_SECONDS = 0.25
"""Two and a half polls at the usual rate."""


class Playback:
    """Plays `speed` times as fast as it happened, but shows no moment for less than `hold`.

    What a move loses by that is made up in the wait for the next one.
    """

    def __init__(self, day: MockDay, speed: float, hold: float = HOLD_SECONDS) -> None:
        self._day, self._speed = day, speed
        self._first, *self._images = input_images(day)
        self._opens = min(_booked_times(day.stays))
        self._offsets = list(
            accumulate(
                ((image.time - self._opens) / speed for image in self._images),
                lambda last, due: max(due, last + hold),
            )
        )
        self._begins = math.inf

    @property
    def seconds(self) -> float:
        """From the first move to the end of the last."""
        return max(self._offsets, default=0)

    def inputs(self) -> int:
        """As they are now. Before the first move and after the last they do not change."""
        shown = bisect_right(self._offsets, time.monotonic() - self._begins)
        return (self._images[shown - 1] if shown else self._first).inputs

    def begin(self, wait: float) -> tuple[date, list[Stay]]:
        """Make the first move in `wait` seconds. Returns the date, and the stays as played."""
        self._begins, now = time.monotonic() + wait, time.time()
        today = self._day.yard.day_of(now)
        opens = now + wait - midnight_of(today, self._day.yard)
        played: dict[int | None, int | None] = {None: None}
        last = -1
        for booked in sorted(_booked_times(self._day.stays)):
            # Times in a demand are whole seconds, and those that differ must keep their order.
            played[booked] = last = max(round(opens + self._offset_of(booked)), last + 1)
        return today, [
            replace(stay, arrival=played[stay.arrival], departure=played[stay.departure])
            for stay in self._day.stays
        ]

    def _offset_of(self, booked: float) -> float:
        before = bisect_left(self._images, booked, key=lambda image: image.time)
        return max((booked - self._opens) / self._speed, self._offsets[before - 1] if before else 0)


def _booked_times(stays: list[Stay]) -> set[int]:
    return {t for stay in stays for t in (stay.arrival, stay.departure) if t is not None}
