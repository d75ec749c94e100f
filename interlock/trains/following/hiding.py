"""Where a train may be when nothing shows it any more."""

from interlock.trains.following.logbook import Logbook
from interlock.trains.following.scene import FAR, FollowedTrain, Scene
from interlock.trains.following.zones import Joint

_MISSED_AT_ONCE = 1
"""Circuits in a row that a train is taken to have passed unseen, without waiting for it to show."""


def hiding_place(
    scene: Scene, log: Logbook, train: FollowedTrain, unwatched: int, time: float
) -> list[Joint]:
    """The joints to the nearest place that would not show it, if it must have gone on there."""
    entry, missed = train.body[-1], 0
    path: list[Joint] = []
    is_blip = not train.gained and scene.is_blip(train.front_at, time)
    if is_blip or entry is train.front.unplaced:
        return []
    # A signal at the mouth of an occupied road lets a train in with nothing more to show it.
    for joint in scene.ahead_of(entry, 1):
        if joint.signal and joint.zone and joint.zone.road and joint.zone.mask & scene.occupied:
            return [joint]
    if train.standing == "new" and not (train.gained or train.front.mask & unwatched):
        return []
    passed_signal = False
    while len(path) < FAR and (way := scene.way_on(entry)) and (zone := way.joint.zone):
        entry = way.joint
        if entry.signal and not (zone.mask & unwatched and train.front.mask & unwatched):
            break
        passed_signal |= bool(entry.signal)
        path.append(entry)
        is_lit, is_unwatched = zone.mask & scene.occupied, zone.mask & unwatched
        if is_lit or (zone.is_stop and (zone.is_edge or zone.mask & scene.blind)):
            if not (is_lit or is_unwatched) and missed:
                break
            if passed_signal:
                log.unsure("assumed", zone.id, train, time, of_place=True)
            return path
        if not is_unwatched:
            if zone.is_stop:
                return [] if missed else path
            if (missed := missed + 1) > _MISSED_AT_ONCE:
                break
    return []
