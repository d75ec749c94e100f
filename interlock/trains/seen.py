"""What following trains yields: the moves that were seen, and the doubts that were raised."""

from typing import Any, NamedTuple

from interlock.locking.state import Event
from interlock.yard.equipment import Road

MADE_UP = "unnamed-"
"""How the name of a train begins if nobody has given it one."""
MOVE_SEEN = "move_seen"
"""The journal's event for a move. One with an earlier move's number takes that one's place."""


class SeenMove(NamedTuple):
    """A move with the meaning of a row in `replay`'s log.

    A train that stops in a road has arrived. If it goes straight on, it only ran through, and its
    move is given again under the same number, with its new end.
    """

    number: int
    time: float
    """When it set off, in seconds since 1970."""
    train: str
    start: str
    """A signal, or the road in which it stood."""
    to: str
    """A signal for a departure. For a move into a road, see `asked_for`."""
    road: str | None
    """The road that it took or ran over."""
    throws: int
    """Of the points on its way, since the move before over each."""
    certain: bool = True
    length: float | None = None
    """Of the train."""
    planned: str | None = None
    """The road that the day's plan gave it, if one did."""

    def to_event(self) -> Event:
        return Event(MOVE_SEEN, str(self.number), self[1:])

    @classmethod
    def of_event(cls, event: Event) -> "SeenMove":
        details: tuple[Any, ...] = event.details
        return cls(int(event.subject), *details)


def asked_for(origin: Road | None, road: Road) -> str:
    """The `to` of a move into a road: `any` for a train that is coming to be stabled."""
    is_coming = origin is None or (origin.kind != "stabling" and road.kind == "stabling")
    return "any" if is_coming else road.id


class Doubt(NamedTuple):
    """Something that the field's evidence does not settle."""

    time: float
    element: str
    code: str
    message: str
    train: str | None = None
