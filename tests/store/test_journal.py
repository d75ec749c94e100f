"""Appending to a journal, and the lease."""

from contextlib import closing

import pytest

from interlock.locking.state import Event
from interlock.store.database import Database
from interlock.store.entries import Entry
from interlock.store.journal import Journal, OvertakenError, Snapshot, ThrowRow
from interlock.store.lease import lease_for
from interlock.store.throws import throws_in
from interlock.wear.ledger import Span
from tests.serving import eventually


def entry(seq, subject="P1"):
    event = Event("noted", subject, (1.5, None, True))
    return Entry(seq, 1_800_000_000.1234567, "Ayşe", "test", {"text": subject}, [event])


@pytest.fixture
def journal(db):
    with closing(Database(db)) as database:
        journal = Journal(database, "yard")
        journal.append(entry(1), snapshot=Snapshot(1, "layout", "first"))
        yield journal


def test_any_text_comes_back_as_it_was_written(journal):
    odd = entry(2, "İ\x00\ud800'%s")
    journal.append(odd, receipts={"\x00\ud800": {"status": 201}})

    assert journal.after(1, 10) == [odd]
    assert journal.head() == (2, odd.time)
    assert journal.receipts(["\x00\ud800", "other"]) == {"\x00\ud800": {"status": 201}}


@pytest.mark.parametrize("clash", ["number", "receipt"])
def test_an_append_that_clashes_leaves_nothing(journal, clash):
    journal.append(entry(2), receipts={"taken": None})
    seq, key = (2, "free") if clash == "number" else (3, "taken")

    with pytest.raises(OvertakenError), journal.turn():
        journal.append(
            entry(seq, "P2"), [ThrowRow("P2", "2026-01-01", 4)], {key: 1}, Snapshot(seq, "", "")
        )

    assert journal.after(0, 10) == [entry(1), entry(2)]
    assert throws_in(journal, [Span("P2")], seq) == []
    assert journal.receipts(["free", "taken"]) == {"taken": None}
    assert journal.snapshot().record == "first"


def test_an_append_in_a_turn_is_committed_when_it_returns(journal):
    with journal.turn():
        journal.append(entry(2))

        assert Journal(journal.database, "yard").head()[0] == 2


def test_the_time_that_the_field_was_heard_never_goes_back(journal):
    journal.note_heard_at(2e9)
    journal.note_heard_at(1.9e9)

    assert journal.heard_at() == 2e9


def test_a_yards_lease_has_one_holder(journal):
    first, second, other = (lease_for(journal.database, id_) for id_ in ("yard", "yard", "other"))
    try:
        assert [first.keep(), second.keep(), other.keep(), first.keep()] == [
            True,
            False,
            True,
            True,
        ]
        first.release()
        eventually(second.keep)
        assert not first.keep()
    finally:
        for lease in (first, second, other):
            lease.release()
