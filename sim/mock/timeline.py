"""A timed day as the depot's indications show it.

`sim.days` decides when each move starts and which way it takes. Each leg is then worked out
within the time that it was given there.
"""

from dataclasses import dataclass, replace

from interlock import InputError, Yard
from interlock.planning import Stay
from interlock.trains.roads import roads_of
from interlock.trains.seen import SeenMove, asked_for
from interlock.trains.start import lined_up
from interlock.trains.ways import Way
from sim.days.disturbances import disturbances_for
from sim.days.repeating import RepeatedDays
from sim.days.run import DayRunner
from sim.days.scenario import Days
from sim.days.site import Site
from sim.mock.legs import LEG_SECONDS, LegRecorder, MockEvent


@dataclass(frozen=True)
class MockDay:
    yard: Yard
    events: list[MockEvent]
    """In order of time. Those of the first moment give every element's first state."""
    moves: list[SeenMove]
    """What really happened. Times are those of the events."""
    stays: list[Stay]
    """The demand, with the road of each train that is there at the start."""
    unserved: int
    """Moves for which the dispatcher never found a way."""


def mock_day(site: Site, days: int = 1) -> MockDay:
    """The site's demand, on time and without faults, as a first-free dispatcher works it."""
    lengths = {stay.train: stay.length for stay in site.demand.stays}
    for stay in (stay for stay in site.demand.stays if stay.length != lengths[stay.train]):
        raise InputError(f"{stay.train} has two lengths, and a mock train keeps one all day")
    settings = Days(days=days, late=0, faults_per_day=0, move_seconds=LEG_SECONDS)
    booked = RepeatedDays(site.demand, settings)
    recorder = LegRecorder(site, first=min(0, booked.moves[0].due - 1))
    calm = disturbances_for(settings, 0, booked.moves, ())
    runner = DayRunner(site, settings, booked, calm, "first-free")
    unserved = runner.finish().unserved

    legs = [
        (start + leg * LEG_SECONDS, number, leg, runner.units[move], way)
        for number, (start, move, way) in enumerate(runner.made, 1)
        for leg in range(len(way.legs))
    ]
    moves: dict[int, SeenMove] = {}
    for start, number, leg, train, way in sorted(legs, key=lambda each: each[:3]):
        passes, throws = recorder.run(start, train, way, leg)
        row = _as_logged(site.yard, way)
        move = moves.get(number) or SeenMove(number, passes, train, *row, 0, True, lengths[train])
        moves[number] = move._replace(throws=move.throws + throws)
    return MockDay(site.yard, recorder.events(), [*moves.values()], _placed(site), unserved)


def _as_logged(yard: Yard, way: Way) -> tuple[str, str, str | None]:
    """A move's `from`, `to` and `road`."""
    berths, first, last = roads_of(yard).berths, way.legs[0], way.legs[-1]
    start = first.routes[0].entry.id if way.origin is None else berths[way.origin].road.id
    if way.target is None:
        return start, last.routes[-1].exit, last.road.id if last.road else None
    road = berths[way.target].road
    return start, asked_for(yard.equipment.roads.get(start), road), road.id


def _placed(site: Site) -> list[Stay]:
    """Trains that start on one road are listed in the order in which they came in."""
    roads, stays = roads_of(site.yard), site.demand.stays
    first, placed = {stay.train: stay for stay in stays if stay.arrival is None}, []
    for road, line in roads.by_road(site.standing).items():
        own = [replace(first[train], road=road) for train in line]
        as_listed = roads.by_road(lined_up(site.yard, site.demand, own))[road]
        placed += own if as_listed == line else own[::-1]
    return [*placed, *(stay for stay in stays if stay.arrival is not None)]
