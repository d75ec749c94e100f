"""A change in the making: a private copy of a yard's picture, and the events made on it."""

from collections.abc import Callable
from dataclasses import replace

from interlock.locking.state import Event, State
from interlock.ranking.policies import Ages
from interlock.ranking.prices import ages_of
from interlock.service.desk import Desk
from interlock.service.picture import Picture
from interlock.service.views import PointView
from interlock.store.journal import Journal, Throw


class LedgerDesk(Desk):
    """A desk that takes its points' counts and ages from the ledger."""

    def __init__(self, picture: Picture, now: float) -> None:
        super().__init__(picture.state)
        self.picture = picture
        self.now = now

    def point(self, point: str) -> PointView:
        return self._counted(super().point(point))

    def points(self) -> list[PointView]:
        return list(map(self._counted, super().points()))

    def _counted(self, view: PointView) -> PointView:
        return replace(view, throws=self.picture.ledger[view.id].since_service)

    def _ages(self) -> Ages:
        equipment, ledger = self.yard.equipment, self.picture.ledger
        basis, today = self.picture.ranking.ages, self.yard.day_of(self.now)
        return ages_of(equipment, [ledger[point].age(basis, today) for point in equipment.points])


class Draft(LedgerDesk):
    """It is committed whole or thrown away, and may be made again if another writer is first."""

    def __init__(self, committed: Picture, journal: Journal, actor: str, now: float) -> None:
        super().__init__(committed.copy(), now)
        self.picture.seq += 1
        self.journal = journal
        self.actor = actor
        self.is_retry = False
        self.events: list[Event] = []
        self.throws: list[Throw] = []
        self.receipts: dict[str, object] = {}

    def happen(self, kind: str, subject: str = "", *details: str | float | None) -> None:
        """An event that is the service's own, and not the locking rules'."""
        self._happened([Event(kind, subject, details)])

    def apply(self, rule: Callable[[State], None]) -> list[Event]:
        with self._recording() as outcome:
            rule(self._state)
        return outcome.events

    def _happened(self, events: list[Event]) -> None:
        self.events += events
        for event in events:
            self.picture.note(event, self.now)
