"""A running yard in memory."""

import math

from interlock.errors import InputError
from interlock.locking.state import Event, State
from interlock.service.commands import Outcome, YardCommands
from interlock.service.timers import Timers, run_out
from interlock.yard.yard import Yard


class Interlocking(YardCommands):
    """Advises on routes, sets and locks them, and follows what the field reports.

    It starts as its layout says: every circuit clear and every point detected. Commands move
    nothing by themselves; points and trains are only ever where `report` says they are. Time
    passes only in `advance`, and a circuit that reports clear is believed at once. A name that the
    yard does not know raises `InputError`.
    """

    def __init__(self, yard: Yard) -> None:
        super().__init__(State(yard))
        self._timers = Timers(yard.rules)
        self._now = 0.0

    def advance(self, seconds: float) -> Outcome:
        """Let time pass, so that timers run out."""
        if not 0 <= seconds < math.inf:
            raise InputError(f"time can only advance by a finite amount, not by {seconds}")
        until = self._now + seconds
        events: list[Event] = []
        while timer := self._timers.first_due(until):
            self._now = self._timers.deadlines.pop(timer)
            with self._recording() as outcome:
                run_out(self._state, timer)
            events += outcome.events
        self._now = until
        return Outcome(events)

    def _happened(self, events: list[Event]) -> None:
        self._timers.note(events, self._now)
