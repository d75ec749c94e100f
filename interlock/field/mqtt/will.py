"""Finding out whether a will is the gateway's, or that of a connection which it has replaced."""

import time
from collections.abc import Callable

ANSWER_SECONDS = 1.0
_ROUNDS = 2
"""A gateway that is leaving may still get one batch out after its farewell."""


class WillCheck:
    """A will does not say whose it is, so it is believed unless the gateway is heard after it.

    The gateway is polled, and must be heard in each of two short waits. A service that may not
    poll waits instead for as long as this gateway has been seen to pause between batches.
    """

    def __init__(self, timeout: float, poll: Callable[[], None] | None) -> None:
        self._timeout = timeout
        self._poll = poll
        self._heard_at: float | None = None
        self._longest_pause = self._deadline = 0.0
        self._rounds = 0
        self._answered = False

    @property
    def in_doubt(self) -> bool:
        return self._rounds > 0 and not self._answered

    def will_arrived(self) -> None:
        if not self.in_doubt:
            self._ask()
        self._rounds = _ROUNDS

    def batch_accepted(self) -> None:
        now = time.monotonic()
        if self._heard_at is not None:
            self._longest_pause = max(self._longest_pause, now - self._heard_at)
        self._heard_at, self._answered = now, True

    def cancel(self) -> None:
        self._rounds, self._heard_at = 0, None

    def gateway_is_gone(self) -> bool:
        """Move the check on. True once, when a wait ends with nothing heard."""
        if not self._rounds or time.monotonic() < self._deadline:
            return False
        if not self._answered:
            self.cancel()
            return True
        self._rounds -= 1
        if self._rounds:
            self._ask()
        return False

    def _ask(self) -> None:
        pause = 0 if self._poll else min(self._longest_pause, self._timeout / 3)
        self._deadline = time.monotonic() + ANSWER_SECONDS + pause
        self._answered = False
        if self._poll:
            self._poll()
