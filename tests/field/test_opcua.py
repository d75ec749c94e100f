"""The OPC UA link against a server on node-opcua."""

import json
import logging
import time

import pytest

from interlock.errors import InputError
from interlock.field.opcua import OpcUaIdentity, subscription
from tests.field.gateway import LAYOUT
from tests.field.stacks import PASSWORD, opcua_certificate
from tests.field.tagged import (
    EVERYTHING,
    OPCUA_TAGS,
    alarms,
    ask_for,
    occupancies,
    occupied,
    order_of,
    position,
    show,
    tagged,
    throw_times,
    unknown,
)
from tests.serving import Service, eventually, free_port


@pytest.fixture(scope="module")
def stranger(tmp_path_factory):
    return opcua_certificate(tmp_path_factory.mktemp("stranger"), "stranger")


def secure(server, **changed):
    return {
        "opcua_cert_file": server.client_certificate,
        "opcua_key_file": server.client_key,
        "opcua_server_cert_file": server.certificate,
        "opcua_username": "depot",
        "opcua_password": PASSWORD,
    } | changed


def test_one_command_shows_the_server_in_the_api(opcua, tmp_path):
    (tmp_path / "demo.json").write_text(json.dumps(LAYOUT))
    (tmp_path / "tags.csv").write_text(OPCUA_TAGS)
    options = f"--field opcua --opcua-url {opcua.url} --tags tags.csv --advisory"
    show(opcua, "P1 R")

    with Service(tmp_path, "demo.json", *options.split(), **secure(opcua)) as service:
        yard = service.yard("demo")
        eventually(lambda: yard.get("/state").json()["positions"] == {"P1": "R"})

    assert PASSWORD not in service.log.read_text()
    assert opcua.writes() == []


def test_a_burst_is_taken_whole_and_in_the_order_of_its_stamps(opcua, tmp_path):
    passage = [
        ("IN", True),
        ("TP1", True),
        ("IN", False),
        ("A", True),
        ("TP1", False),
        ("A", False),
    ]
    with tagged(tmp_path, opcua.url, poll=0.5) as yard:
        eventually(lambda: not unknown(yard))
        yard.events.clear()

        began = time.time() - 3600
        opcua.change(*((*change, began + n) for n, change in enumerate(10 * passage)))

        expected = [f"{name} {'occupied' if value else 'cleared'}" for name, value in passage]
        eventually(lambda: len(occupancies(yard)) >= 60)
        assert occupancies(yard) == 10 * expected


def test_a_throw_is_timed_by_its_stamps_and_an_old_first_value_is_not_late(opcua, tmp_path):
    now = round(time.time())
    with tagged(tmp_path, opcua.url) as yard:
        eventually(lambda: not unknown(yard))
        opcua.change(("P1.Position", 3, now - 10), ("P1.Position", 2, now - 5.75))
        eventually(lambda: throw_times(yard) == [4.25])

    opcua.change(("P1.Position", 1, now - 3 * 86_400))
    with tagged(tmp_path, opcua.url) as yard:
        eventually(lambda: position(yard) == "N")
        assert alarms(yard) == set()

        opcua.change(("P1.Position", 2, now - 86_400))  # Before the last stamp in the journal.
        eventually(lambda: position(yard) == "R")


@pytest.mark.parametrize("status", ["BadSensorFailure", "UncertainLastUsableValue"])
def test_quality_that_is_not_good_is_unknown(opcua, status, tmp_path):
    with tagged(tmp_path, opcua.url) as yard:
        eventually(lambda: not unknown(yard))

        opcua.change(("A", False, None, status), ("P1.Position", 1, None, status))
        eventually(lambda: unknown(yard) == {"A", "P1"})

        opcua.change(("A", False, time.time() - 600), ("P1.Position", 1, time.time() - 600))
        eventually(lambda: not unknown(yard))


def test_a_queue_that_overflows_is_told_of(opcua, tmp_path, monkeypatch):
    monkeypatch.setattr(subscription, "QUEUE_DEPTH", 3)
    with tagged(tmp_path, opcua.url, poll=1) as yard:
        eventually(lambda: not unknown(yard))
        yard.events.clear()

        opcua.change(*(("A", n % 2 == 0) for n in range(41)))

        eventually(lambda: "A disturbed" in occupancies(yard) and occupied(yard) == {"A"})
        assert f"changes_missed:127.0.0.1:{opcua.port}" in alarms(yard)


def test_a_row_that_could_never_hold_makes_its_element_unknown(opcua, tmp_path, caplog):
    tags = OPCUA_TAGS.replace("Left", "Lfet").replace("s=A,1", "s=A,2")
    tags = tags.replace("s=B,", "s=Later,").replace("urn:depot", "urn:other")
    with tagged(tmp_path, opcua.url, tags) as yard:
        eventually(lambda: unknown(yard) == EVERYTHING - {"IN"})
        assert alarms(yard) == {f"address_refused:127.0.0.1:{opcua.port}"}

        opcua.change(("Later", True))

        eventually(lambda: occupied(yard) == {"B"})
    for words in ("no value 'lfet'", "only true or false", "s=Later: BadNodeIdUnknown"):
        assert words in caplog.text


def test_a_silent_server_makes_only_its_own_equipment_unknown(opcua, tmp_path):
    header, *rows = OPCUA_TAGS.splitlines()
    rows = [f"{row},{'east' if row.startswith('B,') else 'west'}" for row in rows]
    urls = f"west={opcua.url},east=opc.tcp://127.0.0.1:{free_port()}"

    with tagged(tmp_path, urls, "\n".join([f"{header},device", *rows])) as yard:
        eventually(lambda: (unknown(yard), alarms(yard)) == ({"B"}, {"device_silent:east"}))


def test_a_request_that_does_not_fit_its_node_fails(opcua, tmp_path):
    tags = OPCUA_TAGS.replace("Command,12", "Command,70000")
    with tagged(tmp_path, opcua.url, tags, advisory=False) as yard:
        eventually(lambda: not unknown(yard))

        ask_for(yard, "R2")

        eventually(lambda: "request_failed:S1-B.b" in alarms(yard))
        assert "it takes a UInt16" in str(order_of(yard, "S1-B.b"))
    assert opcua.writes() == []


@pytest.mark.parametrize("wrong", ["password", "our certificate", "its certificate"])
def test_a_refusal_is_named_and_no_secret_is_logged(opcua, stranger, wrong, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    changed, alarm = {
        "password": ({"opcua_password": f"not-{PASSWORD}"}, "device_denies_access"),
        "our certificate": (
            {"opcua_cert_file": stranger[0], "opcua_key_file": stranger[1]},
            "device_denies_access",
        ),
        "its certificate": ({"opcua_server_cert_file": stranger[0]}, "device_not_trusted"),
    }[wrong]

    with tagged(tmp_path, opcua.url, **secure(opcua, **changed)) as yard:
        assert eventually(lambda: alarms(yard)) == {f"{alarm}:127.0.0.1:{opcua.port}"}
        assert unknown(yard) == EVERYTHING

    assert PASSWORD not in caplog.text


def test_settings_that_cannot_work_are_refused_before_connecting(opcua, stranger):
    files = {"cert_file": opcua.client_der, "key_file": opcua.client_key}
    files["server_cert_file"] = opcua.certificate
    assert OpcUaIdentity(**files).is_secure

    for changed, words in [
        ({"server_cert_file": None}, "needs all of"),
        ({"key_file": stranger[1]}, "is not the key of"),
        ({"key_file": stranger[0]}, "does not hold an RSA key"),
        ({"cert_file": stranger[1]}, "does not hold a certificate"),
        ({"password": "word"}, "needs a user name"),
    ]:
        with pytest.raises(InputError, match=words):
            OpcUaIdentity(**files | changed)
