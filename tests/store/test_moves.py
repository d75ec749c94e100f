"""The table of moves, which follows from the journal's events."""

from contextlib import closing

import pytest

from interlock.locking.state import Event
from interlock.store.backup import back_up, restore
from interlock.store.database import Database
from interlock.store.entries import Entry
from interlock.store.journal import Journal, OvertakenError, Snapshot
from interlock.store.moves import MOVES_DROPPED, MoveLog
from interlock.trains.seen import SeenMove


def arrival(number, time, train="M1"):
    return SeenMove(number, time, train, "S1", "any", "R1", 1)


def append(journal, *events, **more):
    events = [each.to_event() if isinstance(each, SeenMove) else each for each in events]
    journal.append(Entry(journal.head()[0] + 1, 0, "field", "report", {}, events), **more)


def stored(journal, **query):
    return [each.move for each in MoveLog(journal.database, journal.yard).page(None, 99, **query)]


def begun(database, yard):
    journal = Journal(database, yard)
    journal.append(Entry(1, 0, "test", "begin", {}, []), snapshot=Snapshot(1, "", ""))
    return journal


@pytest.fixture
def journal(db):
    with closing(Database(db)) as database:
        yield begun(database, "yard")


def test_a_move_replaces_the_one_with_its_number(journal):
    through = arrival(1, 20.5)._replace(to="S9", certain=False, length=70.5, planned="R2")
    append(journal, arrival(1, 20.5), arrival(2, 10, "İ\x00\ud800'%s"))
    append(journal, through._replace(throws=9), through)

    assert stored(journal) == [arrival(2, 10, "İ\x00\ud800'%s"), through]
    assert stored(journal, changed_after=2) == [through]


def test_a_name_replaces_only_a_made_up_one(journal):
    append(journal, arrival(1, 1, "unnamed-4"), arrival(2, 2, "unnamed-40"), arrival(3, 3, "M7"))
    append(
        journal,
        arrival(4, 4, "unnamed-4"),
        Event("train_named", "M1", (70, "unnamed-4")),
        Event("train_named", "M8", (70, "M7")),
        Event("train_named", "M9", (70, "")),
    )

    named = [(move.train, move.length) for move in stored(journal)]
    assert named == [("M1", 70), ("unnamed-40", None), ("M7", None), ("M1", 70)]
    assert [move.number for move in stored(journal, changed_after=2)] == [1, 4]


def test_an_append_that_fails_stores_no_move(journal):
    append(journal, receipts={"taken": None})

    with pytest.raises(OvertakenError):
        append(journal, arrival(1, 1), receipts={"taken": None})

    assert stored(journal) == []


def test_one_yards_moves_are_dropped(journal):
    other = begun(journal.database, "other")
    append(other, arrival(1, 1))

    append(journal, arrival(1, 1), Event(MOVES_DROPPED, ""), arrival(2, 2))

    assert (stored(journal), stored(other)) == ([arrival(2, 2)], [arrival(1, 1)])


def test_a_backup_holds_the_moves(journal, db, tmp_path):
    append(journal, arrival(1, 1_800_000_000.1234567))

    back_up(db, tmp_path / "backup.db")
    restore(tmp_path / "backup.db", str(tmp_path / "restored.db"))

    with closing(Database(str(tmp_path / "restored.db"))) as restored:
        assert stored(Journal(restored, "yard")) == [arrival(1, 1_800_000_000.1234567)]
