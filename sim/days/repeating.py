"""One day's demand, repeated: each train's night runs on into its next morning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from interlock import InputError
from interlock.planning import Demand, Stay
from interlock.planning.day import Kind
from interlock.service.day.workday import BookedDay, Place, Workday, turns_of
from interlock.trains.demand import shunts_among
from sim.days.scenario import DAY, Days

MAX_MOVES = 1_000_000


@dataclass(frozen=True, slots=True, eq=False)
class BookedMove:
    train: str
    due: int
    kind: Kind
    stay: int
    """Among all the days' stays, the one that it begins, or for a departure ends."""


class RepeatedDays:
    """The stays and the moves of all the days, which it hands out a day at a time."""

    def __init__(self, demand: Demand, settings: Days) -> None:
        check_repeats(demand.stays, settings.days)
        self._demand, self._settings = demand, settings
        self._stays = _repeated(demand.stays, settings.days)
        self._shunts = shunts_among(self._stays)
        self._turns = turns_of(self._stays)
        self.by_train = {train: list(self._moves(own)) for train, own in self._turns.items()}
        self.moves = sorted((m for own in self.by_train.values() for m in own), key=lambda m: m.due)
        self.loaded_until = self.moves[0].due
        self._loaded: dict[int, int] = {}
        """For each stay of the loaded day, its index there."""
        self._handed_out = dict.fromkeys(self._turns, 0)

    def loaded(self, last: Workday | None) -> Workday:
        """What is left of the last day, as now expected, and the stays of 24 hours more."""
        self.loaded_until += DAY
        expected: dict[int, Stay] = {}
        for stay, index in self._loaded.items() if last else ():
            assert last
            current = last.places[last.stays[index].train].stay
            if (
                current is not None
                and self._stays[stay].since >= last.timetable.stays[current].since
            ):
                expected[stay] = last.stays[index]
        self._handed_out = self._handed_out.copy()
        for train, own in self._turns.items():
            for at in range(self._handed_out[train], len(own)):
                is_shunted_to = at and own[at - 1] in self._shunts
                if self._stays[own[at]].since >= self.loaded_until and not is_shunted_to:
                    break
                expected[own[at]], self._handed_out[train] = self._stays[own[at]], at + 1
        self._loaded = {stay: index for index, stay in enumerate(sorted(expected))}

        booked, settings = tuple(self._stays[stay] for stay in self._loaded), self._settings
        signals = tuple(self._demand.entrances), tuple(self._demand.exits)
        timetable = BookedDay(
            date.min, booked, *signals, 0, settings.move_seconds, False, False, settings.width
        )
        turns = turns_of(booked)
        begun = {train for train, place in last.places.items() if place.begun} if last else set()
        places = {train: Place(own[0], train in begun) for train, own in turns.items()}
        stays = tuple(expected[stay] for stay in self._loaded)
        return Workday(timetable, 0, 0, stays, turns, places)

    def index_of(self, move: BookedMove) -> int:
        """That of its stay in the loaded day."""
        return self._loaded[move.stay]

    def _moves(self, own: Sequence[int]) -> Iterator[BookedMove]:
        for before, index in pairwise([-1, *own]):
            stay = self._stays[index]
            if stay.arrival is not None:
                kind: Kind = "shunt" if before in self._shunts else "arrival"
                yield BookedMove(stay.train, stay.arrival, kind, index)
            if stay.departure is not None and index not in self._shunts:
                yield BookedMove(stay.train, stay.departure, "departure", index)


def check_repeats(stays: Sequence[Stay], days: int) -> None:
    """Refuse a day that cannot follow itself, or too many of it."""
    daily = sum((stay.arrival is not None) + (stay.departure is not None) for stay in stays)
    if not daily:
        raise InputError("the demand has no arrival and no departure, so nothing would move")
    if daily * days > MAX_MOVES:
        raise InputError(f"{days:,} such days have more than the limit of {MAX_MOVES:,} moves")
    for train, indices in turns_of(stays).items() if days > 1 else ():
        own = [stays[index] for index in indices]
        times = [t for stay in own for t in (stay.arrival, stay.departure) if t is not None]
        if own[0].arrival is None and own[-1].departure is not None:
            cause = "it is there at the start but does not stay overnight"
        elif own[0].arrival is not None and own[-1].departure is None:
            cause = "it stays overnight but is not there at the start"
        elif times and times[-1] - times[0] >= DAY:
            cause = "its moves span 24 hours or more"
        else:
            continue
        raise InputError(f"{train}: {cause}, so the day cannot repeat; use --days 1")


def _repeated(first: Sequence[Stay], days: int) -> list[Stay]:
    """Day by day, each in the demand's order."""
    stays: list[Stay] = []
    nights: dict[str, int] = {}
    for day in range(days):
        last_night, nights = nights, nights.copy()
        for stay in first:
            arrival, departure = (
                None if time is None else time + day * DAY
                for time in (stay.arrival, stay.departure)
            )
            if day and arrival is None:
                night = last_night[stay.train]
                stays[night] = replace(stays[night], departure=departure, exit=stay.exit)
                continue
            if departure is None:
                nights[stay.train] = len(stays)
            stays.append(replace(stay, arrival=arrival, departure=departure))
    return stays
