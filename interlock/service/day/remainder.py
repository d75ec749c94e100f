"""Planning the rest of a day again: the question that its present state poses, and the answer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from interlock.errors import InputError
from interlock.planning import Demand, Effort, NoPlanError, Plan, Situation, Stay, plan_day
from interlock.service.day.progress import ahead
from interlock.service.day.workday import Failure, Workday
from interlock.service.record import YardRecord
from interlock.service.trains.following import strange_cars
from interlock.tables.times import DAY
from interlock.trains.roads import roads_of
from interlock.trains.whereabouts import Whereabouts
from interlock.yard.layout import Layout
from interlock.yard.yard import Yard

REPLAN_SECONDS = 2.0


class ReplanQuestion(NamedTuple):
    revision: int
    indices: tuple[int, ...]
    """For each of the day's stays in the demand, its index in the timetable."""
    layout: Layout
    demand: Demand
    effort: Effort
    situation: Situation
    previous: Plan | None
    wear_first: bool


def question_for(record: YardRecord, time: float, ages: Sequence[int]) -> ReplanQuestion:
    """Routes that are set count as run. A train that is not the day's stands where it is."""
    state, yard = record.state, record.state.yard
    trains, day = ahead(record.trains, record.day, yard)
    assert record.day
    assert day
    timetable, roads = day.timetable, roads_of(yard)
    stays = dict(sorted(pair for train in day.places for pair in _left_of(day, trains, train)))
    present = {stay.train for stay in stays.values() if stay.arrival is None}
    others = [
        Stay(
            train, None, None, trains.lengths[train] or roads.berths[roads.index[berth]].length or 1
        )
        for berth, line in trains.lines.items()
        for train in line
        if train not in present
    ]
    # A move that has to wait makes a live day late, not impossible.
    rest = [*_none_past(list(stays.values()), day.clock(time)), *others]
    demand = replace(timetable.demand, stays=rest, max_wait=DAY)
    is_leaving = {t for t in trains.waiting if t in day.places and day.is_leaving(t)}
    situation = replace(
        Situation.of(state, trains.lines),
        throws=tuple(ages),
        occupied=strange_cars(record),
        waiting={t: signals for t, signals in trains.waiting.items() if t not in is_leaving},
    )
    is_first = day.plan is None and day.failure is None
    seconds = timetable.seconds if is_first else min(timetable.seconds, REPLAN_SECONDS)
    effort = (
        Effort(None, timetable.width, False) if timetable.width else Effort(seconds, bound=False)
    )
    indices, revision = tuple(stays), record.day.revision
    return ReplanQuestion(
        revision, indices, yard.layout, demand, effort, situation, day.plan, timetable.wear_first
    )


def answer(yard: Yard, question: ReplanQuestion) -> Plan | Failure:
    _, _, _, demand, effort, situation, previous, wear_first = question
    try:
        return plan_day(
            yard, demand, effort, situation=situation, previous=previous, wear_first=wear_first
        )
    except NoPlanError as error:
        return Failure(error.time, error.trains, error.cause, error.proven)
    except InputError as error:
        return Failure(None, (), str(error), proven=False)


def _left_of(day: Workday, trains: Whereabouts, train: str) -> list[tuple[int, Stay]]:
    index, begun = day.places[train]
    if index is None:
        return []
    turns = day.turns[train]
    stays = [(stay, day.stays[stay]) for stay in turns[turns.index(index) :]]
    if train not in trains.waiting:
        return [(index, replace(stays[0][1], arrival=None)), *stays[1:]] if begun else stays
    if day.is_leaving(train):
        return stays[1:]
    (index, first), *later = stays[begun:]  # It is part of the way in, or through a shunt.
    return [(index, replace(first, entrance=trains.waiting[train][0])), *later]


def _none_past(stays: list[Stay], now: int) -> list[Stay]:
    """Times that have passed become now, a second apart, so that the moves keep their order."""
    times = {t for stay in stays for t in (stay.arrival, stay.departure) if t is not None}
    later: dict[int | None, int] = {}
    earliest = now
    for time in sorted(times):
        later[time] = max(time, earliest)
        earliest = later[time] + 1
    return [
        replace(stay, arrival=later.get(stay.arrival), departure=later.get(stay.departure))
        for stay in stays
    ]
