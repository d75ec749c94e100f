"""A program or script that was written for the release keeps working."""

import socket

import pytest

from tests.release import interface, questions
from tests.release.comparing import breaks, fields_of
from tests.release.driving import READ_AT, ServiceAt, read, recorded
from tests.serving import free_port

# A value that each setting refuses, and words of the refusal.
_TLS = {"field": "mqtt", "mqtt_url": f"mqtts://127.0.0.1:{free_port()}"}
_TYPED = ("port", "sign_in_link", "field", "advisory", "link_timeout", "trust_layout", "speed")
REFUSED = {name: ({name: "?"}, name) for name in (*_TYPED, "rate_limit")} | {
    "db": ({"db": "no/such.db"}, "no/such.db"),
    "host": ({"host": "a..b"}, "a..b"),
    "mqtt_ca_file": (_TLS | {"mqtt_ca_file": "ca.pem"}, "ca.pem"),
    "mqtt_cert_file": (_TLS | {"mqtt_cert_file": "cert.pem"}, "cert.pem"),
    "mqtt_key_file": (_TLS | {"mqtt_cert_file": "cert.pem", "mqtt_key_file": "key.pem"}, "key.pem"),
}
SENT_TO_THE_BROKER = {"mqtt_username": "name", "mqtt_password": "word", "mqtt_prefix": "root"}


@pytest.fixture(scope="module")
def service(folder):
    with ServiceAt(READ_AT, folder, *questions.REAL_LAYOUTS, db="database.db") as running:
        yield running


def test_commands_and_options(interlock):
    assert breaks(recorded("commands"), interface.commands(interlock)) == []


def test_the_layout_format(interlock):
    schema = interlock("schema").json()

    assert breaks(recorded("layout-format"), interface.accepted(schema, schema, "layout")) == []


def test_http_routes(service):
    assert breaks(recorded("http"), interface.routes(read(service.api, "/openapi.json"))) == []


@pytest.mark.parametrize("path", ["/", "/docs", "/plotly.js"])
def test_pages_that_the_description_leaves_out(service, path):
    assert service.api.get(path).status_code == 200


def test_metrics(service):
    read(service.api, "/v1/yards")  # The first call under /v1 gives the histogram its samples.

    assert breaks(recorded("metrics"), interface.metrics(service.api.get("/metrics").text)) == []


@pytest.mark.parametrize("name", REFUSED)
def test_a_setting_is_read_from_the_environment(interlock, name):
    settings, words = REFUSED[name]

    ending = interlock("serve", "saved.yaml", **{"port": 0, "db": "settings.db"} | settings)

    assert ending.status == 2
    assert words in ending.err


def test_the_other_settings_are_too(folder):
    with socket.create_server(("127.0.0.1", 0)) as broker:
        broker.settimeout(60)
        link = {"field": "mqtt", "mqtt_url": f"mqtt://127.0.0.1:{broker.getsockname()[1]}"}
        settings = link | SENT_TO_THE_BROKER | {"admin_token": "from-the-environment"}
        with ServiceAt(READ_AT, folder, "saved.yaml", db="mqtt.db", **settings) as service:
            assert read(service.api, "/v1/me")["role"] == "admin"
            with broker.accept()[0] as connection:
                greeting = connection.recv(4096)

    assert all(word in greeting for word in (b"name", b"word", b"root/saved/service/"))
    assert {*REFUSED, *settings} == set(recorded("settings"))


@pytest.mark.parametrize("name", recorded("python"))
def test_python_names_and_signatures(name):
    assert breaks(recorded("python")[name], interface.module(name)) == []


def test_what_python_calls_return():
    assert breaks(recorded("python-objects"), interface.returned_objects()) == []


@pytest.mark.parametrize("program", recorded("programs"), ids=lambda _: "")
def test_the_programs_in_the_manual_of_the_release(program):
    exec(program, {})


@pytest.mark.parametrize(
    ("old", "new", "passes"),
    [
        ({"a": 1}, {"a": 1.0, "b": 2}, True),
        ({"a": 1}, {"b": 1}, False),
        ({"a": [{"b": 1}]}, {"a": [{"b": 2}]}, False),
        ({"a": [1]}, {"a": [1, 2]}, False),
        ({"at least": ["x"]}, {"at least": ["x", "y"]}, True),
        ({"at least": ["x", "y"]}, {"at least": ["x"]}, False),
        ({"requires": ["x"]}, {"requires": []}, True),
        ({"requires": []}, {"requires": ["x"]}, False),
        ({"upper limit": 5, "lower limit": 1}, {"upper limit": None, "lower limit": 0}, True),
        ({"upper limit": None}, {"upper limit": 5}, False),
        ({"lower limit": 1}, {"lower limit": 2}, False),
        ({"at least": fields_of([{"a": 1}])}, {"at least": fields_of([{"a": "1"}])}, False),
    ],
)
def test_additions_pass_and_losses_fail(old, new, passes):
    assert (breaks(old, new) == []) is passes
