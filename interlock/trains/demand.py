"""What a depot is asked to do in a day. Times are seconds from the day's first midnight."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from interlock.errors import InputError
from interlock.trains.roads import roads_of
from interlock.yard.equipment import Road, Signal
from interlock.yard.layout import RoadKind
from interlock.yard.yard import Yard

MAX_STAYS = 20_000
MAX_LENGTH = 5_000


@dataclass(frozen=True, slots=True)
class Stay:
    """One spell of one train on one road."""

    train: str
    arrival: int | None
    """None if it is there at the start."""
    departure: int | None
    """None if it stays overnight."""
    length: float
    entrance: str | None = None
    """The signal that it arrives at, if any of the day's entrances will not do."""
    exit: str | None = None
    road: str | None = None
    """The road that it stands on or must have."""
    kind: RoadKind = "stabling"
    """The kind of road that it needs, if no road is named."""

    @property
    def since(self) -> float:
        return -inf if self.arrival is None else self.arrival

    @property
    def until(self) -> float:
        return inf if self.departure is None else self.departure

    def shunts_to(self, after: "Stay") -> bool:
        """Whether the train goes straight from this stay to that one, inside the depot."""
        return self.until == after.since and (self.road, self.kind) != (after.road, after.kind)


@dataclass(frozen=True, slots=True)
class Closure:
    """No move uses the element from `start` until `end`, and no train is put on a closed road."""

    element: str
    start: float = -inf
    end: float = inf


@dataclass(frozen=True)
class Demand:
    stays: Sequence[Stay]
    entrances: Sequence[str] = ()
    """The signals at which a train may arrive, unless its stay names one."""
    exits: Sequence[str] = ()
    closures: Sequence[Closure] = ()
    move_seconds: int = 60
    """How long a move holds its routes."""
    max_wait: int = 600
    """How long a move may be held for others that conflict with it."""

    def entrances_of(self, stay: Stay) -> Sequence[str]:
        return (stay.entrance,) if stay.entrance else self.entrances

    def exits_of(self, stay: Stay) -> Sequence[str]:
        return (stay.exit,) if stay.exit else self.exits

    def check(self) -> None:
        if self.move_seconds < 0 or self.max_wait < 0:
            raise InputError("the time of a move and the longest wait cannot be negative")
        for closure in self.closures:
            if closure.end <= closure.start:
                raise InputError(f"the closure of {closure.element} must end after it starts")
        check_stays(self.stays)
        shunts = shunts_among(self.stays)
        shunted = set(shunts.values())
        for index, stay in enumerate(self.stays):
            if stay.arrival is not None and not (index in shunted or self.entrances_of(stay)):
                lack = "arrive at; give `from` (--from)"
            elif stay.departure is not None and not (index in shunts or self.exits_of(stay)):
                lack = "leave by; give `to` (--to)"
            else:
                continue
            raise InputError(f"{stay.train} has no signal to {lack} for the day, or in its row")


def check_stays(stays: Sequence[Stay]) -> None:
    if len(stays) > MAX_STAYS:
        raise InputError(f"the demand has more than the limit of {MAX_STAYS:,} stays")
    for index, cause in contradictions(stays):
        raise InputError(f"{stays[index].train}: {cause}")


def successions(stays: Sequence[Stay]) -> Iterator[tuple[int, int]]:
    """The indices of each stay and of the same train's next."""
    by_train: defaultdict[str, list[int]] = defaultdict(list)
    for index, stay in enumerate(stays):
        by_train[stay.train].append(index)
    for indices in by_train.values():
        yield from pairwise(sorted(indices, key=lambda index: stays[index].since))


def shunts_among(stays: Sequence[Stay]) -> dict[int, int]:
    """For the index of each stay that ends in a shunt, that of the stay which it leads to."""
    return {one: then for one, then in successions(stays) if stays[one].shunts_to(stays[then])}


def signals_named(yard: Yard, names: Iterable[str]) -> tuple[Signal, ...]:
    return tuple(dict.fromkeys(map(yard.names.signal, names)))


def roads_for(yard: Yard, stay: Stay) -> tuple[Road, ...]:
    """The roads that would do for a stay."""
    roads = roads_of(yard)
    if stay.road:
        return (roads.named(stay.road),)
    return tuple(road for road in roads.all if road.kind == stay.kind)


def contradictions(stays: Sequence[Stay]) -> Iterator[tuple[int, str]]:
    """The index of each stay that no depot could serve, and why."""
    for index, stay in enumerate(stays):
        if not 0 < stay.length <= MAX_LENGTH:
            yield index, f"its length must be above 0 and at most {MAX_LENGTH:,} m"
        if stay.until <= stay.since:
            yield index, "it must depart after it arrives; write 01:10 on the next day as 25:10"
    for earlier, later in successions(stays):
        if stays[later].since < stays[earlier].until:
            yield later, "it is still in the depot from another of its stays"
