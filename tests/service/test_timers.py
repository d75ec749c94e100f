"""Timers across restarts, instances and outages, on a clock that the test moves."""

from contextlib import suppress

import pytest

from interlock.errors import UnavailableError
from tests.api.yards import fork
from tests.service.acts import do, locked, report


@pytest.fixture
def cancelled(start, clock):
    """A yard with a route that is waiting out its 60 s of approach locking."""
    live = start(fork())
    do(live, lambda transaction: transaction.set_route("S1", "R1"))
    report(live, "IN occupied")
    do(live, lambda transaction: transaction.cancel("S1-A.b"))
    return live


def held_after(live, clock, seconds):
    clock.now += seconds
    live.run_timers()
    return bool(locked(live))


def test_a_restart_gives_a_timer_its_full_time(start, cancelled, clock):
    assert held_after(cancelled, clock, 59)

    live = start(fork())

    assert held_after(live, clock, 59)
    assert not held_after(live, clock, 2)


def test_a_timer_that_another_instance_started_again_does_not_run_out_early(
    start, cancelled, clock
):
    other = start(fork())
    clock.now += 50
    report(other, "A occupied")

    assert held_after(cancelled, clock, 11)
    assert not held_after(cancelled, clock, 61)
    assert not held_after(other, clock, 0)
    kinds = [event.kind for entry in other.journal.after(0, 99) for event in entry.events]
    assert kinds.count("route_released") == 1


def test_time_in_which_reports_were_turned_away_does_not_count(cancelled, clock, monkeypatch):
    def full(*_):
        raise UnavailableError("the disk is full")

    with monkeypatch.context() as patch, suppress(UnavailableError):
        patch.setattr(cancelled.journal, "append", full)
        report(cancelled, "P1 occupied")
    assert held_after(cancelled, clock, 100)

    cancelled.recover(cancelled.trouble)

    assert held_after(cancelled, clock, 59)
    assert not held_after(cancelled, clock, 2)
