"""The journal's events about followed trains, and what each does to the trains and the day."""

import json
from dataclasses import replace
from typing import Any

from interlock.locking.state import Event
from interlock.service.day.changes import heard_of, outdated
from interlock.service.day.units import set_off
from interlock.service.day.watched import after_arrival, after_leaving, after_route
from interlock.service.day.workday import Workday
from interlock.trains.seen import MOVE_SEEN
from interlock.trains.whereabouts import Whereabouts
from interlock.yard.yard import Yard

KINDS = frozenset(
    {"train_sighted", "road_sighted", "field_followed", "throw_counted", MOVE_SEEN}
    | {"train_set_off", "train_arrived", "train_left", "train_dropped"}
)


def after_sighting(
    trains: Whereabouts, day: Workday | None, event: Event, time: float, yard: Yard
) -> tuple[Whereabouts, Workday | None]:
    details: tuple[Any, ...] = event.details
    subject, memory = event.subject, trains.memory
    match event.kind:
        case "train_sighted":
            sighting = _changed(trains.sightings.get(subject, {}), details[0])
            return trains.sighted(subject, sighting), day
        case "road_sighted":
            lines = trains.lines | {
                id_: tuple(line) for id_, line in json.loads(details[0]).items()
            }
            return replace(trains, lines={id_: line for id_, line in lines.items() if line}), day
        case "field_followed":
            return replace(trains, memory=_changed(memory, details[0])), day
        case "throw_counted":
            thrown = memory.get("thrown", {})
            thrown = thrown | {subject: thrown.get(subject, 0) + 1}
            return replace(trains, memory=memory | {"thrown": thrown}), day
        case "move_seen":
            number = max(int(subject), memory.get("last_move", 0))
            return replace(trains, memory=memory | {"last_move": number}), day
        case "train_left" | "train_dropped":
            trains = trains.without(subject)
    if day is None or event.kind == "train_dropped":
        return trains, day
    if subject not in day.places:
        return trains, outdated(day, "other_choice", subject)
    if event.kind == "train_set_off":
        day = set_off(day, subject, details[0], day.clock(time), trains, yard)
    return trains, _day_after(heard_of(day, subject), event, time, yard)


def _day_after(day: Workday, event: Event, time: float, yard: Yard) -> Workday:
    train = event.subject
    details: tuple[Any, ...] = event.details
    if event.kind == "train_set_off":
        if day.timetable.rehearsal and (due := day.due(train)) is not None:
            day = replace(day, midnight=min(day.midnight, time - due))
        change, subject = day.outdated or ("other_choice", train)
        return after_route(day, train, details[0]) or outdated(day, change, subject)
    was_unplaced = train in day.unplaced()
    if event.kind == "train_arrived":
        day = after_arrival(day, yard, train, *details)
    else:
        day = after_leaving(day, train, *details)
    return outdated(day, "corrected", train) if was_unplaced or day.failure else day


def _changed(values: dict[str, Any], changes: str) -> dict[str, Any]:
    return {name: v for name, v in (values | json.loads(changes)).items() if v is not None}
