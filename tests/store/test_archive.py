"""A journal reads the same, whichever of its entries are in the archive."""

import threading
from contextlib import closing

import pytest
from sqlalchemy import func, insert, select, update

from interlock.errors import UnavailableError
from interlock.locking.state import Event
from interlock.store import schema
from interlock.store.database import Database
from interlock.store.entries import Entry
from interlock.store.journal import Journal, OvertakenError, Snapshot
from tests.api.yards import at_once

TEXT = "İ\x00\ud800'%s\n\u2028"
ENTRIES = [
    Entry(
        seq,
        1_800_000_000.1234567 + seq,
        'Ayşe "A"',
        "service" if seq % 7 == 0 else "report",
        {"text": TEXT},
        [Event("noted", TEXT, (1.5, None, True))],
    )
    for seq in range(1, 24)
]


@pytest.fixture
def journal(db, monkeypatch):
    """With its snapshot at entry 22, and blocks of five."""
    monkeypatch.setattr("interlock.store.archive.BLOCK_ENTRIES", 5)
    with closing(Database(db)) as database:
        journal = Journal(database, "yard")
        for entry in ENTRIES:
            snapshot = Snapshot(entry.seq, "", "") if entry.seq in (1, 22) else None
            journal.append(entry, receipts={f"id {entry.seq}": None}, snapshot=snapshot)
        yield journal


def pack_all(journal, **options):
    return list(iter(lambda: journal.archive.pack(99, **options), 0))


def assert_reads_as(journal, entries):
    for seq in range(26):
        for limit in (1, 6, 99):
            assert journal.after(seq, limit) == [e for e in entries if e.seq > seq][:limit]
            assert journal.before(seq, limit) == [e for e in entries[::-1] if e.seq < seq][:limit]


def test_archived_entries_read_as_before(journal):
    assert pack_all(journal) == [5, 5, 5, 5]

    assert_reads_as(journal, ENTRIES)


def test_the_snapshots_entry_and_those_after_it_stay(journal):
    pack_all(journal, part_block=True)

    with journal.database.transaction() as connection:
        assert sorted(connection.scalars(select(schema.journal.c.seq))) == [22, 23]


def test_large_entries_make_smaller_blocks(journal, monkeypatch):
    monkeypatch.setattr("interlock.store.archive._BLOCK_BYTES", 1)

    assert pack_all(journal) == [1] * 21
    assert journal.after(0, 99) == ENTRIES


def test_pruning_keeps_other_actions_and_later_blocks(journal):
    pack_all(journal)

    assert list(iter(lambda: journal.archive.prune(19, {"report"}), None)) == [5, 4, 4]

    assert journal.archive.pruned_seq() == 15
    assert_reads_as(journal, [e for e in ENTRIES if e.seq > 15 or e.action == "service"])


@pytest.mark.parametrize("seq", [1, 2, 20, 21, 25])
def test_only_the_next_number_can_be_taken(journal, seq):
    pack_all(journal)

    with pytest.raises(OvertakenError):
        journal.append(ENTRIES[0]._replace(seq=seq), snapshot=Snapshot(seq, "", "stale"))

    assert journal.after(0, 99) == ENTRIES


def test_instances_that_race_lose_nothing_and_a_reader_sees_no_gap(journal):
    done = threading.Barrier(3, action=lambda: stop.set())
    stop = threading.Event()

    def pack():
        counts = pack_all(Journal(journal.database, "yard"))
        done.wait(60)
        return sum(counts)

    def read():
        while not stop.is_set():
            assert journal.after(0, 99) == journal.before(99, 99)[::-1] == ENTRIES
        return 0

    assert sum(at_once([pack, pack, pack, read])) == 20
    assert journal.after(0, 99) == ENTRIES


def test_a_damaged_block_is_named(journal):
    pack_all(journal)
    with journal.database.transaction() as connection:
        connection.execute(update(schema.archive).values(entries=b"rot"))

    with pytest.raises(UnavailableError, match="archive of yard is damaged up to entry 5"):
        journal.after(0, 1)


def test_receipts_go_in_batches_and_only_with_their_entries(journal, monkeypatch):
    monkeypatch.setattr("interlock.store.journal._SWEPT", 4)
    with journal.database.transaction() as connection:
        connection.execute(insert(schema.receipts).values(yard="yard", key="no entry", answer=""))
        connection.execute(insert(schema.receipts).values(yard="other", key="a", answer="", seq=1))

    batches = list(journal.drop_receipts(21))

    assert (sum(batches), max(batches)) == (21, 5)
    assert set(journal.receipts(f"id {seq}" for seq in range(24))) == {"id 22", "id 23"}
    with journal.database.transaction() as connection:
        assert connection.scalar(select(func.count()).select_from(schema.receipts)) == 4
