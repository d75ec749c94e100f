"""Reports that are late, repeated or refused, and clocks that are wrong."""

from contextlib import suppress
from datetime import UTC, datetime

import pytest
from sqlalchemy import func, select

from interlock.errors import InputError, UnavailableError
from interlock.store import schema
from tests.service.layouts import DEAD_END

YEAR = 365 * 86_400
AT_REST = [("P1", "N"), *((circuit, "clear") for circuit in ("IN", "P1", "A", "B"))]


@pytest.fixture
def yard(serve):
    return serve(DEAD_END)


def flags(yard):
    return yard.state.circuits | {f"point {id_}": of for id_, of in yard.state.points.items()}


def rows(yard):
    with yard.database.transaction() as connection:
        tables = schema.journal, schema.receipts
        return [connection.scalar(select(func.count()).select_from(table)) for table in tables]


def resend(yard, number, time):
    return yard.post(*((*each, f"{number}-{n}", time) for n, each in enumerate(AT_REST)))


def test_a_local_time_in_the_repeated_hour_gets_its_nearest_reading(clock, serve):
    clock.now = datetime(2026, 10, 25, 0, 50, tzinfo=UTC).timestamp()
    yard = serve(DEAD_END)
    yard.post(("P1", "clear", None, "2026-10-25T02:50"))
    yard.wait(20 * 60)

    assert yard.post(("P1", "occupied", None, "2026-10-25T02:10")).applied == 1
    assert (flags(yard), yard.alarms) == ({"P1": ["occupied"]}, set())


@pytest.mark.parametrize(
    ("newer", "late", "result"),
    [
        (("P1", "clear"), ("P1", "occupied"), {"P1": ["unknown"]}),
        (("P1", "clear"), ("P1", "disturbed"), {"P1": ["unknown"]}),
        (("P1", "N"), ("P1", "R"), {"point P1": ["unknown"]}),
        (("P1", "N"), ("P1", "moving"), {"point P1": ["unknown"]}),
        (("P1", "repaired"), ("P1", "fault"), {"point P1": ["faulty"]}),
    ],
)
def test_what_a_late_report_contradicts_is_not_relied_on(yard, clock, newer, late, result):
    yard.post((*newer, "a", clock.now))

    receipt = yard.post((*late, "b", clock.now - 60))

    assert [ignored.reason for ignored in receipt.ignored] == ["late"]
    assert flags(yard) == result
    assert "contradicted:P1" in yard.alarms
    assert not yard.ask("S1", "R1")


def test_a_repeat_and_a_late_report_that_agrees_raise_no_doubt(yard, clock):
    first = ("P1", "occupied", "a", clock.now - 9)
    yard.post(first, ("P1", "clear", "b", clock.now - 8))
    before = yard.state

    receipt = yard.post(first, ("P1", "clear", "c", clock.now - 60))

    assert [ignored.reason for ignored in receipt.ignored] == ["repeated", "late"]
    assert yard.state == before


def test_a_late_report_of_a_train_on_the_route_keeps_the_signal_at_stop(yard, clock):
    yard.ask("S1", "R1")
    yard.post(("IN", "occupied", "a", clock.now), ("P1", "clear", "b", clock.now))

    yard.post(("P1", "occupied", "c", clock.now - 60))
    yard.send("P1 clear")
    yard.wait(10)

    assert yard.orders == {}


@pytest.mark.parametrize("bad", [("nowhere", "clear"), ("B", "clear", None, 2e10), ("B", "R")])
def test_a_refused_batch_leaves_no_state_that_it_contradicts(yard, bad):
    yard.ask("S1", "R1")

    with pytest.raises(InputError):
        yard.post(("A", "occupied"), ("IN", "clear"), bad)

    assert (flags(yard)["A"], yard.orders) == (["unknown", "locked"], {})
    assert "contradicted:A" in yard.alarms
    assert "IN" not in flags(yard)


def test_nor_does_one_that_the_database_could_not_take(yard, monkeypatch):
    def full(*_):
        raise UnavailableError("the disk is full")

    yard.ask("S1", "R1")
    with monkeypatch.context() as patch, suppress(UnavailableError):
        patch.setattr(yard.live.journal, "append", full)
        yard.send("A occupied")

    yard.step()

    assert (yard.live.trouble, yard.orders, yard.alarms) == (None, {}, {"contradicted:A"})


@pytest.mark.parametrize("error", [-60, -3600, -YEAR, 600, YEAR])
def test_a_field_whose_clock_is_stepped_is_heard_again(yard, clock, error):
    yard.post(("A", "clear", "a", clock.now))

    for n in range(3):
        with suppress(InputError):
            yard.post(("A", "occupied", f"b{n}", clock.now + error))
        assert flags(yard) == {"A": ["occupied" if n == 2 else "unknown"]}
        yard.wait(3)

    assert yard.post(("A", "clear", "c", clock.now + error)).applied == 1
    assert yard.alarms == {"contradicted:A", "clock_stepped:field"}
    yard.wait(1)
    assert yard.post(("A", "occupied", "d", clock.now)).applied == 1


def test_a_backlog_of_old_reports_is_no_stepped_clock(yard, clock):
    began = clock.now
    yard.post(("P1", "N", "a", began))

    for n in range(5):
        yard.post(("P1", "R", f"b{n}", began - 600 + 60 * n))
        yard.wait(3)

    assert (flags(yard), yard.throws("P1")) == ({"point P1": ["unknown"]}, 0)


@pytest.mark.parametrize("restart", [False, True])
def test_both_clocks_run_a_year_ahead_and_are_corrected(yard, clock, restart):
    clock.error = YEAR
    yard.post(("A", "occupied", "a", clock.time()), ("B", "clear", "b", clock.time()))

    clock.error = 0
    if restart:
        yard.restart()

    assert yard.post(("A", "clear", "c", clock.now), ("B", "occupied", "d", clock.now)).applied == 2
    assert yard.post(("B", "clear", "e", clock.now - 10)).applied == 0


def test_our_clock_stepping_back_shuts_no_report_out(yard, clock):
    clock.error = -3600

    assert yard.post(("P1", "R", "a", clock.now)).applied == 1
    assert (yard.throws("P1"), yard.alarms) == (1, {"clock_stepped:field"})


@pytest.mark.parametrize("error", [-3600, 3600])
def test_silence_is_timed_whatever_the_clock_does(serve, clock, error):
    yard = serve(DEAD_END, link_timeout=100)
    yard.ask("S1", "R1")
    yard.post()

    clock.error = error
    yard.wait(99)
    assert yard.orders == {"S1": "proceed"}

    yard.wait(2)
    assert (yard.orders, yard.alarms) == ({}, {"link_down:field"})


@pytest.mark.parametrize("error", [YEAR, -YEAR])
def test_the_time_that_instances_share_survives_a_wrong_clock(serve, clock, error):
    clock.error = error
    called, other = serve(DEAD_END, link_timeout=100), serve(DEAD_END, link_timeout=100)

    def link_up_after(seconds, *instances):
        for _ in range(seconds // 5):
            clock.now += 5
            for instance in instances:
                instance.step()
        return other.state.link_up

    assert link_up_after(10, called, other)
    clock.error = 0
    for _ in range(4):
        called.post()
        assert link_up_after(50, called, other)
    called.kill()
    assert not link_up_after(90, other)


def test_resending_an_unchanged_state_writes_no_entry_and_one_row_in_all(yard, clock):
    entries, receipts = rows(yard)

    for minute in range(30):
        assert resend(yard, minute, clock.now).applied == len(AT_REST)
        yard.wait(60)

    assert rows(yard) == [entries, receipts + 1]
    assert {each.reason for each in resend(yard, 29, clock.now - 60).ignored} == {"repeated"}


@pytest.mark.parametrize("heard_by", ["the same", "another", "the next run"])
def test_a_report_from_before_a_resend_is_late(serve, clock, heard_by):
    yard, other = serve(DEAD_END), serve(DEAD_END)
    yard.post(("A", "occupied", "a", clock.now - 100))
    yard.post(("A", "occupied", "c", clock.now))
    if heard_by == "the next run":
        yard.restart()
        yard.send("A occupied")

    receipt = (other if heard_by == "another" else yard).post(("A", "clear", "b", clock.now - 50))

    assert (receipt.applied, flags(yard)["A"]) == (0, ["occupied"])


def test_the_repeat_of_a_resend_does_not_undo_a_change_of_the_same_second(yard, clock):
    resend(yard, 1, clock.now)
    yard.post(("A", "occupied", "a", clock.now))

    assert resend(yard, 1, clock.now).applied == 0
    assert flags(yard) == {"A": ["occupied"]}


@pytest.mark.parametrize("timed", [True, False])
def test_a_gateway_starts_its_numbering_again(yard, clock, timed):
    def post(*reports):
        yard.wait(1)
        batch = [(*report, clock.now if timed else None) for report in reports]
        return yard.post(*batch).applied, batch

    post(("A", "occupied", 1), ("P1", "R", 2), ("P1", "N", 3))

    assert post(("B", "occupied", 1))[0] == 1
    applied, batch = post(("P1", "R", 2), ("P1", "N", 3))

    assert (applied, yard.post(*batch).applied, yard.throws("P1")) == (2, 0, 4)


def test_an_old_id_with_the_same_words_and_no_time_is_doubted(yard):
    yard.post(("A", "occupied", 1), ("A", "clear", 2))
    yard.wait(3600)

    assert yard.post(("A", "occupied", 1)).applied == 0
    assert flags(yard) == {"A": ["unknown"]}


def test_ids_that_the_first_release_stored_are_recognised_where_that_is_safe(yard, clock):
    def as_it_stored(transaction):
        transaction.happen("report_timed", "position of point P1", clock.now)
        transaction.receipts |= {f"report {id_}": None for id_ in "abc"}

    yard.do(as_it_stored)

    assert yard.post(("P1", "R", "a", clock.now), ("P1", "N", "b", clock.now)).applied == 0
    assert (yard.throws("P1"), flags(yard)) == (0, {})
    assert yard.post(("A", "occupied", "c")).applied == 0
    assert flags(yard) == {"A": ["unknown"]}
    assert yard.post(("P1", "R", "a", clock.now + 1)).applied == 1
    yard.wait(3600)
    assert yard.post(("A", "occupied", "c")).applied == 1
