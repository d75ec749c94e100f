"""A route, and the sections in which it is released."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from interlock.yard.equipment import Circuit, Equipment, Road, Signal


class Stretch(NamedTuple):
    """One element of a route, as locking sees it."""

    circuit: Circuit
    positions: int
    plain: bool
    """Plain track, which holds no point and crosses nothing."""
    road: Road | None


class Sections(NamedTuple):
    """A route cut into the parts that a train is seen to enter and to leave.

    A section is one circuit. Where a route leaves a circuit and comes back to it, the whole
    span is one section.
    """

    circuits: tuple[int, ...]
    """Each section's circuits, and a last entry of 0 that stands for beyond the route."""
    positions: tuple[int, ...]
    """The points that each section holds."""
    total: int
    berth: int
    """The first section where the train is home: plain track from there to the end."""
    call_on: int
    """The circuits that a calling-on move may find occupied."""


@dataclass(frozen=True, eq=False)
class Route:
    equipment: Equipment
    """What the bits of its masks stand for."""
    id: str
    index: int
    """Its place in the route table, which is in natural order."""
    entry: Signal
    exit: str
    """A signal's id, or the port at a track's end."""
    exit_signal: Signal | None
    elements: tuple[str, ...]
    stretches: tuple[Stretch, ...]
    road: Road | None
    """The road in which it ends."""
    room: float
    """Metres of that road behind the exit."""

    circuits: int
    own: int
    """The positions of the points that the wheels run over."""
    positions: int
    """Every position it needs: its own, and those of coupled, flank and overlap points."""
    overlap_circuits: int
    overlap_positions: int
    approach: int
    """The circuits on which a train may have seen the entry signal."""
    needs: int
    """All the positions, circuits and signals that must be available."""
    watched: int
    """The circuits whose reports concern it: its own, its overlap's and its approach's."""
    straddles: bool
    """It runs over the circuit on which a train waits at its signal."""
    unplaced: int = 0
    """The positions of points that it may run over where none of its circuits shows the train."""

    def __repr__(self) -> str:
        return f"<Route {self.id}>"

    @property
    def circuit_ids(self) -> list[str]:
        """In running order."""
        return list(dict.fromkeys(stretch.circuit.id for stretch in self.stretches))

    @property
    def hides_trains(self) -> bool:
        """A train could be at its signal, or past it, with no circuit to show that."""
        return bool(self.unplaced or not self.entry.circuit.mask)

    @cached_property
    def sections(self) -> Sections:
        last_seen = {stretch.circuit: index for index, stretch in enumerate(self.stretches)}
        spans: list[list[Stretch]] = []
        end = -1
        for index, stretch in enumerate(self.stretches):
            if index > end:
                spans.append([])
            spans[-1].append(stretch)
            end = max(end, last_seen[stretch.circuit])

        plain = total = len(spans)
        while plain and all(stretch.plain for stretch in spans[plain - 1]):
            plain -= 1
        in_road = (
            index
            for index in range(plain, total)
            if self.road and any(stretch.road is self.road for stretch in spans[index])
        )
        berth = next(in_road, max(plain, total - 1))

        circuits = [sum({stretch.circuit.mask for stretch in span}) for span in spans]
        positions = [0] * total
        for index, span in enumerate(spans):
            for stretch in span:
                positions[index] |= stretch.positions
        # Nothing would show a train passing the signal into a section that is occupied already.
        call_on = sum(circuits[max(berth, 1) :]) if self.road else 0
        return Sections((*circuits, 0), tuple(positions), total, berth, call_on)

    def follows(self, other: "Route") -> bool:
        return other.exit_signal is self.entry

    def shares_with(self, other: "Route") -> int:
        """The circuits that both may hold: a route's overlap lies in the route after it."""
        shared = other.overlap_circuits & self.circuits if self.follows(other) else 0
        return shared | (self.overlap_circuits & other.circuits if other.follows(self) else 0)


def fits(metres: float, room: float) -> bool:
    """Whether so much train fits. Track whose length is not known, and so 0, takes any."""
    return not room or metres <= room + 1e-6


def circuits_along(*routes: Route) -> list[Circuit]:
    """The circuits that a train enters in turn. One that it comes back to is listed again."""
    passed = (stretch.circuit for route in routes for stretch in route.stretches)
    return [circuit for circuit, _ in groupby(passed)]
