"""What an instance knows of the field's reports that is not in the journal."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from interlock.store import confirmations
from interlock.store.journal import Journal

MAX_CLOCK_LEAD = 300
"""Seconds by which a report's time may be ahead of the service's clock."""
STEP_SECONDS = 5
"""Late or future times that keep pace with our clock for this long are from a wrong clock."""
_PACE_SECONDS = 2
_SHARE_SECONDS = 1
_MARKS_KEPT = 4


class Confirmation(NamedTuple):
    """The newest reports on one subject that changed nothing."""

    time: float
    since: float | None
    """The subject's time in the journal. Once that has changed, `time` counts no more."""
    marks: tuple[str, ...]
    """Short digests of those that had ids."""

    def then(self, later: "Confirmation") -> "Confirmation":
        time = max(self.time, later.time) if self.since == later.since else later.time
        marks = tuple(dict.fromkeys((*self.marks, *later.marks)))[-_MARKS_KEPT:]
        return Confirmation(time, later.since, marks)


class Skew(NamedTuple):
    """A run of reports on one subject whose times are all out by as much."""

    newest: float
    """The subject's newest time. A report that is on time changes it, and so ends the run."""
    offset: float
    """Of their times from the monotonic clock."""
    began: float


class ReportMemory:
    def __init__(self, journal: Journal) -> None:
        self.moved_unbidden: dict[str, float] = {}
        """When, by the field's clock, each point last moved with no command and no train."""
        self._journal = journal
        self._unshared: dict[str, Confirmation] = {}
        self._shared_at = self._greatest_offset = -math.inf
        self._skews: dict[str, Skew] = {}
        self._began = math.inf
        self._monotonic = 0.0

    @property
    def seconds_running(self) -> float:
        return self._monotonic - self._began

    def read_clocks(self, now: float, monotonic: float) -> None:
        self._began, self._monotonic = min(self._began, monotonic), monotonic
        self._greatest_offset = max(self._greatest_offset, now - monotonic)

    def allows_time(self, at: float, now: float) -> bool:
        """False for a time in the future, unless it is only that the two clocks disagree.

        They do if ours has been set back, or if such times keep pace with it.
        """
        if at <= max(now, self._monotonic + self._greatest_offset) + MAX_CLOCK_LEAD:
            return True
        if agreed := self.keeps_pace("the future", at, 0):
            self._greatest_offset = at - self._monotonic
        return agreed

    def confirmation(self, subject: str, stored: Mapping[str, Any]) -> Confirmation | None:
        """From the stored row and from what this instance has yet to add to it."""
        ours = self._unshared.get(subject)
        if subject not in stored:
            return ours
        time, since, marks = stored[subject]
        theirs = Confirmation(time, since, tuple(marks))
        return theirs.then(ours) if ours else theirs

    def confirm(self, subject: str, confirmation: Confirmation) -> None:
        earlier = self._unshared.get(subject)
        self._unshared[subject] = earlier.then(confirmation) if earlier else confirmation

    def share(self, monotonic: float, *, at_once: bool) -> None:
        def change(stored: dict[str, Any]) -> dict[str, Any]:
            return stored | {each: self.confirmation(each, stored) for each in self._unshared}

        if self._unshared and (at_once or monotonic - self._shared_at >= _SHARE_SECONDS):
            confirmations.rewrite(self._journal, change)
            self._unshared, self._shared_at = {}, monotonic

    def keeps_pace(self, subject: str, at: float, newest: float) -> bool:
        """Note a time that is out of step, and say if it has been so by as much for a while."""
        ours = Skew(newest, at - self._monotonic, self._monotonic)
        run = self._skews.get(subject)
        if not run or run.newest != newest or abs(run.offset - ours.offset) > _PACE_SECONDS:
            run = self._skews[subject] = ours
        return self._monotonic - run.began >= STEP_SECONDS
