"""A finished plan, in ids and plain values."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

from pydantic import TypeAdapter


@dataclass(frozen=True, slots=True)
class Assignment:
    """The road for one stay. Its times are those of the demand."""

    train: str
    road: str
    arrival: int | None
    departure: int | None
    length: float
    berth: str | None = None
    """The part of the road, where a signal in its middle divides it."""


@dataclass(frozen=True, slots=True)
class PlannedMove:
    train: str
    kind: Literal["arrival", "departure", "shunt"]
    due: int
    start: int
    """Later than `due` if it waits for another move."""
    end: int
    from_road: str | None
    to_road: str | None
    candidates: tuple[str, ...]
    """The ids to set, in turn. The train reverses between each and the next."""
    call_on: bool
    throws: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Plan:
    objective: Literal["throws", "wear"]
    throws: int
    wear_cost: float
    lower_bound: int
    """No plan that makes these moves in this order has fewer throws."""
    optimal: bool
    """It is proven that no such plan does better on the objective."""
    tie_break_optimal: bool
    """And that no plan as good on it does better on the other."""
    waiting_seconds: int
    assignments: tuple[Assignment, ...]
    """One for each stay, in the demand's order."""
    moves: tuple[PlannedMove, ...]
    """In the order in which they are made."""
    standing: dict[str, tuple[str, ...]]
    """The trains on each road at the start, from its end 0."""
    notes: tuple[str, ...] = ()
    """What had to be assumed."""

    def at_start(self) -> dict[str, tuple[str, ...]]:
        """`standing`, by berth."""
        berths = {one.train: one.berth for one in self.assignments if one.arrival is None}
        found: dict[str, tuple[str, ...]] = {}
        for road, line in self.standing.items():
            for train in line:
                berth = berths.get(train) or road
                found[berth] = (*found.get(berth, ()), train)
        return found

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Plan":
        return TypeAdapter(cls).validate_python(data)
