"""A follower's beliefs as plain values, so that a service can journal them and go on later.

Values that are as in a new train are left out, and names that are not known are passed over. So
what one release has stored is read by the next.
"""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from math import inf
from operator import attrgetter
from typing import Any

from interlock.trains.following.follower import Follower
from interlock.trains.following.scene import PATIENCE_SECONDS, FollowedTrain, Scene
from interlock.trains.following.zones import Zone
from interlock.trains.seen import SeenMove
from interlock.trains.whereabouts import Sighting

_NOT_PLAIN = ("name", "length", "body", "onward", "cleared", "unshown", "move")
_PLAIN = {
    each.name: each.default
    for each in fields(FollowedTrain)
    if each.name not in _NOT_PLAIN and each.default is not MISSING
}
_plain_values = attrgetter(*_PLAIN)


def fingerprint(train: FollowedTrain) -> object:
    """Equal before and after a change that has not concerned this train."""
    return _plain_values(train), *train.body, train.unshown, train.move, train.length


def sighting_of(train: FollowedTrain) -> Sighting:
    values = zip(_PLAIN.items(), _plain_values(train), strict=True)
    sighting: dict[str, Any] = {name: value for (name, usual), value in values if value != usual}
    sighting |= {
        "body": [joint.id for joint in train.body],
        "onward": [joint.id for joint in train.onward],
        "cleared": _times(train.cleared, train.cleared_at),
        "unshown": [zone.unplaced.id for zone in train.zones if zone.mask & train.unshown],
        "move": train.move and list(train.move),
    }
    return {name: value for name, value in sighting.items() if name in _PLAIN or value}


def train_of(scene: Scene, name: str, sighting: Sighting) -> FollowedTrain | None:
    """None if the yard no longer has the place where it was."""
    joints = scene.zones.joints
    if not joints.keys() >= {*sighting["body"], *sighting.get("onward", ())}:
        return None
    train = FollowedTrain(name, [joints[id_] for id_ in sighting["body"]])
    for key in sighting.keys() & _PLAIN:
        setattr(train, key, sighting[key])
    if not all(joint.zone for joint in train.body):
        return None
    train.onward = tuple(joints[id_] for id_ in sighting.get("onward", ()))
    train.cleared = _zones(scene, sighting.get("cleared", {}))
    train.unshown = sum(
        zone.mask for zone in _zones(scene, dict.fromkeys(sighting.get("unshown", ()), 0))
    )
    train.move = SeenMove(*sighting["move"]) if "move" in sighting else None
    return train


def memory_of(follower: Follower) -> dict[str, Any]:
    """What it knows that is no one train's."""
    scene, log = follower.scene, follower.log
    ids = scene.yard.equipment.point_ids
    return {
        "last_made_up": follower.naming.last_made_up,
        "last_move": log.last_move,
        "real_time": scene.real_time,
        "left_at": _times(scene.left_at, max(scene.left_at.values(), default=0)),
        "thrown": {ids[index]: count for index, count in log.thrown.items()},
        **{f"left {road}": list(map(list, moves)) for road, moves in log.departures.items()},
    }


def recall(follower: Follower, memory: Mapping[str, Any]) -> None:
    """Call it once the trains are in the scene."""
    scene, log = follower.scene, follower.log
    follower.naming.last_made_up = memory.get("last_made_up", 0)
    log.last_move = memory.get("last_move", 0)
    scene.real_time = memory.get("real_time", True)
    scene.left_at = _zones(scene, memory.get("left_at", {}))
    for id_, count in memory.get("thrown", {}).items():
        if point := scene.yard.equipment.points.get(id_):
            log.thrown[point.index] = count
            log.thrown_mask |= point.mask
    for key, moves in memory.items():
        if key.startswith("left "):
            log.departures[key.removeprefix("left ")] = [SeenMove(*move) for move in moves]
    trains = scene.trains.values()
    times = [*scene.left_at.values(), *(max(t.front_at, t.cleared_at) for t in trains)]
    follower.last_seen = max(times, default=inf)
    follower.bodies.due = min((train.due for train in trains), default=inf)


def _times(zones: Mapping[Zone, float], latest: float) -> dict[str, float]:
    return {zone.unplaced.id: at for zone, at in zones.items() if at >= latest - PATIENCE_SECONDS}


def _zones(scene: Scene, times: Mapping[str, float]) -> dict[Zone, float]:
    found = ((scene.zones.joints.get(id_), at) for id_, at in times.items())
    return {joint.zone: at for joint, at in found if joint and joint.zone}
