"""The whole service: its database, and each of its yards with a link to the field."""

import logging
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from interlock.errors import InputError
from interlock.service.admission import Presence, is_served, starting_alone
from interlock.service.corrections import restate
from interlock.service.end_of_simulation import end_simulation
from interlock.service.ledger_upgrade import upgrade_ledger
from interlock.service.links import links_for
from interlock.service.live import SYSTEM, LiveYard
from interlock.service.record import Ranking
from interlock.service.retention import Retention
from interlock.service.runner import YardRunner
from interlock.service.settings import Settings
from interlock.service.sparing import checked_ranking, rank_by
from interlock.service.transaction import Transaction
from interlock.store.database import Database
from interlock.store.journal import Journal
from interlock.yard.layout import Layout
from interlock.yard.yard import Yard

log = logging.getLogger(__name__)


class Depot:
    def __init__(self, settings: Settings, yards: Sequence[Yard]) -> None:
        """Open the database and start every yard."""
        for id_, count in Counter(yard.id for yard in yards).items():
            if count > 1:
                raise InputError(f"two layouts have the id {id_!r}")
            if "/" in id_:
                raise InputError(f"the yard id {id_!r} is part of URLs, so it cannot hold a slash")
        self._ranking = settings.policy and checked_ranking(Ranking(policy=settings.policy))
        links = links_for(settings, yards)

        self.settings = settings
        self.yards: dict[str, YardRunner] = {}
        with ExitStack() as undo:
            self.database = Database(settings.db)
            undo.callback(self.database.close)
            presence = Presence(self.database, [yard.id for yard in yards])
            undo.callback(presence.close)
            with starting_alone(self.database):
                for yard in yards:
                    _check_start(Journal(self.database, yard.id), yard, settings.field)
                presence.start()
                lives = [self._open(yard) for yard in yards]
            for live, link in zip(lives, links, strict=True):
                runner = self.yards[live.id] = YardRunner(live, link, settings.silence_seconds)
                undo.callback(runner.stop)
                runner.start(trust_layout=settings.trust_layout)
            undo.enter_context(Retention(self.database, settings).running())
            self.close = undo.pop_all().close

    def _open(self, yard: Yard) -> LiveYard:
        live = LiveYard(
            Journal(self.database, yard.id),
            yard,
            advisory=self.settings.advisory,
            request_routes=self.settings.requests_routes,
        )
        live.change(SYSTEM, "upgrade_ledger", {}, upgrade_ledger)
        live.change(SYSTEM, "start", {}, partial(choose_link, self.settings.field))
        if self._ranking and live.is_new:
            detail = self._ranking.model_dump()
            live.change(SYSTEM, "choose_ranking", detail, partial(rank_by, self._ranking))
        elif self._ranking and self._ranking.policy != (own := live.record.ranking.policy):
            log.warning("%s keeps its policy, %s: --policy is for a new yard", yard.id, own)
        return live


def _check_start(journal: Journal, yard: Yard, field: str) -> None:
    """Refuse, before anything is written, a start that would spoil a ledger or a running yard."""
    if (snapshot := journal.snapshot()) is None:
        return
    same_layout = Layout.model_validate_json(snapshot.layout) == yard.layout
    before = LiveYard(journal, yard if same_layout else None).record.link
    if field == "simulated" and before not in (None, field):
        raise InputError(
            f"the ledger of {yard.id} comes from a real field, and a simulated one would add to "
            f"it; give --field {before}, or another --db"
        )
    turns_real = before == "simulated" != field
    if (turns_real or not same_layout) and is_served(journal.database, yard.id):
        other = "the simulated field" if same_layout else "another layout"
        raise InputError(
            f"{yard.id} is being served with {other} on {journal.database.name}; "
            "stop every instance of that service first, or give another --db"
        )


def choose_link(field: str, transaction: Transaction) -> None:
    """Made-up throws and real ones do not belong in one ledger."""
    before = transaction.record.link
    if field == before:
        return
    if before == "simulated":
        log.warning("%s: the simulated field's throws no longer count", transaction.yard.id)
        end_simulation(transaction)
    if before is None and field in ("modbus", "opcua"):
        # Where a point first lies is no throw, whatever the layout has.
        for point, record in list(transaction.record.ledger.items()):
            restate(transaction, point, replace(record, moved_unseen=True))
    transaction.happen("link_chosen", field)
