"""Putting the samples of several devices, or of several messages, in order of time."""

import math
from typing import NamedTuple

from interlock.field.tags.device import DeviceNews, TagSample


class Delivery(NamedTuple):
    device: str
    news: DeviceNews
    received: float
    """By the monotonic clock."""


class SampleTimeline:
    """Holds each timed sample for a moment, in case an earlier one is still on its way.

    Other news has no time to be sorted by, so what came before it goes out before it.
    """

    def __init__(self, hold: float) -> None:
        self._hold = hold
        self._held: list[tuple[float, Delivery]] = []
        self._ready: list[list[Delivery]] = []
        self._latest: dict[tuple[str, str], float] = {}
        """The time of each address's last value that is held. Its next must not pass that."""

    @property
    def next_due(self) -> float:
        return self._held[0][1].received + self._hold if self._held else math.inf

    def add(self, delivery: Delivery) -> None:
        news = delivery.news
        if isinstance(news, TagSample) and news.time is not None:
            tags = [(delivery.device, address) for address in news.values]
            time = max((news.time, *(self._latest.get(tag, -math.inf) for tag in tags)))
            self._latest |= dict.fromkeys(tags, time)
            self._held.append((time, delivery))
            return
        if not isinstance(news, TagSample) or news.values:
            self._release(math.inf)
        self._ready.append([delivery])

    def due(self, now: float) -> list[list[Delivery]]:
        """Each list is one moment: a sample from each of some devices, or one other delivery."""
        if times := [time for time, each in self._held if each.received + self._hold <= now]:
            self._release(max(times))
        ready, self._ready = self._ready, []
        return ready

    def _release(self, until: float) -> None:
        going = sorted((pair for pair in self._held if pair[0] <= until), key=lambda pair: pair[0])
        self._held = [pair for pair in self._held if pair[0] > until]
        self._latest = {tag: time for tag, time in self._latest.items() if time > until}
        last = None
        for time, delivery in going:
            if time == last and all(each.device != delivery.device for each in self._ready[-1]):
                self._ready[-1].append(delivery)
            else:
                self._ready.append([delivery])
            last = time
