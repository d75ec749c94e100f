"""Moving one train over the zones: it appears, gains and loses zones, comes to rest, and goes."""

from collections.abc import Callable, Sequence
from math import inf

from interlock.trains.following.hiding import hiding_place
from interlock.trains.following.logbook import Logbook, longest_passage
from interlock.trains.following.naming import Naming
from interlock.trains.following.scene import (
    FAR,
    FOREVER,
    PATIENCE_SECONDS,
    FollowedTrain,
    Scene,
    Standing,
)
from interlock.trains.following.zones import Joint, Zone


class Bodies:
    def __init__(self, scene: Scene, log: Logbook, naming: Naming) -> None:
        self._scene, self._log, self._naming = scene, log, naming
        self.due = inf
        """No train is to be looked at again before this."""
        self.on_leaving: Callable[[FollowedTrain, float], None] | None = None

    def appear(self, entry: Joint, time: float, standing: Standing = "new") -> FollowedTrain:
        scene, zone = self._scene, entry.zone
        assert zone
        if zone.is_edge and entry is zone.unplaced:
            entry = next(j for j in zone.entries if j.behind is None and j.is_open)
        train = FollowedTrain(self._naming.made_up(), [entry], standing, front_at=time)
        train.in_unknown_company = standing == "found"
        scene.trains[train.name] = train
        scene.put(train, entry)
        if not zone.mask & scene.occupied:
            train.unshown, train.hidden = zone.mask & ~scene.blind, True
        if entry.is_entrance:
            self._naming.ask(train, entry.onward[0].joint.signal, time)
        elif standing == "new":
            self.look_again(train, time + PATIENCE_SECONDS)
        return train

    def look_again(self, train: FollowedTrain, time: float) -> None:
        train.due = time
        self.due = min(self.due, time)

    def shown(self, train: FollowedTrain, zone: Zone) -> None:
        if train.unshown & zone.mask and zone.is_stop and (zone.road or not train.gained):
            self._log.confirm(train)
        train.unshown &= ~zone.mask
        if zone is not train.body[0].zone:
            train.backed = False
        if train.hidden:
            train.hidden, train.onward = False, ()
            if train.standing != "new":
                train.due = inf

    def gain(self, train: FollowedTrain, joint: Joint, time: float) -> None:
        """Its front crosses a joint. The zone beyond counts as not having shown it yet."""
        scene, log, zone = self._scene, self._log, joint.zone
        assert zone
        if scene.on[zone.index] and not zone.road:
            self._displace(train, zone, time)
        road = joint.behind.road if joint.behind else None
        if road and train.gained and time - train.front_at > longest_passage(road):
            # It has stood there, though too long to clear the points behind it.
            log.arrived(train, train.front, train.front_at)
            train.through_until = -inf
        if joint.signal or road or not train.gained:
            log.crossed(train, joint, time)
        train.gained += 1
        train.went_back, train.onward = False, ()
        train.passing, train.front_at, train.backed, train.due = train.front_at, time, False, inf
        train.body.append(joint)
        train.unshown |= zone.mask & ~scene.blind
        scene.put(train, joint)
        if log.thrown_mask and (way := scene.way_on(joint)) and way.points & log.thrown_mask:
            log.claim(train, way.points)

    def gain_rear(self, train: FollowedTrain, joints: Sequence[Joint], time: float) -> None:
        """Zones behind it show it: it is setting back, or they had dropped out."""
        scene = self._scene
        train.set_off = train.set_off if train.gained else time
        for joint in joints:
            zone, way = joint.zone, scene.way_on(joint)
            assert zone
            train.body[:1] = way.joint.back if way else zone.unplaced, joint.back
            scene.put(train, joint)
        train.hidden, train.due = False, inf

    def turn(self, train: FollowedTrain) -> None:
        """It has set back. What it has gained at its rear is the start of that movement."""
        scene, log = self._scene, self._log
        if train.gained and scene.real_time and not any(zone.is_stop for zone in train.zones):
            log.unsure("set_back", train.front.id, train, train.front_at, of_place=True)
        scene.turn(train)
        for joint in train.body[1:]:
            log.crossed(train, joint, train.set_off)
            train.gained += 1
            if way := scene.way_on(joint):
                log.claim(train, way.points)

    def run_into_occupied(self, train: FollowedTrain, time: float) -> None:
        """A zone that is occupied already cannot show a train entering, so it is taken to."""
        scene, entry = self._scene, train.body[-1]
        while (
            (way := scene.way_on(entry))
            and not (entry := way.joint).signal
            and (zone := entry.zone)
            and zone.mask & scene.occupied
            and not train.front.road
            and train not in scene.on[zone.index]
        ):
            self.gain(train, entry, time)

    def release(self, train: FollowedTrain, count: int, time: float) -> None:
        """It has left its rearmost zones. Whatever still shows there is something else."""
        scene, behind = self._scene, train.body[:count]
        del train.body[:count]
        for joint in behind:
            zone = joint.zone
            assert zone
            line = scene.on[zone.index]
            line.remove(train)
            if zone.mask & scene.occupied:
                if not line:
                    self._leave_behind(train, joint, time)
            elif zone.mask & train.unshown and not zone.road and train.standing == "known":
                self._log.doubt("missed", zone.id, train, time)
                train.cleared[zone] = time
        train.unshown &= sum(zone.mask for zone in train.zones) if train.unshown else 0
        train.backed, train.standing = False, "known"
        if len(train.body) == 1:
            self.settle(train, time)

    def retreat(self, train: FollowedTrain, keep: int) -> None:
        """Its foremost zones no longer show it, while one behind them does."""
        for zone in train.zones[keep:]:
            self._scene.on[zone.index].remove(train)
            train.unshown &= ~zone.mask
            train.gained = max(train.gained - 1, 0)
        del train.body[keep:]
        train.front_at = min(train.front_at, max(train.passing, 0))
        if not train.gained:
            train.start, train.rival, train.went_back = None, None, True

    def settle(self, train: FollowedTrain, time: float) -> None:
        """It is on one zone. If that is a road or the yard's last, its move is over."""
        scene, zone = self._scene, train.front
        if not (train.gained and zone.is_stop):
            if zone.road and time < train.through_until + PATIENCE_SECONDS < FOREVER:
                self._log.time_passage(train, time)  # A dropout had made it seem to be in.
            return
        way = scene.way_on(train.body[0])
        is_out = zone.is_edge and way and way.joint.zone is None and way.joint.is_open
        if not (zone.road or is_out):
            return
        self._naming.ask_at_start(train, time)
        others = scene.on[zone.index].copy()
        others.remove(train)
        if zone.road:
            train.in_unknown_company = False
            if others:
                self._log.check_road(train, others, time)
            self._log.arrived(train, zone, time)
            return
        assert way
        self._log.left(train, way.joint, time)
        for other in others:
            if other.has_left:
                self.leave(other, time)

    def vanish(self, train: FollowedTrain, time: float, unwatched: int = 0) -> None:
        """Nothing shows it where it was. It is taken to be at the next place that may hide it."""
        scene, front = self._scene, train.front
        if train.has_left:
            self.depart(train, time)
            return
        if not (front.mask & scene.occupied or front.road or (train.hidden and front.is_stop)):
            for joint in hiding_place(scene, self._log, train, unwatched | scene.blind, time):
                self.gain(train, joint, time)
                train.unshown &= ~unwatched
                train.leapt = True
        train.hidden = not train.front.mask & scene.occupied
        train.unshown &= ~train.front.mask if train.front.mask & scene.occupied else -1
        if train.body[1:]:
            self.release(train, len(train.body) - 1, time)
        if not train.hidden:
            return
        is_gate = any(entry.is_entrance for entry in train.front.entries)
        is_nothing = train.standing == "new" and not train.is_named
        if is_nothing and not train.body[0].is_entrance:
            scene.remove(train)
        elif train.has_left and not (train.unshown and (scene.real_time or not is_gate)):
            self.leave(train, time)
        else:
            seconds = scene.yard.rules.clear_seconds if train.has_left else PATIENCE_SECONDS
            self.look_again(train, time + seconds)
            if train.gained and not train.front.is_stop:
                train.onward = tuple(scene.ahead_of(train.body[-1], FAR))

    def depart(self, train: FollowedTrain, time: float) -> None:
        """The yard's last zone has cleared. Where trains reverse, that may be a dropout."""
        if train.front.is_reversible and self._scene.real_time:
            train.hidden = True
            self.look_again(train, time + self._scene.yard.rules.clear_seconds)
        else:
            self.leave(train, time)

    def take_onward(self, train: FollowedTrain, time: float) -> None:
        """It cannot have stopped where it was last seen, so it is where the points led."""
        joints, train.onward = train.onward, ()
        if not (joints[-1].zone and joints[-1].zone.is_stop):
            self.lose(train, time)
            return
        self._log.unsure("assumed", joints[-1].zone.id, train, time, of_place=True)
        for joint in joints:
            self.gain(train, joint, time)
        self.vanish(train, time)

    def take_out_of_road(self, train: FollowedTrain) -> None:
        """It has gone from a road. If that lies at the yard's edge, it has left by there."""
        exits = [entry.back for entry in train.front.entries if entry.back.signal]
        outer = [joint for joint in exits if joint.zone and joint.zone.is_edge]
        if train.front.road and outer == exits and len(exits) == 1:
            time = train.cleared_at
            if not any(way.joint is exits[0] for way in train.body[0].onward):
                self.turn(train)
            self.gain(train, exits[0], time)
            self.vanish(train, time)

    def move_off(self, train: FollowedTrain, zone: Zone, time: float) -> None:
        """A zone that does not show it is in other use, so it is no longer there."""
        at, occupied = train.zones.index(zone), self._scene.occupied & ~train.unshown
        lit = [index for index, one in enumerate(train.zones) if one.mask & occupied]
        if train.onward:
            self.take_onward(train, time)
        elif not lit:
            self.lose(train, time)
        elif lit[-1] > at:
            self.release(train, next(index for index in lit if index > at), time)
        elif lit[-1] < at:
            self.retreat(train, lit[-1] + 1)

    def leave(self, train: FollowedTrain, time: float) -> None:
        if train.hidden and train.unshown:
            self._log.doubt("assumed", train.front.id, train, time)
        self._scene.left_at = train.cleared
        self._scene.remove(train)
        if self.on_leaving:
            self.on_leaving(train, time)

    def lose(self, train: FollowedTrain, time: float) -> None:
        """It has not shown again, and cannot be where it was last seen."""
        if train.has_left:
            self.leave(train, time)
            return
        scene, is_train = self._scene, train.standing == "known" or train.is_named
        if is_train:
            self._log.doubt("lost", train.front.id, train, time)
        # It may have gone into the road ahead, or have come from there.
        if is_train or not (train.left_behind or scene.is_blip(train.front_at, train.cleared_at)):
            for joint in scene.ahead_of(train.body[-1], FAR if is_train else 2)[-1:]:
                assert joint.zone
                for other in scene.on[joint.zone.index] if joint.zone.road else ():
                    self._log.unsure("which_train", joint.zone.id, other, time, of_place=True)
        scene.remove(train)

    def _leave_behind(self, train: FollowedTrain, entry: Joint, time: float) -> None:
        """How many trains stood on a road when following began was not known."""
        zone = entry.zone
        assert zone
        if zone.road and train.in_unknown_company and not train.is_named:
            self.appear(zone.unplaced, time, "found")
        else:
            rest = self.appear(entry if zone.is_edge else zone.unplaced, time)
            rest.left_behind = True

    def _displace(self, train: FollowedTrain, zone: Zone, time: float) -> None:
        for other in [one for one in self._scene.on[zone.index] if one is not train]:
            if other.hidden or zone.mask & other.unshown & ~train.unshown:
                self.move_off(other, zone, time)
            elif other.standing != "known" and not other.is_named and not other.body[1:]:
                self._scene.remove(other)
