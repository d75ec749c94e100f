"""A follower that is told of the field in few words."""

from interlock import load_yard
from interlock.trains.following import Follower
from interlock.trains.following.motion import Motion


def follow(yard, events, *, weigh_all=False):
    """Events are `(time, "circuit:ID" or "point:ID", state)`."""
    follower, equipment = Follower(yard), yard.equipment
    if weigh_all:
        follower.motion = Motion(follower.scene, follower.log, follower.bodies)
    for time, element, state in events:
        kind, _, id_ = element.partition(":")
        if kind == "circuit":
            follower.circuit(equipment.circuits[id_], state, time)
        elif kind == "point":
            follower.point(equipment.points[id_], state, time)
    follower.finish(time)
    return follower


class Watched:
    """`see("IN+ P1=R P1+ IN- 60 A?")`: occupied, thrown, clear, a wait in seconds, disturbed."""

    def __init__(self, layout, occupied="", step=5):
        self.yard, self.step, self.time = load_yard(layout), step, 0
        self.follower = Follower(self.yard)
        for point in self.yard.equipment.point_list:
            self.follower.point(point, point.first_position, 0)
        self.restore(occupied)

    def restore(self, occupied):
        for circuit in self.yard.equipment.circuits.values():
            state = "occupied" if circuit.id in occupied.split() else "clear"
            self.follower.circuit(circuit, state, self.time)
        self.follower.advance(self.time)

    def go_blind(self):
        for circuit in self.yard.equipment.circuits.values():
            self.follower.circuit(circuit, "disturbed", self.time)

    def see(self, text, step=None):
        equipment = self.yard.equipment
        for word in text.split():
            self.time += int(word) if word.isdigit() else step or self.step
            if word.isdigit():
                self.follower.advance(self.time)
            elif "=" in word:
                id_, state = word.split("=")
                if id_ in equipment.points:
                    self.follower.point(equipment.points[id_], state, self.time)
                else:
                    self.follower.signal(equipment.signals[id_], state, self.time)
            else:
                state = {"+": "occupied", "-": "clear", "?": "disturbed"}[word[-1]]
                self.follower.circuit(equipment.circuits[word[:-1]], state, self.time)
        return self

    @property
    def moves(self):
        """Such as `"1 S1 any R2"`, with the train's number, and a `?` after an uncertain one."""
        return [
            " ".join(filter(None, (_short(m.train), m.start, m.to, m.road))) + "?" * (not m.certain)
            for m in self.follower.moves.values()
        ]

    @property
    def places(self):
        trains = self.follower.scene.trains.values()
        return {
            _short(t.name): "-".join(zone.id for zone in t.zones) + "?" * (not t.sure)
            for t in trains
        }

    @property
    def doubts(self):
        return [f"{doubt.code} {doubt.element}" for doubt in self.follower.doubts]


def _short(name):
    return name.removeprefix("unnamed-")
