"""Resolving conflicts in time order, each by a choice of who waits.

A choice adds a hold, and the delay spreads through the holds so far. A hold that would make a
train wait for itself is a deadlock, so another is taken. If every way out of a conflict is one,
a train in it is made to *yield* and decoding starts again.

A yielding train waits in all its conflicts, except those with trains that yielded after it. No
chain of holds leads from it back to a train above it, so its holds never deadlock. Each restart
makes one more train yield, and each step adds a new hold of finitely many: decoding always ends.
"""

from collections import deque
from collections.abc import Callable
from itertools import count
from math import inf
from time import monotonic

from interlock.line.schedule.conflicts import Clash, Detector
from interlock.line.schedule.network import Hold, Network, Times

Chooser = Callable[[Clash, Times], Hold]

GRACE = 1000
"""Choices that a decoding may make however late it is, so that most timetables get an answer."""


class Decoder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.detector = Detector(network)
        self.dwells = [
            () if run.dwell is None else (Hold(index, index + 1, run.duration + run.dwell),)
            for index, run in enumerate(network.runs)
        ]

    def decode(self, choose: Chooser, deadline: float = inf) -> list[int]:
        """Raises `TimeoutError` past the deadline."""
        return self.finished(choose, deadline).times

    def finished(self, choose: Chooser, deadline: float = inf) -> "Decoding":
        """As `decode`, with the holds that led to the schedule."""
        choices = count()

        def in_time(conflict: Clash, times: Times) -> Hold:
            if next(choices) > GRACE and monotonic() > deadline:
                raise TimeoutError
            return choose(conflict, times)

        rank = [0] * len(self.network.of_train)
        while isinstance(outcome := self._attempt(in_time, rank), Clash):
            trains = self.network.timetable.trains
            lightest = min(reversed(outcome.trains(self.network)), key=lambda t: trains[t].weight)
            rank[lightest] = max(rank) + 1
        return outcome

    def _attempt(self, choose: Chooser, rank: list[int]) -> "Decoding | Clash":
        """A finished decoding, or the conflict that has no way out."""
        decoding = Decoding(self)
        while conflict := decoding.next_conflict():
            if not any(map(decoding.take, self._options(conflict, choose, decoding.times, rank))):
                return conflict
        return decoding

    def _options(
        self, conflict: Clash, choose: Chooser, times: Times, rank: list[int]
    ) -> list[Hold]:
        runs = self.network.runs
        allowed = [
            h for h in conflict.holds if rank[runs[h.goes].train] <= rank[runs[h.waits].train]
        ]
        chosen = choose(conflict, times)
        return sorted(allowed, key=lambda hold: hold != chosen)


class Decoding:
    """A schedule under way: the earliest times that keep the holds taken so far."""

    def __init__(self, decoder: Decoder) -> None:
        self.times = list(decoder.network.earliest)
        self.taken: list[Hold] = []
        self._behind: list[tuple[Hold, ...]] = list(decoder.dwells)
        self._detector = decoder.detector
        self._first: dict[int, Clash | None] = {}
        self._moved = set(range(len(self.times)))

    def next_conflict(self) -> Clash | None:
        for resource in set().union(*map(self._detector.used_by.__getitem__, self._moved)):
            self._first[resource] = next(self._detector.at(resource, self.times), None)
        self._moved.clear()
        return min(filter(None, self._first.values()), default=None)

    def take(self, hold: Hold) -> bool:
        """False, with nothing changed, if the hold would deadlock."""
        moved = _spread(hold, self._behind, self.times) if hold.wait(self.times) > 0 else {}
        if moved is None:
            return False
        self.taken.append(hold)
        self._behind[hold.goes] += (hold,)
        self._moved.update(moved)
        for run, time in moved.items():
            self.times[run] = time
        return True


def _spread(new: Hold, holds: list[tuple[Hold, ...]], times: Times) -> dict[int, int] | None:
    """The runs that a hold moves, and their new times. None if it deadlocks."""
    moved = {new.waits: times[new.goes] + new.gap}
    queue = deque(moved)
    while queue:
        for goes, waits, gap in holds[queue.popleft()]:
            time = moved[goes] + gap
            if time > moved.get(waits, times[waits]):
                if waits == new.goes:
                    return None
                moved[waits] = time
                queue.append(waits)
    return moved


def by_priority(network: Network) -> Chooser:
    """The train of lower weight waits; between equals, the one with the shorter wait."""
    weights = [network.timetable.trains[run.train].weight for run in network.runs]
    return lambda conflict, times: min(
        conflict.holds[:2], key=lambda hold: (weights[hold.waits], hold.wait(times))
    )


def first_come(conflict: Clash, _: Times) -> Hold:
    return conflict.holds[0]


def by_least_cost(network: Network) -> Chooser:
    """The train waits whose weighted wait is the less."""
    weights = [network.timetable.trains[run.train].weight for run in network.runs]
    return lambda conflict, times: min(
        conflict.holds, key=lambda hold: weights[hold.waits] * hold.wait(times)
    )


def by_departure(network: Network) -> Chooser:
    """The train that sets out later waits. That is one order of all trains, so never a deadlock."""
    starts = [network.of_train[run.train].start for run in network.runs]
    rank = [(network.earliest[start], start) for start in starts]

    def choose(conflict: Clash, times: Times) -> Hold:
        last = max(rank[hold.waits] for hold in conflict.holds)
        return min(
            (h for h in conflict.holds if rank[h.waits] == last), key=lambda h: h.wait(times)
        )

    return choose


def as_in(schedule: Times) -> Chooser:
    """The choices of a sound schedule. Decoding them makes no run later than it is there."""
    return lambda conflict, _: next(hold for hold in conflict.holds if hold.wait(schedule) <= 0)
