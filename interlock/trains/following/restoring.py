"""Finding the trains again when circuits come back into view. They tell of one moment."""

from interlock.trains.following import causes
from interlock.trains.following.bodies import Bodies
from interlock.trains.following.causes import Explanation, causes_of
from interlock.trains.following.logbook import Logbook
from interlock.trains.following.motion import Motion
from interlock.trains.following.scene import FAR, Scene
from interlock.trains.following.zones import Zone

MOVE_SECONDS = 120
"""A whole move may be missed in an outage of this length."""


def restore(
    scene: Scene, log: Logbook, bodies: Bodies, motion: Motion, circuits: int, time: float
) -> None:
    """Take in these circuits, which could not be read until now."""
    zones = [zone for zone in scene.zones.all if zone.mask & circuits]
    is_start = not (log.last_move or any(train.gained for train in scene.trains.values()))
    unexplained = []
    for zone in (zone for zone in zones if zone.mask & scene.occupied):
        for train in scene.on[zone.index]:
            bodies.shown(train, zone)
        if not scene.on[zone.index]:
            unexplained.append(zone)
    while unexplained := [zone for zone in unexplained if not scene.on[zone.index]]:
        explained = [found for zone in unexplained if (found := _causes(scene, zone, circuits))]
        if explained:
            motion.apply(min(explained, key=lambda found: found[0].cost), time)
        else:
            zone = max(unexplained, key=lambda zone: (bool(zone.road), zone.is_stop))
            bodies.appear(zone.unplaced, time, "found" if is_start else "new")
    for train in list(scene.trains.values()):
        train.unshown &= ~circuits
        for zone in train.zones:
            is_clear = zone.mask & circuits and not zone.mask & (scene.occupied | scene.blind)
            if is_clear and train in scene.on[zone.index] and not train.hidden:
                motion.cleared(zone, time, circuits)
        if train.hidden and train.name in scene.trains and train.front.mask & circuits:
            train.hidden = False
            bodies.vanish(train, time, circuits)


def doubt_roads_beyond(scene: Scene, log: Logbook, points: int, time: float) -> None:
    """These points moved while nothing was seen, so trains may have used the roads beyond."""
    moved_on = {scene.zones.of.get(p.circuit) for p in scene.yard.equipment.points_in(points)}
    for entry in (entry for zone in moved_on if zone for entry in zone.entries):
        for joint in scene.ahead_of(entry, FAR)[-1:]:
            if (zone := joint.zone) and zone.road:
                for train in scene.on[zone.index]:
                    log.unsure("unwatched", zone.id, train, time, of_place=True)


def _causes(scene: Scene, zone: Zone, circuits: int) -> list[Explanation]:
    """Only a train that is beside the zone, or may have left its place, can have come there."""

    def may_be(cause: Explanation) -> bool:
        train, is_beside = cause.train, len(cause.joints) == 1
        if train is None:
            return False
        if is_beside and not (zone.is_stop and train.front.is_stop and not train.gained):
            return True
        is_standing = train.front.road and not train.gained
        is_blind = any(one.mask & scene.blind for one in train.zones)
        return not scene.shows(train) and not (is_standing and is_blind)

    found = causes_of(scene, zone, 0, circuits)
    return [cause for cause in found if cause.cost < causes.TOO_MUCH and may_be(cause)]
