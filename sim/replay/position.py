"""How a replay's yard stands between two moves, so that a later replay can go on from there."""

from dataclasses import dataclass, field

from interlock.locking.state import State
from interlock.yard.layout import Position
from interlock.yard.yard import Yard


@dataclass(frozen=True)
class ReplayPosition:
    """Plain ids. What it does not name is as in the layout, and what the layout lacks is left."""

    lie: dict[str, Position] = field(default_factory=dict)
    ages: dict[str, int] = field(default_factory=dict)
    lines: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The trains in each occupied berth, from its road's end 0."""
    stopped_after: dict[str, str] = field(default_factory=dict)
    """The last route of each train that waits at a signal inside the yard, on no road."""
    lengths: dict[str, float] = field(default_factory=dict)
    """Of those trains, where known."""
    most_metres: float | None = None
    """The most that trains of unknown length can measure, by the moves that they have made."""
    shared_blindly: bool = False
    """Such a train has shared a road."""

    @property
    def trains(self) -> list[str]:
        return [*(train for line in self.lines.values() for train in line), *self.stopped_after]

    def state(self, yard: Yard) -> State:
        """With the points as they lie, and no train yet."""
        state, points = State(yard), yard.equipment.point_list
        state.lie = state.commanded = sum(
            point.bit(self.lie.get(point.id, point.first_position)) for point in points
        )
        state.throws = [self.ages.get(point.id, point.first_throws) for point in points]
        return state
