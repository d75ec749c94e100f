"""Alarms for what a broker's access list denies."""

import json
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.field.broker import Mosquitto, password_file
from tests.field.gateway import Gateway
from tests.field.linked import alarms, knows_all, linked
from tests.serving import eventually

READ = "topic read interlock/+/gateway/#"
WRITE = "topic write interlock/+/service/#"
GATEWAY = "topic write interlock/demo/gateway/#\ntopic read interlock/demo/service/#"
LOGIN = {"mqtt_username": "depot", "mqtt_password": "one"}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("interlock.field.mqtt.connection.CHECK_SECONDS", 0.5)
    monkeypatch.setattr("interlock.field.mqtt.access._ANSWER_SECONDS", 2)


@pytest.fixture
def site(start, tmp_path):
    def allow(*service, gateway=GATEWAY):
        lines = ["user depot", *service, "user gateway", gateway, ""]
        (tmp_path / "access").write_text("\n".join(lines))

    def site(*service, gateway=GATEWAY, **options):
        allow(*service, gateway=gateway)
        passwords = password_file(tmp_path, depot="one", gateway="two")
        files = {"acl_file": tmp_path / "access", "password_file": passwords}
        return start(Mosquitto(tmp_path, **files, **options))

    site.allow = allow
    site.gateway = lambda broker: start(Gateway(broker, login=("gateway", "two")))
    site.yard = lambda broker, **settings: start(linked(tmp_path, broker, **LOGIN | settings))
    return site


@pytest.mark.parametrize("writable", [[], ["topic write interlock/+/service/poll"]])
def test_denied_writing_is_named(site, writable, caplog):
    broker = site(READ, *writable)
    yard, gateway = site.yard(broker), site.gateway(broker)
    eventually(lambda: gateway.send_everything() and knows_all(yard))

    orders = "interlock/demo/service/orders"
    eventually(lambda: f"access_list_denies_writing:{orders}" in yard.live.record.alarms)
    eventually(lambda: f"access list denies the service writing to {orders}" in caplog.text)
    assert set(alarms(yard)) == {"access_list_denies_writing"}


@pytest.mark.parametrize("advisory", [False, True])
def test_denied_reading_is_named(site, advisory):
    broker = site(WRITE)
    site.gateway(broker)

    yard = site.yard(broker, advisory=advisory, link_timeout=2)

    named = {"access_list_may_deny_reading": "interlock/demo/gateway/reports"}
    eventually(lambda: alarms(yard) == named)


def test_a_refused_subscription_is_named(start, tmp_path):
    plugin = next(Path("/usr/lib").glob("*/mosquitto_dynamic_security.so"), None)
    if plugin is None:
        pytest.skip("Mosquitto's dynamic security plugin is not installed")
    rules = tmp_path / "rules.json"
    rules.write_text(json.dumps({"defaultACLAccess": {"subscribe": False}}))
    broker = start(Mosquitto(tmp_path, plugin=plugin, plugin_opt_config_file=rules))

    yard = start(linked(tmp_path, broker, advisory=True))

    named = {"access_list_denies_reading": "interlock/demo/gateway/reports"}
    eventually(lambda: alarms(yard) == named)


def test_an_access_list_that_changes_under_the_service(site):
    broker = site(READ, WRITE)
    site.gateway(broker)
    yard = site.yard(broker, link_timeout=2)
    eventually(lambda: knows_all(yard))

    site.allow()
    broker.reload()

    named = {"link_down", "access_list_denies_writing", "access_list_may_deny_reading"}
    eventually(lambda: set(alarms(yard)) == named)


def test_a_gateway_that_may_not_read_is_named(site):
    broker = site(READ, WRITE, gateway="topic write interlock/demo/gateway/#")
    site.gateway(broker)

    yard = site.yard(broker)

    named = {"access_list_may_deny_writing": "interlock/demo/service/poll"}
    eventually(lambda: alarms(yard) == named)


def test_a_wrong_password_is_named(site):
    yard = site.yard(site(READ, WRITE), mqtt_password="wrong")

    eventually(lambda: set(alarms(yard)) == {"broker_denies_access"})


def test_a_missing_gateway_is_not_blamed_on_the_access_list(site):
    yard = site.yard(site(READ, WRITE))

    assert set(eventually(lambda: alarms(yard))) == {"gateway_not_connected"}


@pytest.mark.parametrize("options", [{}, {"max_qos": 0}], ids=["usual", "qos 0"])
def test_the_least_access_that_works_raises_no_alarm(site, options):
    broker = site(READ, WRITE, **options)
    gateway = Gateway(broker, login=("gateway", "two"), qos=options.get("max_qos", 1))
    with gateway:
        yard = site.yard(broker)

        eventually(lambda: len(gateway.heard["orders"]) >= 5)

        assert knows_all(yard)
        assert not alarms(yard)


@contextmanager
def without_mqtt_5(broker, farewell):
    """A front for the broker that turns MQTT 5 away, as an older broker does."""

    def copy(source, target):
        with suppress(OSError):
            while data := source.recv(65_536):
                target.sendall(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    class Front(socketserver.BaseRequestHandler):
        def handle(self):
            if b"MQTT\x05" in (connect := self.request.recv(65_536)):
                self.request.sendall(farewell)
                return
            with socket.create_connection(("127.0.0.1", broker.port)) as back:
                back.sendall(connect)
                threading.Thread(target=copy, args=(back, self.request), daemon=True).start()
                copy(self.request, back)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Front) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield SimpleNamespace(url=f"mqtt://127.0.0.1:{server.server_address[1]}")
        finally:
            server.shutdown()


@pytest.mark.parametrize("farewell", [b"\x20\x02\x00\x01", b""], ids=["refuses", "hangs up"])
def test_a_broker_without_mqtt_5_serves(start, site, farewell, caplog):
    broker = site(READ, WRITE)
    gateway = site.gateway(broker)

    yard = site.yard(start(without_mqtt_5(broker, farewell)))

    eventually(lambda: knows_all(yard) and gateway.heard["orders"])
    assert not alarms(yard)
    assert not caplog.text


def test_denied_writing_is_inferred_without_mqtt_5(start, site):
    broker = site(READ)
    site.gateway(broker)

    yard = site.yard(start(without_mqtt_5(broker, b"")))

    eventually(lambda: set(alarms(yard)) == {"access_list_may_deny_writing"})
