"""How long the field has been silent, by the monotonic clock."""

import math

from interlock.store.journal import Journal

_LEAST_STEP = 0.01
"""By which the shared time rises. `Journal.check_writable` adds a tenth of that."""


class Silence:
    """Instances share when they last heard the field, as a gateway may call any of them.

    Their clocks may differ or be set, so the shared time is a sign of life only by rising. Read
    as a time, it can make that sign older, and never newer than the moment when it is seen.
    """

    def __init__(self, journal: Journal, timeout: float) -> None:
        self.timeout = timeout
        self._journal = journal
        self._heard_at = self._heard_elsewhere_at = -math.inf
        self._shared_up_to = self._read_at = self._stored = -math.inf

    def hear(self, monotonic: float) -> None:
        self._heard_at = monotonic

    def hear_elsewhere(self, monotonic: float) -> None:
        self._heard_elsewhere_at = max(self._heard_elsewhere_at, monotonic)

    def is_too_long(self, monotonic: float) -> bool:
        return monotonic - max(self._heard_at, self._heard_elsewhere_at) > self.timeout

    def exchange(self, now: float, monotonic: float, *, link_up: bool) -> None:
        """Read what the others have heard, and tell them. Both are done only now and then."""
        heard_at, lag = self._heard_at, self.timeout / 4
        to_share = heard_at > self._shared_up_to and monotonic - self._shared_up_to > lag
        at_stake = link_up and self.is_too_long(monotonic)
        if to_share or at_stake or monotonic - self._read_at > self.timeout / 10:
            stored = self._journal.heard_at()
            if stored - self._stored > _LEAST_STEP / 2:
                age = min(max(now - stored, 0), monotonic - self._read_at + lag)
                self.hear_elsewhere(monotonic - age)
            self._stored, self._read_at = stored, monotonic
        if to_share:
            shared = max(now - (monotonic - heard_at), self._stored + _LEAST_STEP)
            self._journal.note_heard_at(shared)
            self._stored, self._shared_up_to = shared, heard_at
