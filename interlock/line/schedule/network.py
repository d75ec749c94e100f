"""A timetable compiled for the solvers.

Running times are fixed, so the only unknowns are when each train enters each section. Such a
passage is a *run*, and a schedule is a list of entry times, one for each run.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from interlock.line.model import Call, LineTrain, Timetable

Times = Sequence[int]


class Hold(NamedTuple):
    """A headway to keep: run `waits` starts at least `gap` after run `goes`."""

    goes: int
    waits: int
    gap: int

    def wait(self, times: Times) -> int:
        """How much later this makes the waiting run. Above 0 if `times` break the hold."""
        return times[self.goes] + self.gap - times[self.waits]


@dataclass(frozen=True, slots=True)
class SectionRun:
    train: int
    section: int
    outbound: bool
    duration: int
    dwell: int | None
    """The least dwell that follows it. None at the destination."""
    due: int
    """The start that brings it in on time."""
    weight: float
    """What a second of lateness at its end costs."""


class Stand(NamedTuple):
    """A train on a station track, from `times[enters] + after` to `times[leaves] + until`."""

    enters: int
    after: int
    leaves: int
    until: int

    def before(self, other: "Stand") -> Hold:
        return Hold(self.leaves, other.enters, self.until - other.after)


@dataclass(frozen=True, slots=True)
class Tracks:
    """Tracks at a station, and the trains that need one of them."""

    station: int
    count: int
    stands: list[Stand]
    main_line_only: bool = False


class Network:
    def __init__(self, timetable: Timetable, *, all_stops: bool = False) -> None:
        self.timetable = timetable
        self.all_stops = all_stops
        self.runs: list[SectionRun] = []
        self.earliest: list[int] = []
        """The schedule if no train stood in another's way."""
        self.of_train: list[range] = []
        for number, train in enumerate(timetable.trains):
            self._add(number, train)
        self.in_section: list[list[int]] = [[] for _ in timetable.line.sections]
        for index, run in enumerate(self.runs):
            self.in_section[run.section].append(index)
        self.tracks = [
            tracks
            for station in range(len(timetable.line.stations))
            for tracks in self._tracks_at(station)
            if len(tracks.stands) > tracks.count
        ]

    def hold(self, goes: int, waits: int) -> Hold | None:
        """What it takes for two runs to use their section in this order, if they meet at all."""
        first, second = self.runs[goes], self.runs[waits]
        section = self.timetable.line.sections[first.section]
        if first.outbound == second.outbound:
            catching_up = first.duration - second.duration + section.headways.exit
            return Hold(goes, waits, max(section.headways.entry, catching_up))
        if section.double:
            return None
        return Hold(goes, waits, first.duration + section.headways.crossing)

    def reach(self, goes: int) -> int:
        """No hold behind this run has a longer gap."""
        run = self.runs[goes]
        headways = self.timetable.line.sections[run.section].headways
        return max(headways.entry, run.duration + max(headways.crossing, headways.exit))

    def cost(self, times: Times) -> float:
        """Weighted lateness, in seconds."""
        return sum(run.weight * (t - run.due) for run, t in zip(self.runs, times, strict=True))

    def lateness(self, times: Times) -> list[int]:
        """Of each train at its destination."""
        return [times[runs[-1]] - self.runs[runs[-1]].due for runs in self.of_train]

    def timetable_at(self, times: Times) -> Timetable:
        trains = []
        for train, runs in zip(self.timetable.trains, self.of_train, strict=True):
            departures = [times[i] for i in runs]
            arrivals = [times[i] + self.runs[i].duration for i in runs]
            stations = (call.station for call in train.calls)
            calls = map(Call, stations, departures[:1] + arrivals, departures + arrivals[-1:])
            trains.append(replace(train, calls=tuple(calls)))
        return replace(self.timetable, trains=tuple(trains))

    def _add(self, number: int, train: LineTrain) -> None:
        first, late = len(self.runs), 0
        for start, end in pairwise(train.calls):
            late = max(late, start.reported_delay)
            dwell = None if end is train.calls[-1] else end.departure - end.arrival
            counts = dwell is None or (self.all_stops and dwell > 0)
            self.earliest.append(start.departure + late)
            self.runs.append(
                SectionRun(
                    train=number,
                    section=min(start.station, end.station),
                    outbound=train.outbound,
                    duration=end.arrival - start.departure,
                    dwell=dwell,
                    due=start.departure,
                    weight=train.weight if counts else 0,
                )
            )
        self.of_train.append(range(first, len(self.runs)))

    def _tracks_at(self, index: int) -> list[Tracks]:
        line = self.timetable.line
        station = line.stations[index]
        here = [
            (train, self._stand(runs, position))
            for train, runs in zip(self.timetable.trains, self.of_train, strict=True)
            for position, call in enumerate(train.calls)
            if call.station == index
        ]
        found = [Tracks(index, station.tracks, [s for _, s in here])] if station.tracks else []
        # Trains too long for the loop share the main line, which on double track is one each way.
        double = all(s.double for s in line.sections[max(index - 1, 0) : index + 1])
        for ways in ([True], [False]) if double else ([True, False],):
            long = [
                s for t, s in here if t.outbound in ways and not station.takes_in_loop(t.length)
            ]
            found.append(Tracks(index, 1, long, main_line_only=True))
        return found

    def _stand(self, runs: range, position: int) -> Stand:
        """A train waits clear of the line before its first run, and leaves it after its last."""
        clear = self.timetable.track_headway
        if position == 0:
            return Stand(runs[0], 0, runs[0], clear)
        into = runs[position - 1]
        duration = self.runs[into].duration
        if position == len(runs):
            return Stand(into, duration, into, duration + clear)
        return Stand(into, duration, into + 1, clear)
