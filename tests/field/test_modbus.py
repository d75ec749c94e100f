"""The Modbus link against a device on libmodbus."""

import json

import pytest
from pymodbus.pdu.bit_message import WriteSingleCoilRequest

from interlock import load_yard
from interlock.errors import UnavailableError
from interlock.field.modbus.connection import ModbusConnection
from interlock.field.modbus.scan import ModbusScan
from interlock.service.live import LiveYard
from tests.field.gateway import LAYOUT
from tests.field.stacks import LibmodbusDevice
from tests.field.tagged import (
    AT_REST,
    EVERYTHING,
    MODBUS_TAGS,
    alarms,
    ask_for,
    occupancies,
    occupied,
    order_of,
    position,
    show,
    tagged,
    unknown,
)
from tests.serving import Service, eventually

TWO_DEVICES = """element,state,address,value,device
P1,N,input:0,1,West
P1,R,input:1,1,West
IN,occupied,input:40,0,West
TP1,occupied,input:41,0,West
A,occupied,coil:5,1,east
B,occupied,input:0,0,east
"""


@pytest.fixture
def connection(modbus):
    connection = ModbusConnection("127.0.0.1", modbus.port, 1, 20)
    yield connection
    connection.close()


def polls(device, count=3):
    """Wait until it has been asked for at least as many reads as so many polls take."""
    before = int(device.ask("reads"))
    eventually(lambda: int(device.ask("reads")) > before + 5 * count)


def test_one_command_shows_the_device_in_the_api(modbus, tmp_path):
    (tmp_path / "demo.json").write_text(json.dumps(LAYOUT))
    (tmp_path / "tags.csv").write_text(MODBUS_TAGS)
    options = f"--field modbus --modbus-url {modbus.url} --tags tags.csv --poll 0.1 --advisory"
    show(modbus, "P1 R")

    with Service(tmp_path, "demo.json", *options.split()) as service:
        yard = service.yard("demo")
        eventually(lambda: yard.get("/state").json()["positions"] == {"P1": "R"})
        assert yard.post("/routes", json={"from": "S1", "to": "R1"}).status_code == 409
        assert "Polling every 0.1 s: a shorter pulse may be missed" in service.log.read_text()

    assert modbus.writes() == []


def test_a_reading_connection_refuses_to_send_a_write(modbus, connection):
    with pytest.raises(RuntimeError, match="cannot send function 5"):
        connection._client.execute(False, WriteSingleCoilRequest(address=1, bits=[True]))

    assert connection.read("input", 0, 3) == [1, 0, 0]
    assert modbus.writes() == []


def test_reads_are_as_large_as_the_protocol_allows(modbus, connection):
    addresses = [f"input:{n}" for n in range(4001)] + [f"holding:{n}.15" for n in range(250)]
    modbus.set({"input:1999": 1, "input:4000": 1, "holding:249": 0x8000, "coil:65535": 1})
    scan = ModbusScan([*addresses, "coil:65535"])

    found = scan.poll(connection.read)

    assert int(modbus.ask("reads")) == 3 + 2 + 1
    assert {address for address, value in found.items() if value} == {
        *("input:0", "input:40", "input:41", "input:1999", "input:4000"),
        *("holding:3.15", "holding:249.15", "coil:65535"),
    }
    assert scan.poll(connection.read) == {}


def test_holes_in_the_map_cost_one_request_each(modbus, connection):
    modbus.ask("hole input 100 299")
    modbus.ask("hole input 400 400")
    scan = ModbusScan(f"input:{n}" for n in (*range(100), *range(300, 400), *range(401, 500)))

    found = scan.poll(connection.read)

    assert (len(found), None in found.values(), scan.requests) == (299, False, 3)


def test_a_change_between_two_requests_of_a_poll_is_seen_whole(modbus, connection):
    scan = ModbusScan(["coil:0", "input:7"])
    modbus.set({"coil:0": 1})
    scan.poll(connection.read)

    def read(area, first, count):
        values = connection.read(area, first, count)
        modbus.set({"coil:0": 0, "input:7": 1})
        return values

    assert scan.poll(read) == {"coil:0": 0, "input:7": 1}


def test_an_address_that_is_refused_is_unknown_until_it_is_given(modbus, tmp_path, caplog):
    modbus.ask("hole input 41 50")
    modbus.ask("refuse 1 1")
    with tagged(tmp_path, modbus.url) as yard:
        eventually(lambda: unknown(yard) == {"TP1", "A"})
        assert alarms(yard) == {f"address_refused:127.0.0.1:{modbus.port}"}

        modbus.ask("refuse 1 0")

        eventually(lambda: unknown(yard) == {"TP1"})
    assert "input:41: exception 2 (illegal data address)" in caplog.text


def test_a_busy_device_is_asked_again_and_a_failed_one_is_unknown(modbus, tmp_path):
    with tagged(tmp_path, modbus.url) as yard:
        eventually(lambda: not unknown(yard))

        modbus.ask("refuse 1 6")
        polls(modbus, 1)
        assert not unknown(yard)

        modbus.ask("refuse 1 4")
        eventually(lambda: unknown(yard) == EVERYTHING)


def test_the_changes_of_one_poll_come_in_running_order(modbus, tmp_path):
    show(modbus, "IN occupied")
    with tagged(tmp_path, modbus.url) as yard:
        eventually(lambda: not unknown(yard))
        yard.events.clear()

        show(modbus, "A occupied, TP1 occupied, IN clear")

        eventually(lambda: occupied(yard) == {"TP1", "A"})
        assert occupancies(yard) == ["TP1 occupied", "A occupied", "IN cleared"]


def test_a_frozen_device_makes_only_its_own_equipment_unknown(
    modbus, modbus_binary, start, tmp_path
):
    east = start(LibmodbusDevice(modbus_binary, "unit 7"))
    show(east, AT_REST)
    urls = f"west={modbus.url},east={east.url}/7"
    with tagged(tmp_path, urls, TWO_DEVICES, link_timeout=2) as yard:
        eventually(lambda: not unknown(yard))
        show(modbus, "TP1 occupied")
        eventually(lambda: occupied(yard) == {"TP1"})

        modbus.freeze()
        show(east, "A occupied")
        eventually(lambda: alarms(yard) == {"device_silent:west"})
        assert (unknown(yard), occupied(yard)) == ({"P1", "IN", "TP1"}, {"A"})

        modbus.kill()
        show(modbus, "TP1 clear, P1 R")
        modbus.start()
        eventually(lambda: not unknown(yard))
        assert (position(yard), alarms(yard)) == ("R", {"device_silent:west"})


def test_a_change_that_the_database_turns_away_is_read_again(modbus, tmp_path):
    with tagged(tmp_path, modbus.url) as yard:
        eventually(lambda: not unknown(yard))

        def fail_once(*_):
            del yard.report
            raise UnavailableError("the disk is full")

        yard.report = fail_once
        show(modbus, "A occupied")

        eventually(lambda: any(event.kind == "field_forgotten" for event in yard.events))
        eventually(lambda: (unknown(yard), occupied(yard)) == (set(), {"A"}))


def test_a_table_is_not_used_for_a_layout_that_has_replaced_its_own(modbus, tmp_path, caplog):
    with tagged(tmp_path, modbus.url) as yard:
        eventually(lambda: not unknown(yard))

        LiveYard(yard.live.journal, load_yard(LAYOUT | {"name": "Rebuilt"}))

        eventually(lambda: "the layout has changed" in caplog.text)
        assert unknown(yard) == EVERYTHING


def test_the_wrong_unit_is_named_as_such(modbus, tmp_path, caplog):
    modbus.ask("unit 7")
    with tagged(tmp_path, modbus.url) as yard:
        eventually(lambda: alarms(yard))

        assert unknown(yard) == EVERYTHING
    assert "the unit does not answer its gateway" in caplog.text


def test_a_device_whose_heartbeat_stands_still_is_not_believed(modbus, tmp_path, caplog):
    def beating():
        modbus.set({"register:9": modbus.get("register:9") + 1})
        return not unknown(yard)

    tags = MODBUS_TAGS + "PLC,heartbeat,register:9,\n"
    with tagged(tmp_path, modbus.url, tags, link_timeout=1) as yard:
        polls(modbus)
        assert unknown(yard) == EVERYTHING
        eventually(beating)

        eventually(lambda: unknown(yard) == EVERYTHING)
        show(modbus, "A occupied")
        eventually(beating)

        assert occupied(yard) == {"A"}
    assert "its heartbeat register:9 has not changed for 1 s" in caplog.text


def test_a_fault_bit_lifts_only_the_fault_that_it_raised(modbus, tmp_path):
    tags = MODBUS_TAGS + "P1,fault,input:9,1\n"
    modbus.set({"input:9": 1})
    with tagged(tmp_path, modbus.url, tags) as yard:
        eventually(lambda: yard.state.faulty)
        modbus.set({"input:9": 0})
        eventually(lambda: not yard.state.faulty)
        modbus.set({"input:9": 1})
        eventually(lambda: yard.state.faulty)

    modbus.set({"input:9": 0})
    with tagged(tmp_path, modbus.url, tags) as yard:
        eventually(lambda: not unknown(yard))
        assert yard.state.faulty


@pytest.mark.parametrize(("setup", "function"), [("reads", 22), ("refuse 22 1", 6)])
def test_a_request_bit_leaves_its_neighbours(modbus, setup, function, tmp_path):
    modbus.ask(setup)
    modbus.set({"holding:20": 0xA5F3})
    with tagged(tmp_path, modbus.url, advisory=False) as yard:
        eventually(lambda: not unknown(yard))

        ask_for(yard, "R2")

        pulse = [f"{function}:20={0xA5F7}", f"{function}:20={0xA5F3}"]
        eventually(lambda: modbus.writes()[-2:] == pulse)


@pytest.mark.parametrize(
    ("setup", "left_out", "why"),
    [
        ("refuse 5 2", "?", "writing coil:100 was refused: exception 2 (illegal data address)"),
        ("reads", "coil:100", "the tag table has no request row for S1-A.b"),
    ],
)
def test_a_request_that_cannot_be_written_fails(modbus, setup, left_out, why, tmp_path):
    modbus.ask(setup)
    tags = "\n".join(row for row in MODBUS_TAGS.splitlines() if left_out not in row)
    with tagged(tmp_path, modbus.url, tags, advisory=False) as yard:
        eventually(lambda: not unknown(yard))

        ask_for(yard, "R1")

        eventually(lambda: "request_failed:S1-A.b" in alarms(yard))
        assert why in str(order_of(yard, "S1-A.b"))
    assert modbus.get("coil:100") == 0
