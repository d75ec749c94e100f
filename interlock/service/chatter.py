"""Telling a circuit that chatters from one that trains run over."""

from typing import NamedTuple

CHATTER_BLIPS = 5
CHATTER_SECONDS = 300


class Blips(NamedTuple):
    """When a circuit last changed, and when each of its last few brief readings ended."""

    changed_at: float
    ended_at: tuple[float, ...] = ()

    @property
    def is_chatter(self) -> bool:
        return len(self.ended_at) == CHATTER_BLIPS and self.ended_at[-1] == self.changed_at

    def changed(self, time: float, brief: float) -> "Blips":
        ended_at = [at for at in self.ended_at if abs(time - at) <= CHATTER_SECONDS]
        if abs(time - self.changed_at) < brief:
            ended_at.append(time)
        return Blips(time, tuple(ended_at[-CHATTER_BLIPS:]))
