"""The link's parts, and the link itself on a yard in this process."""

import json
import os
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from interlock import InputError, load_yard
from interlock.errors import UnavailableError
from interlock.field.mqtt import Broker, MqttLink
from interlock.field.mqtt.inbox import Break, Inbox, Message
from interlock.field.mqtt.intake import Intake
from interlock.field.mqtt.messages import Batch, Complaint, TimedOrders
from interlock.service.depot import Depot
from interlock.service.settings import Settings
from tests.field.broker import Mosquitto, certificate
from tests.field.gateway import AT_REST, LAYOUT, Gateway, ago, report
from tests.field.linked import linked
from tests.serving import eventually
from tests.test_docs import blocks


@pytest.mark.parametrize(
    ("url", "settings", "words"),
    [
        ("127.0.0.1", {}, "must be mqtt://"),
        ("http://127.0.0.1", {}, "must be mqtt://"),
        ("mqtt://", {}, "must be mqtt://"),
        ("mqtt://[::1", {}, "must be mqtt://"),
        ("mqtt://a..b", {}, "must be mqtt://"),
        ("mqtt://127.0.0.1:99999", {}, "must be mqtt://"),
        ("mqtt://127.0.0.1?password=secret", {}, "must be mqtt://"),
        ("mqtt://me:secret@127.0.0.1", {}, "cannot hold credentials"),
        ("mqtt://127.0.0.1", {"password": "secret"}, "needs a user name"),
        ("mqtt://127.0.0.1", {"username": "me", "password": "secret\udcff"}, "not UTF-8"),
        ("mqtt://127.0.0.1", {"ca_file": __file__}, "use mqtts://"),
        ("mqtts://127.0.0.1", {"ca_file": "missing.crt"}, "CA file missing.crt: No such file"),
        ("mqtts://127.0.0.1", {"ca_file": __file__}, "CA file"),
        ("mqtts://127.0.0.1", {"cert_file": __file__}, "both PEM"),
        ("mqtts://127.0.0.1", {"key_file": __file__}, "needs its certificate"),
        ("mqtt://127.0.0.1", {"prefix": "x" * 70_000}, "too long"),
    ],
)
def test_settings_that_cannot_work(url, settings, words):
    with pytest.raises(InputError, match=words) as raised:
        MqttLink(Broker(url, **settings), "demo", 15)

    assert "secret" not in str(raised.value)


def test_the_scheme_gives_the_port():
    ports = [Broker(url).port for url in ("mqtt://[::1]", "mqtts://[::1]", "mqtt://[::1]:7/")]

    assert ports == [1883, 8883, 7]


def test_names_stay_text_in_topics():
    topics = Broker("mqtt://127.0.0.1", prefix="$metro/+").topics("Bağcılar/#%\0")

    assert topics.reports == "%24metro/%2B/Bağcılar%2F%23%25%00/gateway/reports"


def test_an_inbox_that_overflows_says_so(monkeypatch):
    monkeypatch.setattr("interlock.field.mqtt.inbox.MAX_BYTES", 3000)
    inbox = Inbox()

    for number in range(5):
        inbox.put(Message(str(number), b"", retained=False))

    first, second = iter(inbox.take, None)
    assert isinstance(first, Break)
    assert second.topic == "4"


def test_the_manuals_payloads():
    examples = zip([Batch, TimedOrders, Complaint], blocks("mqtt.md", "json"), strict=True)

    for model, text in examples:
        assert set(json.loads(text)) == model.model_validate_json(text).model_fields_set


class Bench:
    """An intake on a real yard, with no broker between."""

    def __init__(self, port):
        self.port = port
        self.errors = []
        self.intake = Intake(port, 600, lambda error, _seq: self.errors.append(error))
        self.intake.forget("the test has started")

    def take(self, seq, *reports, age=0):
        self.intake.take(json.dumps({"seq": seq, "time": ago(age), "reports": reports}).encode())

    def take_everything(self, seq, age=0):
        self.take(seq, *(report(*each, age) for each in AT_REST.items()))

    def point(self):
        state = self.port.state
        return state.detected(state.equipment.points["P1"]), state.throws[0]


@pytest.fixture
def bench(tmp_path):
    settings = Settings(db=str(tmp_path / "interlock.db"), field="external")
    with closing(Depot(settings, [load_yard(LAYOUT)])) as depot:
        yield Bench(depot.yards["demo"])


def test_a_gateway_may_start_its_numbers_again(bench):
    bench.take_everything(50)

    bench.take(0)
    assert bench.point() == (None, 0)
    bench.take_everything(1)

    assert bench.point() == ("N", 0)
    assert bench.errors == ["batches are missing, or the gateway has started again"]


def test_a_batch_that_was_overtaken_makes_nothing_known(bench):
    bench.take_everything(1, age=30)
    bench.take(4)

    bench.take(2, report("P1", "R", age=20), age=20)

    assert bench.point() == (None, 0)


def test_a_late_batch_that_is_dropped_leaves_nothing_that_it_contradicts(bench):
    bench.take_everything(7)

    bench.take(5, age=3)
    assert bench.point() == ("N", 0)
    bench.take(6, report("P1", "R", age=2), age=2)

    assert bench.point() == (None, 0)


def test_a_burst_of_late_batches_is_not_taken_for_a_restart(bench):
    bench.take(9)

    for seq in range(1, 9):
        bench.take(seq, *(report(*each, 20 - seq) for each in AT_REST.items()), age=20 - seq)

    assert bench.point() == (None, 0)


@pytest.mark.parametrize(
    ("age", "report_age", "words"),
    [(-700, -700, "over 600 s"), (100, 100, "before that of"), (0, -100, "later than its batch")],
)
def test_a_clock_that_jumps_makes_the_field_unknown(bench, age, report_age, words):
    bench.take_everything(1)

    bench.take(2, report("P1", "R", report_age), age=age)

    assert bench.point() == (None, 0)
    assert words in bench.errors[0]


def test_old_reports_in_a_fresh_batch_make_nothing_known(bench):
    bench.take_everything(1, age=700)

    assert bench.point() == (None, 0)
    assert "report 0 is over 600 s old" in bench.errors[0]


def test_an_old_report_that_is_news_makes_the_field_unknown(bench):
    bench.take_everything(1)

    bench.take(2, report("S1", "fault", age=700))

    assert bench.port.state.faulty
    assert bench.point() == (None, 0)


def test_a_stream_of_bad_messages_is_one_journal_entry(bench):
    bench.take_everything(1)
    before = bench.port.live.record.seq

    for _ in range(20):
        bench.intake.take(b"[]")

    assert bench.port.live.record.seq == before + 1
    assert len(bench.errors) == 20


def test_polls_slow_down_while_nothing_answers(bench, tmp_path):
    with Mosquitto(tmp_path) as broker, Gateway(broker, "a/%23/%2B") as gateway:
        gateway.beating = gateway.answering = False
        with closing(MqttLink(Broker(broker.url, prefix="a/#"), "+", 600)) as link:
            began = time.monotonic()
            link.open(bench.port)

            eventually(lambda: link.tick([]) or len(gateway.heard["poll"]) >= 3)

    assert time.monotonic() - began >= 1 + 2


def test_the_link_starts_again_when_the_database_is_back(tmp_path, monkeypatch):
    def fail(*_):
        raise UnavailableError("the disk is full")

    with Mosquitto(tmp_path) as broker, Gateway(broker) as gateway:
        settings = Settings(db=str(tmp_path / "interlock.db"), field="mqtt", mqtt_url=broker.url)
        with closing(Depot(settings, [load_yard(LAYOUT)])) as depot:
            yard = depot.yards["demo"]
            eventually(lambda: not yard.state.unknown)

            with monkeypatch.context() as patch:
                patch.setattr(yard.live.journal, "append", fail)
                gateway.change("P1", "R")
                eventually(lambda: gateway.heard["offline"])
                assert yard.state.throws[0] == 0

            eventually(lambda: yard.state.throws[0] == 1 and not yard.state.unknown)


@pytest.mark.parametrize("tls", [False, True])
def test_the_link_reconnects_with_over_1024_descriptors_open(start, tmp_path, caplog, tls):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    options, settings = {}, {}
    if tls:
        authority = certificate(tmp_path, "authority")
        server = certificate(tmp_path, "server", authority)
        options = {"certfile": server[0], "keyfile": server[1]}
        settings = {"mqtt_ca_file": authority[0]}
    broker = start(Mosquitto(tmp_path, **options))
    start(linked(tmp_path, broker, **settings))

    def orders():
        return broker.log.read_text().count("service/orders'")

    eventually(orders)
    with ExitStack() as crowd:
        crowd.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 2048), limits[1]))
        broker.kill()
        eventually(lambda: "no link to the MQTT broker" in caplog.text)
        for _ in range(1100):
            crowd.enter_context(Path(os.devnull).open())
        before = orders()
        broker.start()

        eventually(lambda: orders() >= before + 2)
