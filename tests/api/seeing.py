"""Telling a running service of moves, as another instance on its database would."""

from contextlib import closing

from interlock.service.live import LiveYard
from interlock.store.database import Database
from interlock.store.journal import Journal
from interlock.trains.seen import SeenMove


def tell(live, *events):
    """Append moves and other events in one entry."""

    def work(transaction):
        for each in events:
            kind, subject, details = each.to_event() if isinstance(each, SeenMove) else each
            transaction.happen(kind, subject, *details)

    live.change("field", "report", {}, work)


def see(service, yard, *events):
    with closing(Database(str(service.settings["db"]))) as database:
        tell(LiveYard(Journal(database, yard)), *events)
