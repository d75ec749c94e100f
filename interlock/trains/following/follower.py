"""The follower: field reports in, and trains, moves and doubts out. It has no clock and no I/O."""

from math import inf

from interlock.trains.following.bodies import Bodies
from interlock.trains.following.logbook import Logbook
from interlock.trains.following.motion import Motion
from interlock.trains.following.naming import Identity, Namer, Naming
from interlock.trains.following.restoring import MOVE_SECONDS, doubt_roads_beyond, restore
from interlock.trains.following.scene import Scene
from interlock.trains.following.usual import UsualMotion
from interlock.yard.equipment import Circuit, Point, Signal
from interlock.yard.routes import Route
from interlock.yard.yard import Yard


class Follower:
    """Follows a yard's trains. Give it each report in order, with its time in seconds.

    Everything is unknown until its first report. `moves` holds each `SeenMove` by its number,
    and `doubts` what the reports did not settle. A `namer` names the trains that are expected.
    """

    def __init__(self, yard: Yard, namer: Namer | None = None) -> None:
        self.scene = scene = Scene(yard)
        self.log = log = Logbook(scene)
        self.moves, self.doubts = log.moves, log.doubts
        self.naming = Naming(scene, log, namer)
        self.bodies = Bodies(scene, log, self.naming)
        self.motion: Motion = UsualMotion(scene, log, self.bodies)
        self._zone_of = scene.zones.of
        self.lie = 0
        """The position in which each point was last detected."""
        self.last_seen = inf
        """When a train was last seen to move, if that is known."""
        self._restored = self._moved_unseen = 0
        self._restored_at = 0.0
        self._set_from: dict[Signal, set[Route]] = {}

    def circuit(self, circuit: Circuit, word: str, time: float) -> None:
        """Take in `occupied`, `clear` or `disturbed`."""
        scene, mask = self.scene, circuit.mask
        if scene.blind & mask or word == "disturbed":
            self._change_view(circuit, word, time)
            return
        if time >= self.bodies.due:
            self.advance(time)
        zone, before = self._zone_of[circuit], scene.occupied
        self.last_seen = time
        if word == "occupied":
            scene.occupied = before | mask
            if not before & zone.mask:
                self.motion.occupied(zone, time)
        elif before & mask:
            scene.occupied = before = before ^ mask
            if not before & zone.mask:
                self.motion.cleared(zone, time)

    def point(self, point: Point, word: str, time: float) -> None:
        """Take in `N`, `R`, `moving` or `lost`."""
        scene = self.scene
        if self._restored and scene.away & point.mask:
            self.advance(time)
        if word not in ("N", "R"):
            scene.away &= point.others
            return
        bit = point.reverse if word == "R" else point.normal
        scene.away = scene.away & point.others | point.mask ^ bit
        if self.lie & point.mask & ~bit:
            log = self.log
            log.thrown[point.index] = log.thrown.get(point.index, 0) + 1
            log.thrown_mask |= point.mask
            if not scene.real_time:  # With no clock to go by, a throw shows that time has passed.
                for train in scene.trains.values():
                    if train.front.road and not train.gained:
                        train.through_until = -inf
            if point.circuit.mask & (scene.blind | self._restored):
                self._moved_unseen |= point.mask
            elif (zone := self._zone_of.get(point.circuit)) and not zone.mask & scene.occupied:
                for train in tuple(scene.on[zone.index] if not zone.is_stop else ()):
                    self.bodies.move_off(train, zone, time)
        self.lie = self.lie & point.others | bit

    def signal(self, signal: Signal, word: str, time: float) -> None:
        """Take in `stop`, `unknown`, or any aspect that lets a train pass."""
        scene = self.scene
        if word in ("stop", "unknown"):
            scene.at_proceed.discard(signal)
        else:
            scene.at_proceed.add(signal)
        if word == "stop":
            scene.at_stop.setdefault(signal, time)
        else:
            scene.at_stop.pop(signal, None)

    def route(self, route: Route, word: str, time: float) -> None:
        """Take in `set`, `unset` or `unknown`. A set route counts as a clear signal."""
        routes = self._set_from.setdefault(route.entry, set())
        if (word == "set") != (route in routes):
            routes ^= {route}
            if route.entry not in self.scene.at_stop:
                self.signal(route.entry, "proceed" if routes else "unknown", time)

    def name(self, circuit: Circuit, identity: Identity, time: float) -> None:
        """A report says which train is on this circuit, which it has just said is occupied."""
        self.advance(time)
        scene, zone = self.scene, self._zone_of[circuit]
        line = scene.on[zone.index]
        known = scene.trains.get(identity.name)
        if known not in line and line:
            # A name comes with the train that has just entered, or else with one that has none.
            train = max(line, key=lambda one: (bool(one.gained), not one.is_named, one.front_at))
            self.naming.correct(known := train, identity, time)
        if known and known in line:
            known.is_named, known.sure, known.doubt_code = True, True, None
            known.name_in_doubt = known.may_be_elsewhere = False

    def advance(self, time: float) -> None:
        """Settle what has waited: circuits that have come back into view, and doubts now due."""
        if circuits := self._restored:
            self._restored, at = 0, self._restored_at
            restore(self.scene, self.log, self.bodies, self.motion, circuits, at)
            if self._moved_unseen and at - self.last_seen > MOVE_SECONDS:
                doubt_roads_beyond(self.scene, self.log, self._moved_unseen, at)
            self._moved_unseen = 0
        self.motion.look_again(time)

    def find_unexplained(self, time: float) -> None:
        """Put a train on each zone that is occupied by none, as when one was taken away."""
        scene = self.scene
        for zone in scene.zones.all:
            if zone.mask & scene.occupied and not scene.on[zone.index]:
                self.bodies.appear(zone.unplaced, time, "found")

    def finish(self, time: float) -> None:
        """No more reports will come."""
        self.advance(time)
        self.advance(max((t.due for t in self.scene.trains.values() if t.due < inf), default=time))

    def _change_view(self, circuit: Circuit, word: str, time: float) -> None:
        scene = self.scene
        if word == "disturbed":
            if self._restored & circuit.mask:
                self.advance(time)
            scene.blind |= circuit.mask
            scene.occupied &= circuit.others
            return
        scene.blind ^= circuit.mask
        scene.occupied |= circuit.mask if word == "occupied" else 0
        self._restored, self._restored_at = self._restored | circuit.mask, time
        self.bodies.due = -inf
