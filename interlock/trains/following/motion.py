"""What it means when a zone becomes occupied or clear.

The order of the changes decides where a train is. Times only settle close calls, so a day can be
fed in faster than it happened.
"""

from math import inf

from interlock.trains.following import causes
from interlock.trains.following.bodies import Bodies
from interlock.trains.following.causes import Explanation, causes_of
from interlock.trains.following.logbook import Logbook
from interlock.trains.following.scene import PATIENCE_SECONDS, FollowedTrain, Scene
from interlock.trains.following.zones import Joint, Zone


class Motion:
    def __init__(self, scene: Scene, log: Logbook, bodies: Bodies) -> None:
        self._scene, self._log, self._bodies = scene, log, bodies

    def occupied(self, zone: Zone, time: float) -> None:
        scene, bodies = self._scene, self._bodies
        if line := scene.on[zone.index]:
            self._occupied_again(zone, line, time)
            return
        found = [one for one in causes_of(scene, zone, time) if self._may_be(one, zone)]
        if found:
            self.apply(found, time)
        else:
            bodies.appear(zone.unplaced, time, "new" if self._has_begun(zone) else "found")

    def apply(self, found: list[Explanation], time: float) -> None:
        """Believe the first of these causes."""
        scene, bodies = self._scene, self._bodies
        cost, train, joints, at_front = found[0]
        zone = joints[-1].zone
        assert zone
        if train is None:
            train, joints = bodies.appear(joints[0], time), joints[1:]
            train.left_behind = cost == causes.ENDS_A_DROPOUT and not train.body[0].is_entrance
        elif not at_front:
            is_brief = scene.is_dropout(train.cleared, zone, time)
            if is_brief or (train.body[1:] and not train.backed and not joints[1:]):
                bodies.gain_rear(train, joints, time)
                train.backed = not is_brief
                return
            bodies.turn(train)
        for joint in joints:
            bodies.gain(train, joint, time)
        was_hidden, train.leapt = train.hidden, train.leapt or len(joints) > 1
        bodies.shown(train, zone)
        if was_hidden and joints:
            train.unshown &= ~train.zones[0].mask
            bodies.release(train, len(train.body) - 1, time)
        if joints:
            bodies.run_into_occupied(train, time)
        if cost >= causes.AGAINST_POINTS and scene.runs_against_points(train):
            self._log.unsure("against_points", zone.id, train, time)
        if cost > causes.ENDS_A_DROPOUT and found[1:] and found[1].cost - cost < causes.TOO_CLOSE:
            train.rival = (found[1].train or train).name

    def cleared(self, zone: Zone, time: float, unwatched: int = 0) -> None:
        line = self._scene.on[zone.index]
        for train in tuple(line):
            train.cleared[zone] = train.cleared_at = time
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
                    log.doubt_departures(zone)
                    train.standing = "known" if zone.road else train.standing
            elif train.onward:
                bodies.take_onward(train, at)
            elif is_train and zone.is_stop and not train.has_left:
                code = "assumed" if train.unshown else "missing"
                log.unsure(code, zone.id, train, at, of_place=True)
                if not train.unshown:
                    log.doubt_departures(zone)
                    bodies.take_out_of_road(train)
            else:
                if zone.road:
                    log.doubt("missing", zone.id, train, at)
                bodies.lose(train, at)
        bodies.due = min((train.due for train in scene.trains.values()), default=inf)

    def _has_begun(self, zone: Zone) -> bool:
        """Until a move is seen, a train that shows on a road is taken to have been there."""
        return bool(self._log.last_move) or not zone.road

    def _may_be(self, cause: Explanation, zone: Zone) -> bool:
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
        is_news = all(train.hidden or train.unshown & zone.mask for train in line)
        found = causes_of(scene, zone, time) if is_news else []
        found = [one for one in found if one.cost == causes.RUNS_ON and one.train not in line]
        newcomer = found[0].train if found else None
        if newcomer and zone.road:
            for train in [one for one in line if one.hidden and one.cleared_at < newcomer.set_off]:
                self._log.unsure("which_train", zone.id, newcomer, time)
                if train.unshown:
                    self._log.unsure("assumed", zone.id, train, time, of_place=True)
                else:
                    bodies.lose(train, time)
        for train in () if newcomer and not zone.road else line:
            bodies.shown(train, zone)
            if train.doubt_code in ("missing", "assumed") and is_news and not newcomer:
                train.sure, train.may_be_elsewhere, train.doubt_code = True, False, None
                self._log.confirm(train)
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
            if train.hidden and zone.road and not train.gained and train.name in scene.trains:
                self._look_for(train, time)
        elif train.backed:
            bodies.turn(train)
            bodies.release(train, len(zones) - 1 - behind[-1], time)
        elif behind == [0] and self._may_have_gone_on(train, zone, time):
            bodies.vanish(train, time, unwatched)
        else:
            is_odd = scene.real_time and not scene.is_blip(train.front_at, time)
            bodies.retreat(train, behind[-1] + 1)
            if is_odd and zones[0].road and not train.gained:  # Something else was there.
                bodies.look_again(train, time + PATIENCE_SECONDS)

    def _look_for(self, train: FollowedTrain, time: float) -> None:
        """It has gone from its road. What has just shown a little way off may be this train."""
        scene, road = self._scene, train.front
        assert road.road
        has_just_come = scene.real_time and time - train.front_at < 2 * PATIENCE_SECONDS
        if has_just_come and road.road.circuits[1:] and train.move and not train.went_back:
            train.unshown = road.mask  # It has drawn up onto a circuit that misses it.
            return
        for exit_ in _signalled_exits(road):
            for zone in (joint.zone for joint in (exit_, *scene.ahead_of(exit_, 1))):
                if zone and len(line := scene.on[zone.index]) == 1:
                    [other] = line
                    is_fresh = time - other.front_at <= PATIENCE_SECONDS and not other.hidden
                    if (
                        is_fresh
                        and other.standing == "new"
                        and not (other.gained or other.is_named)
                    ):
                        found = [c for c in causes_of(scene, zone, time) if c.train is train]
                        if found and found[0].cost < causes.UNSIGNALLED:
                            scene.remove(other)
                            self.apply(found, other.front_at)
                            return

    def _may_have_gone_on(self, train: FollowedTrain, zone: Zone, time: float) -> bool:
        """The zone that it came from may show another train, and the next may be hiding it."""
        scene, origin = self._scene, train.zones[0]
        others = [other for other in scene.on[origin.index] if other is not train]
        if not (others or origin.is_edge or train.in_unknown_company):
            return False
        if scene.is_blip(train.front_at, time):
            return False
        if train.front is not zone or zone.is_edge:
            return True
        ahead = [joint.zone for joint in scene.ahead_of(train.body[-1], 1) if joint.zone]
        if not (ahead and ahead[0].is_stop):
            return False
        if others:
            train.rival = others[0].name
        return True


def _signalled_exits(zone: Zone) -> list[Joint]:
    return [entry.back for entry in zone.entries if entry.back.signal]
