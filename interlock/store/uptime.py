"""The clock that retention goes by: the seconds for which any instance has served the database.

It is counted from monotonic clocks, so no step of the time of day makes a row look old.
"""

from contextlib import suppress

from sqlalchemy import ColumnElement, Table, delete, insert, select, update
from sqlalchemy.exc import IntegrityError

from interlock.store.database import Database
from interlock.store.journal import Journal
from interlock.store.schema import journal_marks, uptime

_BATCH = 100


class Uptime:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._seconds: float | None = None

    def advance(self, elapsed: float) -> float:
        """Count the seconds since the last call, unless another instance has. Returns the total."""
        if self._seconds is None:
            with suppress(IntegrityError), self._database.transaction() as connection:
                if connection.scalar(select(uptime.c.id)) is None:
                    connection.execute(insert(uptime).values(id=1, seconds=0))
        with self._database.transaction() as connection:
            if self._seconds is not None:
                seconds = self._seconds + elapsed
                behind = update(uptime).where(uptime.c.seconds < seconds)
                connection.execute(behind.values(seconds=seconds))
            self._seconds = float(connection.execute(select(uptime.c.seconds)).scalar_one())
        return self._seconds


def mark_head(journal: Journal, now: float, spacing: float) -> None:
    """Note how far a journal has got by this uptime, unless its last mark is recent."""
    marks, head = journal_marks.c, journal.head()
    newest = select(journal_marks).where(marks.yard == journal.yard).order_by(marks.seq.desc())
    with suppress(IntegrityError), journal.database.transaction() as connection:
        last = connection.execute(newest.limit(1)).first()
        if head and (not last or (head[0] > last.seq and now - last.uptime >= spacing)):
            connection.execute(
                insert(journal_marks).values(yard=journal.yard, seq=head[0], uptime=now)
            )


def head_at(journal: Journal, then: float) -> int:
    """The newest entry that is known to have been there at an uptime, or 0."""
    marks = journal_marks.c
    query = select(marks.seq).where(marks.yard == journal.yard, marks.uptime <= then)
    with journal.database.transaction() as connection:
        return connection.scalar(query.order_by(marks.seq.desc()).limit(1)) or 0


def drop_ended(
    database: Database, table: Table, ended: ColumnElement[bool], now: float, keep: float
) -> int:
    """Delete a batch of the rows that have been `ended` for `keep` seconds. Returns how many.

    A row that only seemed to have ended, by a wrong time of day, starts its count again.
    """
    since = table.c.ended_uptime
    due = select(table.c.id).where(since <= now - keep).limit(_BATCH)
    with database.transaction() as connection:
        connection.execute(update(table).where(ended, since.is_(None)).values(ended_uptime=now))
        connection.execute(
            update(table).where(~ended, since.is_not(None)).values(ended_uptime=None)
        )
        return connection.execute(delete(table).where(table.c.id.in_(due))).rowcount
