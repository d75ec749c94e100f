"""Train pairs a day, after UIC 405 as Kılıç and Beni (2018) apply it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import floor
from typing import NamedTuple

from interlock.line.model import MINUTE, Line, Station, Timetable

MINUTES_A_STATION = 0.25


@dataclass(frozen=True, slots=True)
class Operation:
    maintenance: float = 360
    """Minutes a day."""
    buffer: float = 0.67
    approach_km: float = 0.3
    reaction_km: float = 0.1

    def pairs(self, pair_minutes: float, stations_between: int) -> int:
        slot = pair_minutes * (1 + self.buffer) + MINUTES_A_STATION * stations_between
        return floor(round((24 * 60 - self.maintenance) / slot, 9))


class Flow(NamedTuple):
    """The trains of one class in one direction, over one section."""

    name: str
    outbound: bool
    trains: int
    """A day."""
    length: float
    minutes: float


@dataclass(frozen=True, slots=True)
class LoadedSection:
    """A section with its traffic."""

    start: Station
    end: Station
    km: float
    double: bool
    blocks_km: float | None
    flows: tuple[Flow, ...]

    @property
    def longest_train(self) -> float:
        return max((flow.length for flow in self.flows), default=0)


Stretch = tuple[LoadedSection, ...]
"""The legs from one place where trains can meet to the next."""


@dataclass(frozen=True, slots=True)
class Rating:
    stretch: Stretch
    pair_minutes: float
    pairs: int | None
    """None where no train runs, as capacity depends on the mix of trains."""
    trains: int
    use: float | None

    @property
    def name(self) -> str:
        return f"{self.stretch[0].start.name} – {self.stretch[-1].end.name}"

    @property
    def km(self) -> float:
        return sum(leg.km for leg in self.stretch)

    @property
    def double(self) -> bool:
        return self.stretch[0].double

    @property
    def signalled(self) -> bool:
        return all(leg.blocks_km for leg in self.stretch)


def legs_of(line: Line, flows: Sequence[Sequence[Flow]]) -> list[LoadedSection]:
    return [
        LoadedSection(start, end, section.km or 0, section.double, section.blocks_km, tuple(here))
        for start, end, section, here in zip(
            line.stations, line.stations[1:], line.sections, flows, strict=False
        )
    ]


def flows_of(timetable: Timetable) -> list[list[Flow]]:
    """By section, with each train as a class of its own."""
    flows: list[list[Flow]] = [[] for _ in timetable.line.sections]
    for train in timetable.trains:
        for section, time in train.running_times.items():
            flows[section].append(
                Flow(train.id, train.outbound, 1, train.length or 0, time / MINUTE)
            )
    return flows


def can_meet(before: LoadedSection, after: LoadedSection) -> bool:
    """At the station between two legs. The end of double track serves as a loop."""
    if before.double or after.double:
        return True
    longest = max(before.longest_train, after.longest_train)
    return before.end.tracks != 1 and before.end.takes_in_loop(longest)


def stretches(legs: Sequence[LoadedSection]) -> Iterator[Stretch]:
    first = 0
    for last in range(1, len(legs) + 1):
        if last == len(legs) or can_meet(legs[last - 1], legs[last]):
            yield tuple(legs[first:last])
            first = last


def joined(stretch: Stretch) -> LoadedSection:
    """The stretch as one leg. Each flow has its greatest count and length there."""
    flows: dict[tuple[str, bool], Flow] = {}
    for flow in (flow for leg in stretch for flow in leg.flows):
        if so_far := flows.get((flow.name, flow.outbound)):
            flow = flow._replace(
                trains=max(flow.trains, so_far.trains),
                length=max(flow.length, so_far.length),
                minutes=flow.minutes + so_far.minutes,
            )
        flows[flow.name, flow.outbound] = flow
    blocks = [leg.blocks_km or 0 for leg in stretch]
    return LoadedSection(
        stretch[0].start,
        stretch[-1].end,
        sum(leg.km for leg in stretch),
        stretch[0].double,
        max(blocks) if all(blocks) else None,
        tuple(flows.values()),
    )


def rate(legs: Sequence[LoadedSection], operation: Operation) -> list[Rating]:
    ratings = []
    for stretch in stretches(legs):
        whole = joined(stretch)
        pair = pair_minutes(whole, operation)
        pairs = operation.pairs(pair, len(legs) - 1) if whole.flows else None
        each_way = [sum(flow.trains for flow in way) for way in _by_direction(whole.flows)]
        # On double track, one direction cannot use what the other leaves free.
        load = max(each_way, default=0) if whole.double else sum(each_way) / 2
        ratings.append(Rating(stretch, pair, pairs, sum(each_way), load / pairs if pairs else None))
    return ratings


def bottleneck(ratings: Iterable[Rating]) -> Rating:
    return max(ratings, key=lambda rating: rating.pair_minutes)


def pair_minutes(leg: LoadedSection, operation: Operation) -> float:
    """How long a pair of trains takes up the leg. On double track they run at once."""
    if not leg.flows:
        return 0
    if leg.double:
        return max(_mean_pair(leg, way, operation) for way in _by_direction(leg.flows)) / 2
    return _mean_pair(leg, leg.flows, operation)


def least_pair_minutes(leg: LoadedSection) -> float:
    """A floor under `pair_minutes` of any stretch that begins so and keeps the same trains."""
    if leg.double or not leg.flows:
        return 0
    total = sum(
        a.trains * b.trains * (a.minutes + b.minutes)
        for a, b in product(leg.flows, repeat=2)
        if a.outbound != b.outbound or not leg.blocks_km
    )
    return total / sum(flow.trains for flow in leg.flows) ** 2


def _mean_pair(leg: LoadedSection, flows: Sequence[Flow], operation: Operation) -> float:
    trains = sum(flow.trains for flow in flows)
    train_km = sum(flow.trains * flow.length for flow in flows) / trains / 1000
    alone = (leg.km + train_km) / leg.km
    margin_km = train_km + operation.approach_km + operation.reaction_km

    total = 0.0
    for first, second in product(flows, repeat=2):
        time = alone * (first.minutes + second.minutes)
        if leg.blocks_km and first.outbound == second.outbound:
            behind = (leg.blocks_km + margin_km) / leg.km
            # Signals never keep trains further apart than the whole leg does.
            time = min(time, behind * (first.minutes + max(first.minutes, second.minutes)))
        total += first.trains * second.trains * time
    return total / trains**2


def _by_direction(flows: Sequence[Flow]) -> list[list[Flow]]:
    ways = ([flow for flow in flows if flow.outbound == outbound] for outbound in (True, False))
    return [way for way in ways if way]
