"""The real service, a real Mosquitto, and a gateway."""

import socket
from datetime import datetime

import pytest

from tests.field.broker import Mosquitto, certificate, password_file
from tests.field.gateway import PROCEED, STOP, Gateway, report
from tests.field.served import Served
from tests.serving import eventually
from tests.test_docs import blocks


@pytest.fixture
def service(start, tmp_path, broker, gateway):
    service = start(Served(tmp_path, broker))
    eventually(service.knows_all)
    return service


def test_a_route_is_set_and_run(service, gateway):
    assert service.set_route("R2").status_code == 201
    eventually(lambda: gateway.orders() == ({"P1": "R"}, {}))

    gateway.change("P1", "moving")
    gateway.change("P1", "R")
    eventually(lambda: gateway.orders() == PROCEED)
    gateway.change("IN", "occupied")
    gateway.change("TP1", "occupied")
    eventually(lambda: gateway.orders() == STOP)

    assert service.point() == ("R", 1)
    assert [route["state"] for route in service.get("routes")] == ["entered"]


def test_orders_are_repeated_expire_and_are_not_kept(service, gateway, broker):
    eventually(lambda: len(gateway.heard["orders"]) >= 3)

    orders = gateway.heard["orders"][-1]
    life = datetime.fromisoformat(orders["expires"]) - datetime.fromisoformat(orders["time"])
    assert life.total_seconds() == 5
    sent = [line for line in broker.log.read_text().splitlines() if "PUBLISH from interl" in line]
    assert sent
    assert all(", r0, " in line for line in sent)


def test_repeated_and_late_messages_change_nothing(service, gateway):
    first = gateway.change("P1", "R")
    gateway.change("P1", "N")
    eventually(lambda: service.point() == ("N", 2))
    gateway.answering = False

    gateway.publish(first)
    gateway.send(*first["reports"])
    gateway.send(report("P1", "N", age=3600))

    eventually(lambda: gateway.errors("ignored as late"))
    assert gateway.errors("ignored as repeated")
    assert first["seq"] in [error["seq"] for error in gateway.errors("repeated or late")]
    assert service.point() == ("N", 2)
    assert service.knows_all()


def test_retained_and_old_messages_are_no_sign_of_life(start, tmp_path, broker, gateway):
    gateway.beating = gateway.answering = False
    gateway.field["P1"] = "R"
    gateway.send_everything(retain=True)
    eventually(lambda: "q1, r1" in broker.log.read_text())

    service = start(Served(tmp_path, broker, link_timeout=600))
    eventually(lambda: gateway.errors("retained"))
    gateway.send_everything(age=700)
    eventually(lambda: gateway.errors("over 600 s"))

    assert service.knows_nothing()
    assert service.point() == (None, 0)
    assert not service.get("state")["link_up"]
    gateway.send_everything()
    eventually(lambda: service.point() == ("R", 1))


def test_a_report_that_may_be_lost_makes_the_field_unknown(service, gateway):
    def skip_a_number():
        with gateway.lock:
            gateway.seq += 1

    for mishap, words in [
        (lambda: gateway.publish(b"\xff{"), "Invalid JSON"),
        (lambda: gateway.publish(b" " * 2_000_000), "larger than"),
        (lambda: gateway.send(report("P9", "R")), "P9"),
        (lambda: gateway.send(report("P1", "R") | {"id": None}), "reports.0.id"),
        (skip_a_number, "missing"),
    ]:
        gateway.answering = False
        gateway.heard.clear()
        mishap()

        eventually(lambda words=words: gateway.errors(words))
        eventually(service.knows_nothing)
        assert words in service.log.read_text()
        gateway.answering = True
        eventually(service.knows_all)
    assert service.point() == ("N", 0)


def test_silence_makes_the_field_unknown(start, tmp_path, broker, gateway):
    service = start(Served(tmp_path, broker, link_timeout=3))
    eventually(lambda: service.set_route("R1").status_code == 201)
    eventually(lambda: gateway.orders() == PROCEED)

    gateway.beating = gateway.answering = False

    eventually(service.knows_nothing)
    eventually(lambda: gateway.orders() == STOP)
    assert "link_down" in [alarm["kind"] for alarm in service.get("state")["alarms"]]
    gateway.beating = gateway.answering = True
    eventually(service.knows_all)


def test_each_side_hears_the_others_will(start, tmp_path, broker, gateway):
    service = start(Served(tmp_path, broker, link_timeout=600))
    eventually(service.knows_all)
    gateway.beating = gateway.answering = False

    gateway.client.socket().shutdown(socket.SHUT_RDWR)
    eventually(service.knows_nothing)
    gateway.heard.clear()
    eventually(lambda: gateway.heard["orders"])
    service.stop(kill=True)

    assert eventually(lambda: gateway.heard["offline"]) == [{}]


def test_a_service_that_stops_says_so(service, gateway):
    service.stop()

    assert eventually(lambda: gateway.heard["offline"]) == [{}]
    assert "Traceback" not in service.log.read_text()


def test_a_broker_restart_is_survived(start, tmp_path, broker, gateway):
    service = start(Served(tmp_path, broker, link_timeout=600))
    eventually(service.knows_all)
    gateway.change("P1", "R")
    eventually(lambda: service.point() == ("R", 1))

    broker.kill()
    eventually(service.knows_nothing)
    assert service.set_route("R2").status_code == 409
    gateway.change("P1", "N")
    broker.start()

    eventually(lambda: service.point() == ("N", 2))
    eventually(lambda: service.set_route("R1").status_code == 201)
    eventually(lambda: gateway.orders() == PROCEED)
    assert service.point() == ("N", 2)


def test_advisory_mode_publishes_nothing(start, tmp_path, broker, gateway):
    service = start(Served(tmp_path, broker, advisory=True))
    eventually(lambda: "SUBACK to interlock" in broker.log.read_text())
    gateway.publish(b"not json")
    gateway.field["P1"] = "R"
    gateway.send_everything()
    eventually(lambda: service.point() == ("R", 1))

    assert service.get("recommendations", **{"from": "S1", "to": "any"})["candidates"]
    assert service.set_route("R1").is_client_error
    service.stop()

    eventually(lambda: "DISCONNECT from interlock" in broker.log.read_text())
    assert "PUBLISH from interlock" not in broker.log.read_text()
    assert broker.log.read_text().count("Will message specified") == 1  # The gateway's.
    assert not gateway.heard


@pytest.fixture
def secured(start, tmp_path):
    """A broker that wants TLS, a certificate and a password; and settings that satisfy it."""
    authority = certificate(tmp_path, "authority")
    server, client = (certificate(tmp_path, name, authority) for name in ("server", "client"))
    [access] = blocks("mqtt.md", "text")
    (tmp_path / "access").write_text(access.replace("esenler-", "").replace("esenler", "demo"))
    broker = Mosquitto(
        tmp_path,
        cafile=authority[0],
        certfile=server[0],
        keyfile=server[1],
        require_certificate="true",
        acl_file=tmp_path / "access",
        password_file=password_file(tmp_path, depot="şifre-1", gateway="other"),
    )
    start(broker)
    gateway = start(Gateway(broker, login=("gateway", "other"), tls=(authority[0], *client)))
    settings = {
        "mqtt_username": "depot",
        "mqtt_password": "şifre-1",
        "mqtt_ca_file": authority[0],
        "mqtt_cert_file": client[0],
        "mqtt_key_file": client[1],
    }
    return broker, gateway, settings


def test_tls_with_credentials(start, tmp_path, secured):
    broker, gateway, settings = secured

    service = start(Served(tmp_path, broker, **settings))

    eventually(service.knows_all)
    assert service.set_route("R1").status_code == 201
    eventually(lambda: gateway.orders() == PROCEED)


@pytest.mark.parametrize("wrong", ["password", "authority", "host", "certificate"])
def test_a_failed_check_is_logged_once_and_the_service_stays_up(start, tmp_path, secured, wrong):
    broker, _, settings = secured
    stranger = certificate(tmp_path, "stranger")
    change, words = {
        "password": ({"mqtt_password": "şifre-2"}, "refused the connection: Not authorized"),
        "authority": ({"mqtt_ca_file": stranger[0]}, "failed the TLS check"),
        "host": ({}, "not valid for 'localhost'"),
        "certificate": ({"mqtt_cert_file": stranger[0], "mqtt_key_file": stranger[1]}, "alert"),
    }[wrong]
    if wrong == "host":
        broker.url = broker.url.replace("127.0.0.1", "localhost")

    def attempts():
        log = broker.log.read_text()
        return log.count("not authorised") + log.count("OpenSSL Error")

    service = start(Served(tmp_path, broker, **settings | change))
    eventually(lambda: words in service.log.read_text())
    so_far = attempts()
    eventually(lambda: attempts() >= so_far + 2)

    assert service.log.read_text().count(words) == 1
    assert "şifre" not in service.log.read_text()
    assert service.api.get("/healthz").status_code == 200
    assert service.knows_nothing()
