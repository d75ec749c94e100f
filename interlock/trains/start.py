"""Where the trains stand that a demand has on named roads at the start."""

from collections import defaultdict
from collections.abc import Iterable

from interlock.trains.demand import Demand, Stay, signals_named
from interlock.trains.listing import sound_lister
from interlock.trains.moves import MoveRequest
from interlock.trains.roads import roads_of
from interlock.yard.equipment import Road
from interlock.yard.yard import Yard


def lined_up(yard: Yard, demand: Demand, stays: Iterable[Stay]) -> dict[str, tuple[str, ...]]:
    """The trains in each berth, if these came in one after another by the plainest way."""
    roads = roads_of(yard)
    on_road: defaultdict[Road, list[Stay]] = defaultdict(list)
    for stay in stays:
        road = roads.named(stay.road or "")
        request = MoveRequest(signals_named(yard, demand.entrances_of(stay)), (road,))
        ways = sound_lister(yard).listing(request).ways
        end = min(ways, key=lambda way: len(way.crosses)).enters_by if ways else 1
        on_road[road].insert(end * len(on_road[road]), stay)
    return {
        berth: line
        for road, own in on_road.items()
        for berth, line in roads.spread(road, {stay.train: stay.length for stay in own}).items()
    }
