"""Where in its berth each train stands, to the centimetre."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from interlock.trains.roads import End
from sim.mock.track import GAP, Extent


class ClosingUp(NamedTuple):
    """A standing train draws forward. Places are those of its front, from the end behind it."""

    train: str
    front: int
    stop: int


class BerthPlaces:
    """The trains in one berth. Each stops as far in as it can, and moves only when it must."""

    def __init__(self, extents: Sequence[Extent], lengths: Mapping[str, int]) -> None:
        self.extents, self.length = extents, extents[-1].end
        self._lengths = lengths
        self._from_end_0: dict[str, int] = {}

    def reach(self, train: str, end: End) -> int:
        """How far the train's further end is from this end of the berth."""
        near = self._from_end_0[train]
        return self.length - near if end else near + self._lengths[train]

    def fill(self, trains: Sequence[str]) -> None:
        """Put these in the empty berth. They are given from its end 0."""
        for train, front in self._packed(trains[::-1]):
            self._put(train, front, 0)

    def remove(self, train: str) -> None:
        del self._from_end_0[train]

    def admit(self, train: str, end: End) -> list[ClosingUp]:
        """Let a train in by this end. The others close up only if it would not fit otherwise."""
        others = sorted(self._from_end_0, key=lambda other: -self.reach(other, end))
        free = min((self.reach(o, end) - self._lengths[o] for o in others), default=self.length)
        if free - GAP >= self._lengths[train]:
            self._put(train, free - GAP, end)
            return []
        closing = []
        for other, front in self._packed([*others, train]):
            if other != train:
                # One that is further in than it need be does not set back.
                closing.append(ClosingUp(other, now := self.reach(other, end), max(front, now)))
            self._put(other, front if other == train else closing[-1].stop, end)
        return [one for one in closing if one.stop > one.front]

    def _packed(self, trains: Sequence[str]) -> Iterator[tuple[str, int]]:
        """The front of each train, if they come in one after another."""
        spare = self.length - sum(self._lengths[train] for train in trains)
        front, gap = self.length, max(min(GAP, spare // len(trains)), 0)
        for train in trains:
            yield train, front - gap
            front -= gap + self._lengths[train]

    def _put(self, train: str, front: int, end: End) -> None:
        self._from_end_0[train] = self.length - front if end else front - self._lengths[train]
