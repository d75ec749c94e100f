"""Where followed trains are in the terms of the model of trains: berths, signals and routes."""

from collections.abc import Iterator

from interlock.trains.following.scene import FollowedTrain, Scene
from interlock.trains.following.zones import Joint, Zone
from interlock.trains.roads import roads_of
from interlock.yard.routes import Route


def stands_in(train: FollowedTrain) -> Zone | None:
    """The road in which it has come to rest, until its rear has left it."""
    for zone in train.zones[:1] if train.gained else train.zones:
        if zone.road and (not train.gained or zone.id == train.start):
            return zone
    return None


def lines_in(scene: Scene, zone: Zone) -> dict[str, tuple[str, ...]]:
    """A road's trains by berth. On a divided road, the circuits say which berths are taken."""
    road, roads = zone.road, roads_of(scene.yard)
    trains = {t.name: t.length for t in scene.on[zone.index] if stands_in(t) is zone}
    if not (road and trains):
        return {}
    berths, shows = roads.berths_of(road), zone.mask & scene.occupied
    if len(berths) == 1:
        return {road.id: tuple(trains)}
    covering = [berth for berth in berths if shows and berth.circuits & shows == shows]
    parts = [
        berth
        for berth in berths
        if berth.circuits & shows
        and not any(o is not berth and o.circuits & berth.circuits == o.circuits for o in berths)
    ]
    if len(parts) == len(trains):
        return {berth.id: (name,) for berth, name in zip(parts, trains, strict=True)}
    if covering and (len(parts) == 1 or len(trains) == 1):
        return {min(covering, key=lambda berth: berth.length).id: tuple(trains)}
    return roads.spread(road, trains)


def signals_before(scene: Scene, train: FollowedTrain) -> tuple[str, ...]:
    """For a train outside the roads that has not begun a move, the signals that it may pass."""
    zone, entry = train.front, train.body[-1]
    if train.gained or train.has_left or zone.road or not zone.is_stop:
        return ()
    ahead = [way.joint.signal for way in entry.onward]
    signals = (signal for signal in ahead if signal and scene.yard.routes_from[signal])
    return tuple(dict.fromkeys(signal.id for signal in signals))


def route_under(scene: Scene, train: FollowedTrain, known: str | None) -> Route | None:
    """The route that leads from the last signal that it passed to where it is.

    The `known` route is kept while it may be right, as the points behind a train move again.
    """
    signal = scene.yard.equipment.signals.get(train.passed or "")
    if signal is None:
        return None
    routes = [r for r in scene.yard.routes_from[signal] if r.circuits & train.front.mask]
    ahead = sum({joint.zone.mask for joint in _onward(scene, train.body[-1]) if joint.zone})
    return min(
        routes,
        key=lambda route: (
            -(route.circuits & ahead).bit_count(),
            route.id != known,
            (route.own & scene.away).bit_count(),
        ),
        default=None,
    )


def _onward(scene: Scene, entry: Joint) -> Iterator[Joint]:
    for _ in scene.zones.all:
        if not (way := scene.way_on(entry)) or way.joint.signal:
            return
        yield (entry := way.joint)
