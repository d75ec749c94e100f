"""The usual changes, taken in without weighing other causes. Nearly every report is one of them.

This only saves time: `Motion` comes to the same belief, and a test holds the two together.
"""

from math import inf

from interlock.trains.following.bodies import Bodies
from interlock.trains.following.causes import is_set
from interlock.trains.following.logbook import Logbook
from interlock.trains.following.motion import Motion
from interlock.trains.following.scene import FollowedTrain, Scene
from interlock.trains.following.zones import Joint, Zone


class UsualMotion(Motion):
    def __init__(self, scene: Scene, log: Logbook, bodies: Bodies) -> None:
        super().__init__(scene, log, bodies)
        self._on = scene.on

    def occupied(self, zone: Zone, time: float) -> None:
        """A train runs on to the next zone; or, with no other about, sets off or comes in."""
        on = self._on
        if not on[zone.index]:
            for entry, behind in zone.approaches:
                if line := on[behind]:
                    train = line[-entry.back.end]
                    if self._has_come(train, entry, zone, time):
                        return
            if zone.entrance and self._is_quiet(zone, None, time):
                self._bodies.appear(zone.entrance, time)
                return
        super().occupied(zone, time)

    def cleared(self, zone: Zone, time: float, unwatched: int = 0) -> None:
        """The rear of the only train there moves on, or that train leaves the yard."""
        line = self._on[zone.index]
        if len(line) == 1:
            train = line[0]
            body = train.body
            if len(body) == 1:
                if train.has_left:
                    train.cleared[zone] = train.cleared_at = time
                    self._bodies.depart(train, time)
                    return
            elif body[0].zone is zone and not train.unshown:
                ahead = body[1].zone
                if ahead and ahead.mask & self._scene.occupied:
                    train.cleared[zone] = train.cleared_at = time
                    train.rival, train.backed, train.standing = None, False, "known"
                    del body[0], line[0]
                    if ahead.is_stop and len(body) == 1:
                        self._bodies.settle(train, time)
                    return
        super().cleared(zone, time, unwatched)

    def _has_come(self, train: FollowedTrain, entry: Joint, zone: Zone, time: float) -> bool:
        scene, away = self._scene, self._scene.away
        for needs, joint, _ in train.body[-1].onward:
            if joint is entry and not needs & away:
                break
        else:
            return False
        if train.hidden or not (way := scene.way_on(entry)):
            return False
        if entry.signal or not train.gained:
            behind = train.front
            is_free = entry.signal and not train.body[1:] and behind.is_stop and not zone.road
            if not (is_free and self._is_quiet(zone, behind, time)):
                return False
            self._log.crossed(train, entry, time)
        elif entry.behind and entry.behind.road:
            return False
        train.gained += 1
        train.passing, train.front_at = train.front_at, time
        train.backed, train.went_back, train.due = False, False, inf
        train.body.append(entry)
        self._on[zone.index].append(train)
        if way.points & self._log.thrown_mask:
            self._log.claim(train, way.points)
        if (ahead := way.joint.zone) and ahead.mask & scene.occupied:
            self._bodies.run_into_occupied(train, time)
        return True

    def _is_quiet(self, zone: Zone, own: Zone | None, time: float) -> bool:
        """Whether no other train is near enough to have come here, seen or unseen."""
        scene = self._scene
        in_use = scene.occupied & ~own.mask if own else scene.occupied
        if (in_use | scene.blind) & zone.surroundings or self._bodies.due < inf:
            return False
        for entry, behind in zone.approaches:
            if self._on[behind] and entry.behind is not own and is_set(scene, entry):
                return False
        return not scene.is_dropout(scene.left_at, zone, time)
