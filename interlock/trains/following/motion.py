"""What it means when a zone becomes occupied or clear.

The order of the changes decides where a train is. Times only settle close calls, so a day can be
fed in faster than it happened.
"""

from math import inf

from interlock.trains.following import causes
from interlock.trains.following.bodies import PATIENCE_SECONDS, Bodies
from interlock.trains.following.causes import Cause, causes_of, is_dropout
from interlock.trains.following.logbook import Logbook
from interlock.trains.following.scene import FollowedTrain, Scene
from interlock.trains.following.zones import Zone

_BLIP_SECONDS = 3
"""No train passes over a circuit in less."""


class Motion:
    def __init__(self, scene: Scene, log: Logbook, bodies: Bodies) -> None:
        self._scene, self._log, self._bodies = scene, log, bodies

    def occupied(self, zone: Zone, time: float) -> None:
        scene, bodies = self._scene, self._bodies
        if line := scene.on[zone.index]:
            self._occupied_again(zone, line, time)
            return
        for entry in zone.entries:  # Most often a train simply runs on.
            if not entry.signal and entry.behind and (line := scene.on[entry.behind.index]):
                train = line[-1 if entry.back.end else 0]
                way = scene.way_on(train.body[-1]) if train.gained else None
                if way and way.joint is entry and not train.hidden and scene.way_on(entry):
                    bodies.gain(train, entry, time)
                    train.unshown &= ~zone.mask
                    bodies.run_into_occupied(train, time)
                    return
        found = [one for one in causes_of(scene, zone, time) if self._may_be(one, zone)]
        if found:
            self.apply(found, time)
        else:
            bodies.appear(zone.unplaced, time, "new" if self._has_begun(zone) else "found")

    def apply(self, found: list[Cause], time: float) -> None:
        """Believe the first of these causes."""
        scene, bodies = self._scene, self._bodies
        cost, train, joints, at_front = found[0]
        zone = joints[-1].zone
        assert zone
        if train is None:
            train, joints = bodies.appear(joints[0], time), joints[1:]
        elif not at_front:
            is_brief = is_dropout(scene, train, zone, time)
            if is_brief or (train.body[1:] and not train.backed and not joints[1:]):
                bodies.gain_rear(train, joints, time)
                return
            bodies.turn(train)
        for joint in joints:
            bodies.gain(train, joint, time)
        bodies.shown(train, zone)
        if joints:
            bodies.run_into_occupied(train, time)
        if cost >= causes.AGAINST_POINTS and scene.runs_against_points(train):
            self._log.unsure("against_points", zone.id, train, time)
        if cost > causes.ENDS_A_DROPOUT and found[1:] and found[1].cost - cost < causes.TOO_CLOSE:
            train.rival = (found[1].train or train).name

    def cleared(self, zone: Zone, time: float, unwatched: int = 0) -> None:
        line = self._scene.on[zone.index]
        for train in tuple(line):
            train.cleared, train.cleared_at = zone, time
            body = train.body
            if body[0].zone is zone and len(body) > 1:  # Most often its rear simply moves on.
                ahead = body[1].zone
                if ahead and ahead.mask & self._scene.occupied & ~train.unshown:
                    train.rival = None
                    self._bodies.release(train, 1, time)
                    continue
            if train in line:
                self._cleared_under(train, zone, time, unwatched)

    def look_again(self, time: float) -> None:
        """Raise the doubts that have lasted."""
        scene, bodies, log = self._scene, self._bodies, self._log
        for train in [train for train in scene.trains.values() if train.due <= time]:
            at, train.due, zone = train.due, inf, train.front
            if train.name not in scene.trains or zone.mask & scene.blind:
                continue
            is_train = train.standing == "known" or train.is_named
            if not train.hidden:
                code = "left_behind" if train.left_behind else "unexplained"
                if is_train:
                    log.unsure("which_train", zone.id, train, at, of_place=True)
                elif not zone.is_edge:
                    log.unsure(code, zone.id, train, at, of_place=True)
                    train.standing = "known" if zone.road else train.standing
            elif is_train and zone.is_stop and not train.has_left:
                code = "assumed" if train.unshown else "missing"
                log.unsure(code, zone.id, train, at, of_place=True)
            else:
                if zone.road:
                    log.doubt("missing", zone.id, train, at)
                bodies.lose(train, at)
        bodies.due = min((train.due for train in scene.trains.values()), default=inf)

    def _has_begun(self, zone: Zone) -> bool:
        """Until a move is seen, a train that shows on a road is taken to have been there."""
        return bool(self._log.last_move) or not zone.road

    def _may_be(self, cause: Cause, zone: Zone) -> bool:
        """A train is not taken to reach a road unseen all the way from outside, or from another."""
        if not zone.road:
            return True
        train = cause.train
        if train is None:
            return len(cause.joints) < 3
        is_standing = train.front.road and not train.gained and not train.hidden
        return not is_standing or (len(cause.joints) == 1 and self._has_begun(zone))

    def _occupied_again(self, zone: Zone, line: list[FollowedTrain], time: float) -> None:
        """It shows the trains that are taken to be on it, unless another is just coming."""
        scene, bodies = self._scene, self._bodies
        found = causes_of(scene, zone, time) if all(train.hidden for train in line) else []
        found = [one for one in found if one.cost == causes.RUNS_ON and one.train not in line]
        newcomer = found[0].train if found else None
        if newcomer and zone.road:
            for train in [train for train in line if train.cleared_at < newcomer.set_off]:
                self._log.unsure("which_train", zone.id, newcomer, time)
                if train.unshown:
                    self._log.unsure("assumed", zone.id, train, time, of_place=True)
                else:
                    bodies.lose(train, time)
        for train in () if newcomer and not zone.road else line:
            bodies.shown(train, zone)
        if newcomer:
            self.apply(found[:1], time)

    def _cleared_under(self, train: FollowedTrain, zone: Zone, time: float, unwatched: int) -> None:
        scene, bodies, zones = self._scene, self._bodies, train.zones
        at = zones.index(zone)
        lit = [index for index, one in enumerate(zones) if one.mask & scene.occupied]
        behind = [index for index in lit if index < at]
        if ahead := [i for i in lit if i > at and not zones[i].mask & train.unshown]:
            train.rival = train.rival if behind else None
            bodies.release(train, min(ahead[0], next(i for i in lit if i > at)), time)
        elif not behind:
            train.rival = None
            if train.backed and train.body[1:]:
                bodies.turn(train)
            bodies.vanish(train, time, unwatched)
        elif train.backed:
            bodies.turn(train)
            bodies.release(train, len(zones) - 1 - behind[-1], time)
        elif behind == [0] and self._may_have_gone_on(train, zone, time):
            bodies.vanish(train, time, unwatched)
        else:
            lasted = time - train.front_at
            bodies.retreat(train, behind[-1] + 1)
            if not train.gained and zones[0].road and scene.real_time and lasted >= _BLIP_SECONDS:
                bodies.look_again(train, time + PATIENCE_SECONDS)

    def _may_have_gone_on(self, train: FollowedTrain, zone: Zone, time: float) -> bool:
        """The zone that it came from may show another train, and the next may be hiding it."""
        scene, origin = self._scene, train.zones[0]
        others = [other for other in scene.on[origin.index] if other is not train]
        if not (others or origin.is_edge or train.in_unknown_company):
            return False
        if scene.real_time and time - train.front_at < _BLIP_SECONDS:
            return False
        if train.front is not zone:
            return True
        ahead = [joint.zone for joint in scene.ahead_of(train.body[-1], 1) if joint.zone]
        if not (ahead and ahead[0].is_stop):
            return False
        if others:
            train.rival = others[0].name
        return True
