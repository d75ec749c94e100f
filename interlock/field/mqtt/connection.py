"""A thread that stays connected to the broker. It alone touches paho, and it calls no one back."""

import logging
import ssl
import threading
from collections import deque
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, LogLevel
from paho.mqtt.reasoncodes import ReasonCode

from interlock.field.mqtt.broker import Broker, Topics
from interlock.field.mqtt.inbox import Break, Inbox, Message
from interlock.field.mqtt.messages import MAX_BYTES

log = logging.getLogger(__name__)

_KEEPALIVE_SECONDS = 10
_LOOP_SECONDS = 0.02
_RETRY_SECONDS = (0.25, 5.0)
_CLOSE_SECONDS = 2
_OFFLINE = "{}"


class Connection:
    """Every attempt has a new client and a clean session, so nothing waits to be sent later."""

    def __init__(
        self, broker: Broker, topics: Topics, yard: str, client_id: str, *, listen_only: bool
    ) -> None:
        self.inbox = Inbox()
        self._broker = broker
        self._topics = topics
        self._yard = yard
        self._client_id = client_id
        self._listen_only = listen_only
        self._outbox: deque[tuple[str, str]] | None = None
        """There is one only while the subscriptions stand."""
        self._failure: str | None = None
        self._logged: set[str] = set()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"mqtt {yard}", daemon=True)
        self._thread.start()

    @property
    def up(self) -> bool:
        return self._outbox is not None

    def publish(self, topic: str, payload: str) -> None:
        """Now or never: at QoS 0, and not retained."""
        if (outbox := self._outbox) is not None and not self._listen_only:
            outbox.append((topic, payload))

    def close(self) -> None:
        """A thread that is stuck in connecting is left to end by itself."""
        self._closing.set()
        self._thread.join(_CLOSE_SECONDS)

    def _run(self) -> None:
        shortest, longest = _RETRY_SECONDS
        pause = shortest
        while not self._closing.is_set():
            self._failure = None
            try:
                self._converse(self._client())
            except ssl.SSLCertVerificationError as error:
                self._fail(f"its certificate failed the TLS check: {error.verify_message}")
            except Exception as error:  # Whatever a peer makes paho raise, this thread goes on.
                self._fail(str(error) or repr(error))
            if self.up:
                self._outbox, pause = None, shortest
                self.inbox.put(Break("the broker was lost"))
            if not self._closing.is_set():
                self._log_once(self._failure or "the connection was closed")
            self._closing.wait(pause)
            pause = min(2 * pause, longest)

    def _client(self) -> Client:
        client = Client(CallbackAPIVersion.VERSION2, self._client_id, reconnect_on_failure=False)
        if self._broker.tls:
            client.tls_set_context(self._broker.tls)
        if self._broker.username is not None:
            client.username_pw_set(self._broker.username, self._broker.password)
        if not self._listen_only:
            client.will_set(self._topics.service_offline, _OFFLINE)
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_message = self._on_message
        client.on_log = self._on_log
        return client

    def _converse(self, client: Client) -> None:
        client.connect(self._broker.host, self._broker.port, _KEEPALIVE_SECONDS)
        try:
            while not (self._closing.is_set() or self._failure or client.loop(_LOOP_SECONDS)):
                while self._outbox:
                    client.publish(*self._outbox.popleft())
        finally:
            if self.up and not self._listen_only:  # A broker discards the will of one who leaves.
                client.publish(self._topics.service_offline, _OFFLINE)
            client.disconnect()

    def _on_connect(
        self, client: Client, _data: Any, _flags: Any, reason: ReasonCode, _properties: Any
    ) -> None:
        if reason.is_failure:
            self._fail(f"it refused the connection: {reason}")
        else:
            client.subscribe([(self._topics.reports, 1), (self._topics.gateway_offline, 1)])

    def _on_subscribe(
        self, _client: Client, _data: Any, _id: int, reasons: list[ReasonCode], _properties: Any
    ) -> None:
        if any(reason.is_failure for reason in reasons):
            self._fail("it refused the subscription to the gateway's topics")
            return
        self._outbox = deque()
        if self._logged:
            self._logged.clear()
            log.warning("%s: the MQTT broker at %s is back", self._yard, self._broker.url)

    def _on_message(self, _client: Client, _data: Any, message: MQTTMessage) -> None:
        enough_to_refuse = bytes(message.payload[: MAX_BYTES + 1])
        self.inbox.put(Message(message.topic, enough_to_refuse, message.retain))

    def _on_log(self, _client: Client, _data: Any, level: int, text: str) -> None:
        """Only here does paho say why a socket failed, as when our certificate is refused."""
        if level == LogLevel.MQTT_LOG_ERR:
            self._fail(text)

    def _fail(self, why: str) -> None:
        self._failure = self._failure or why

    def _log_once(self, why: str) -> None:
        if why not in self._logged:
            self._logged.add(why)
            log.error("%s: no link to the MQTT broker at %s: %s", self._yard, self._broker.url, why)
