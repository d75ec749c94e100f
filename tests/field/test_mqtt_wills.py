"""A will never speaks for a successor: the service's, or a gateway's."""

import signal
import socket

import pytest

from tests.field.gateway import PROCEED, STOP, Gateway
from tests.field.linked import alarms, knows_all, linked, set_route
from tests.field.served import Served
from tests.serving import eventually


def more_orders(gateway, count):
    """Let time pass, as the service counts it: it repeats its orders every second."""
    wanted = len(gateway.heard["orders"]) + count
    eventually(lambda: len(gateway.heard["orders"]) >= wanted)


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGCONT], ids=["dies", "wakes"])
def test_a_frozen_instance_has_no_say_once_another_has_taken_over(
    start, tmp_path, postgres, broker, gateway, fate
):
    db = postgres.new_database()
    first = start(Served(tmp_path, broker, db=db))
    eventually(first.knows_all)
    second = start(Served(tmp_path, broker, db=db))
    first.process.send_signal(signal.SIGSTOP)
    # As the server does when the holder's machine stops answering.
    postgres.sql("SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory'")
    eventually(lambda: broker.log.read_text().count("SUBACK to interlock") == 2)
    more_orders(gateway, 1)
    eventually(lambda: second.set_route("R1").status_code == 201)
    eventually(lambda: gateway.orders() == PROCEED)
    gateway.heard.clear()

    first.process.send_signal(fate)
    more_orders(gateway, 3)

    assert not gateway.heard["offline"]
    assert all(orders["aspects"] for orders in gateway.heard["orders"])
    assert broker.log.read_text().count("SUBACK to interlock") == 2


def test_an_advisory_service_displaces_no_one(start, tmp_path, broker, gateway):
    yard = start(linked(tmp_path, broker))
    eventually(lambda: knows_all(yard))

    start(linked(tmp_path, broker, db="trial.db", advisory=True))
    more_orders(gateway, 2)

    assert broker.log.read_text().count("SUBACK to interlock") == 2
    assert not alarms(yard)


@pytest.mark.parametrize("advisory", [False, True])
def test_a_gateways_will_is_not_held_against_its_successor(start, tmp_path, broker, advisory):
    old = start(Gateway(broker))
    old.beating = old.answering = False
    yard = start(linked(tmp_path, broker, advisory=advisory))
    eventually(lambda: "SUBACK to interlock" in broker.log.read_text())
    new = start(Gateway(broker))
    eventually(lambda: knows_all(yard))

    old.client.socket().shutdown(socket.SHUT_RDWR)
    eventually(lambda: "to interlock" in line_on(broker, "gateway/offline'"))
    beats = new.seq + 12
    eventually(lambda: new.seq > beats)

    assert knows_all(yard)
    assert not alarms(yard)


def line_on(broker, words):
    return "".join(line for line in broker.log.read_text().splitlines() if words in line)


@pytest.mark.parametrize("advisory", [False, True])
def test_a_farewell_holds_though_one_more_batch_follows_it(
    start, tmp_path, broker, gateway, advisory
):
    yard = start(linked(tmp_path, broker, advisory=advisory, link_timeout=600))
    eventually(lambda: gateway.send_everything() and knows_all(yard))
    gateway.beating = gateway.answering = False

    gateway.publish(b"", topic="offline")
    gateway.send()

    eventually(lambda: "link_down" in alarms(yard))
    assert not knows_all(yard)


def test_no_order_is_added_while_a_will_is_in_doubt(start, tmp_path, broker, gateway, monkeypatch):
    monkeypatch.setattr("interlock.field.mqtt.will.ANSWER_SECONDS", 60)
    yard = start(linked(tmp_path, broker, link_timeout=600))
    eventually(lambda: knows_all(yard))
    gateway.beating = gateway.answering = False
    more_orders(gateway, 1)
    gateway.heard.clear()
    gateway.publish(b"", topic="offline")
    eventually(lambda: gateway.heard["poll"])

    eventually(lambda: set_route(yard, "R1"))
    more_orders(gateway, 2)
    assert gateway.orders() == STOP

    gateway.send()
    eventually(lambda: gateway.orders() == PROCEED)
