"""What the connection's thread hands over to the yard's thread."""

import threading
from collections import deque
from typing import NamedTuple

MAX_BYTES = 32 << 20
_BYTES_EACH = 1000
"""Counted for every arrival, so that empty ones cannot pile up either."""


class Message(NamedTuple):
    topic: str
    payload: bytes
    retained: bool


class Break(NamedTuple):
    """Messages may have been lost at this place in the order."""

    why: str


class Inbox:
    """If it overflows, a break takes the place of all that was waiting."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: deque[Message | Break] = deque()
        self._bytes = 0

    def put(self, arrival: Message | Break) -> None:
        with self._lock:
            if self._bytes + _size(arrival) > MAX_BYTES:
                self._waiting.clear()
                self._bytes = 0
                arrival = Break("messages came faster than they could be committed")
            self._waiting.append(arrival)
            self._bytes += _size(arrival)

    def take(self) -> Message | Break | None:
        with self._lock:
            if not self._waiting:
                return None
            self._bytes -= _size(self._waiting[0])
            return self._waiting.popleft()


def _size(arrival: Message | Break) -> int:
    return _BYTES_EACH + (len(arrival.payload) if isinstance(arrival, Message) else 0)
