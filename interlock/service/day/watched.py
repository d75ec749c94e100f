"""What the moves of followed trains mean for the day and its plan."""

from dataclasses import replace

from interlock.ranking.candidates import candidates_between
from interlock.service.day.progress import reached, stay_on
from interlock.service.day.workday import Place, Workday
from interlock.trains.ways import chain_named
from interlock.yard.routes import Route
from interlock.yard.yard import Yard


def planned_road(day: Workday | None, train: str) -> str | None:
    """The road that the last plan gave a train for the stay to which it is next to move."""
    if day is None or train not in day.places or day.is_leaving(train):
        return None
    stay, begun = day.places[train]
    stay = day.shunt_after(stay) if begun and stay is not None else stay
    return None if stay is None else day.roads.get(stay)


def is_wrong_road(day: Workday | None, yard: Yard, train: str, route: Route) -> bool:
    """Whether a route leaves the planned way, for another road or away from the planned one."""
    if not (day and (road := planned_road(day, train))):
        return False
    move = day.move_for(train)
    if any(route in chain_named(yard, id_).routes for id_ in (move.candidates if move else ())):
        return False
    if route.road:
        return route.road.id != road and route.road.kind == yard.equipment.roads[road].kind
    if route.exit_signal is None or not yard.routes_from[route.exit_signal]:
        return False  # It goes there to reverse, or to leave.
    return candidates_between(yard, route.exit_signal, yard.equipment.roads[road]).listed == []


def after_route(day: Workday, train: str, route: str) -> Workday | None:
    """The day once a train is on a route, or None if its plan no longer holds.

    The depot may start moves in another order than planned, which the next plan allows for.
    """
    move = day.move_for(train)
    if move is None or move is not day.moves[0]:
        return None
    first = move.candidates[0]
    if first != route and not first.startswith(f"{route}+"):
        return None
    legs = (*filter(None, [first[len(route) + 1 :]]), *move.candidates[1:])
    rest = [replace(move, candidates=legs)] if legs else []
    return replace(day, revision=day.revision + 1, moves=(*rest, *day.moves[1:]))


def after_arrival(day: Workday, yard: Yard, train: str, road: str, time: float) -> Workday:
    """A train that is on its way out has not begun another stay by stopping in a road."""
    is_turning = day.is_leaving(train) or train in day.shunting
    if day.places[train].stay is None or (is_turning and not _stables(yard, road)):
        return day
    place = Place(stay_on(day, yard, train, yard.equipment.roads[road]), begun=True)
    return reached(day, train, place, day.clock(time), road)


def after_leaving(day: Workday, train: str, time: float) -> Workday:
    """One that only ran through is still to come, unless it stood in the yard at the start."""
    stay, begun = day.places[train]
    if stay is None or not (begun or day.stays[stay].arrival is None):
        return day
    return reached(day, train, Place(day.after(stay)), day.clock(time))


def _stables(yard: Yard, road: str) -> bool:
    return yard.equipment.roads[road].kind == "stabling"
