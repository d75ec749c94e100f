"""Clocks that step and numbers that start again, on a real broker."""

import time
from datetime import datetime, timedelta

import pytest

from tests.field.gateway import PROCEED, STOP
from tests.field.linked import alarms, knows_all, linked, set_route
from tests.serving import eventually

YEAR = 365 * 86_400


@pytest.fixture
def yard(start, tmp_path, broker, gateway):
    yard = start(linked(tmp_path, broker))
    eventually(lambda: knows_all(yard))
    return yard


@pytest.fixture
def step(monkeypatch, gateway):
    """Set both clocks, the service's and the gateway's, this far from the true time."""
    true_time, offset = time.time, [0]

    class Stepped(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(seconds=offset[0])

    def step(seconds):
        with gateway.lock:
            offset[0], gateway.lag = seconds, -seconds

    monkeypatch.setattr(time, "time", lambda: true_time() + offset[0])
    monkeypatch.setattr("interlock.field.mqtt.link.datetime", Stepped)
    return step


def test_a_signal_is_put_back_though_the_clocks_have_stepped_back(yard, gateway, step):
    eventually(lambda: set_route(yard, "R1"))
    eventually(lambda: gateway.orders() == PROCEED)

    step(-3600)
    gateway.change("TP1", "occupied")

    eventually(lambda: gateway.orders() == STOP)
    expires = datetime.fromisoformat(gateway.heard["orders"][-1]["expires"])
    assert expires.timestamp() <= time.time() + 5


def test_batches_are_taken_again_once_clocks_a_year_ahead_are_corrected(yard, gateway, step):
    gateway.answering = False

    for seconds in (YEAR, 0):
        step(seconds)
        beats = gateway.seq + 6

        eventually(lambda beats=beats: gateway.seq > beats and yard.live.record.link_up)


def test_a_gateway_whose_clock_is_far_out_raises_an_alarm_until_it_is_corrected(yard, gateway):
    gateway.lag = -YEAR
    eventually(lambda: "clocks_differ" in alarms(yard) and not knows_all(yard))

    gateway.lag = 0
    eventually(lambda: knows_all(yard))


def test_a_gateway_that_restarts_at_an_earlier_time_is_heard(start, tmp_path, broker, gateway):
    yard = start(linked(tmp_path, broker, link_timeout=600))
    eventually(lambda: knows_all(yard) and set_route(yard, "R1"))
    eventually(lambda: gateway.orders() == PROCEED)
    gateway.answering = False

    with gateway.lock:
        gateway.seq, gateway.lag = -1, 300
        gateway.change("TP1", "occupied")

    eventually(lambda: gateway.orders() == STOP)
    assert not knows_all(yard)
    eventually(lambda: yard.live.record.link_up)
