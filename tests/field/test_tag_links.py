"""What the Modbus and OPC UA links both do, each against a stack that is not ours."""

from math import exp

import pytest

from tests.field.gateway import LAYOUT
from tests.field.tagged import (
    EVERYTHING,
    MODBUS_TAGS,
    OPCUA_TAGS,
    alarms,
    ask_for,
    cancel,
    occupied,
    order_of,
    position,
    show,
    tagged,
    unknown,
)
from tests.serving import eventually

PULSES = {
    "modbus": {
        "request A": ["5:100=1", "5:100=0"],
        "cancel A": ["5:101=1", "5:101=0"],
        "request B": ["22:20=4", "22:20=0"],
        "cancel B": ["6:21=77", "6:21=0"],
    },
    "opcua": {
        "request A": [("RequestA", True), ("RequestA", False)],
        "cancel A": [("CancelA", True), ("CancelA", False)],
        "request B": [("Command", 12), ("Command", 0)],
        "cancel B": [("Text", "Cancel B"), ("Text", "")],
    },
}
REQUEST_A = {"modbus": "coil:100", "opcua": "RequestA"}


@pytest.fixture(params=["modbus", "opcua"])
def protocol(request):
    return request.param


@pytest.fixture
def device(protocol, request):
    return request.getfixturevalue(protocol)


def throws(yard):
    return [event.subject for event in yard.events if event.kind == "throw_counted"]


def test_a_move_is_watched_and_nothing_is_written(device, protocol, tmp_path):
    device.set({REQUEST_A[protocol]: True})  # Another panel's request is not ours to reset.
    with tagged(tmp_path, device.url) as yard:
        eventually(lambda: not unknown(yard))
        assert (position(yard), occupied(yard)) == ("N", set())

        show(device, "IN occupied, P1 moving")
        eventually(lambda: yard.state.moving and occupied(yard) == {"IN"})
        show(device, "P1 R, S1 proceed")
        eventually(lambda: yard.live.record.shown.signals == {"S1": "proceed"})
        show(device, "TP1 occupied, IN clear, S1 stop")
        eventually(lambda: occupied(yard) == {"TP1"})
        show(device, "B occupied, TP1 clear")
        eventually(lambda: occupied(yard) == {"B"})

        assert (position(yard), throws(yard), alarms(yard)) == ("R", ["P1"], set())
    assert device.writes() == []


@pytest.mark.parametrize("mishap", ["restart", "freeze"])
def test_a_device_that_fails_in_mid_move(device, mishap, tmp_path):
    fail, recover = (
        (device.kill, device.start) if mishap == "restart" else (device.freeze, device.thaw)
    )
    with tagged(tmp_path, device.url, link_timeout=2) as yard:
        eventually(lambda: not unknown(yard))
        show(device, "TP1 occupied")
        eventually(lambda: occupied(yard) == {"TP1"})

        fail()
        eventually(lambda: f"device_silent:127.0.0.1:{device.port}" in alarms(yard))
        assert unknown(yard) == EVERYTHING
        show(device, "A occupied, TP1 clear, P1 R")
        recover()

        eventually(lambda: (unknown(yard), occupied(yard), position(yard)) == (set(), {"A"}, "R"))
        assert throws(yard) == ["P1"]
        assert not yard.state.faulty
    assert device.writes() == []


def test_a_point_is_lost_in_both_positions_at_once_and_in_neither_after_the_timeout(
    device, tmp_path
):
    layout = LAYOUT | {"machine": {"seconds": 0.2}, "rules": {"throw_timeout_seconds": 0.5}}
    with tagged(tmp_path, device.url, layout=layout) as yard:
        for state in ("lost", "moving"):
            show(device, "P1 N")
            eventually(lambda: not unknown(yard))
            yard.events.clear()

            show(device, f"P1 {state}")

            eventually(lambda: unknown(yard) == {"P1"})
            moved = any(event.kind == "point_moving" for event in yard.events)
            assert moved == (state == "moving")


def test_equipment_with_no_row_is_named_and_stays_unknown(device, protocol, tmp_path, caplog):
    rows = (MODBUS_TAGS if protocol == "modbus" else OPCUA_TAGS).splitlines()
    tags = "\n".join(row for row in rows if not row.startswith("A,"))

    with tagged(tmp_path, device.url, tags) as yard:
        eventually(lambda: unknown(yard) == {"A"})

    assert "these circuits have no row, and stay unknown: A" in caplog.text


def test_a_field_that_the_yard_forgets_is_told_again(device, tmp_path):
    with tagged(tmp_path, device.url) as yard:
        eventually(lambda: not unknown(yard))

        yard.forget_field("a test")

        eventually(lambda: not unknown(yard))


def test_requests_and_cancellations_are_pulsed(device, protocol, tmp_path):
    pulses = PULSES[protocol]
    with tagged(tmp_path, device.url, advisory=False) as yard:
        eventually(lambda: not unknown(yard))

        ask_for(yard, "R1")
        eventually(lambda: device.writes() == pulses["request A"])
        show(device, "S1-A.b set")
        eventually(lambda: "order_done" in [event.kind for event in yard.events])
        cancel(yard, "S1-A.b")
        eventually(lambda: device.writes()[2:] == pulses["cancel A"])
        show(device, "routes unset")
        eventually(lambda: not yard.live.record.authority.held)

        ask_for(yard, "R2")
        eventually(lambda: order_of(yard, "S1-B.b").state == "sent")
        cancel(yard, "S1-B.b")
        eventually(lambda: device.writes()[4:] == pulses["request B"] + pulses["cancel B"])


def test_a_request_is_ended_on_stopping_and_not_repeated_after_a_restart(
    device, protocol, tmp_path
):
    pulse = PULSES[protocol]["request A"]
    with tagged(tmp_path, device.url, advisory=False, pulse=10) as yard:
        eventually(lambda: not unknown(yard))
        ask_for(yard, "R1")
        eventually(lambda: device.writes() == pulse[:1])
    eventually(lambda: device.writes() == pulse)

    device.set({REQUEST_A[protocol]: True})  # As a crash in mid-pulse leaves it.
    with tagged(tmp_path, device.url, advisory=False) as yard:
        eventually(lambda: device.writes()[2:] == pulse[1:])
        show(device, "IN occupied")
        eventually(lambda: occupied(yard) == {"IN"})

    assert device.writes() == pulse + pulse[1:]


def test_a_request_to_a_frozen_device_is_not_sent_again_when_it_thaws(device, protocol, tmp_path):
    raised = PULSES[protocol]["request A"][0]
    with tagged(tmp_path, device.url, advisory=False, link_timeout=2) as yard:
        eventually(lambda: not unknown(yard))

        device.freeze()
        ask_for(yard, "R1")
        eventually(lambda: order_of(yard, "S1-A.b").state == "failed")
        device.thaw()
        eventually(lambda: not unknown(yard))

        eventually(lambda: not device.get(REQUEST_A[protocol]))
    assert device.writes().count(raised) <= 1


def test_a_register_gives_each_throw_its_energy_with_its_detection_or_after(modbus, tmp_path):
    def charted():
        charts = yard.live.record.ledger["P1"].charts
        return {key: round(exp(c.latest[0].value), 3) for key, c in charts.items() if "ener" in key}

    with tagged(tmp_path, modbus.url, MODBUS_TAGS + "P1,energy,register:4,0.001\n") as yard:
        eventually(lambda: not unknown(yard))
        modbus.set({"register:4": 480})
        show(modbus, "P1 R")
        assert eventually(lambda: charted() == {"energy R": 0.48})

        show(modbus, "P1 N")
        eventually(lambda: position(yard) == "N")
        modbus.set({"register:4": 520})
        assert eventually(lambda: charted() == {"energy R": 0.48, "energy N": 0.52})
        assert throws(yard) == ["P1", "P1"]
