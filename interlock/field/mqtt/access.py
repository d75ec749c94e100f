"""Working out that the broker's access list, or something like it, is in the link's way."""

import math
import time
from collections.abc import Callable

from interlock.field.mqtt.broker import Topics
from interlock.field.mqtt.connection import CHECK_SECONDS
from interlock.field.mqtt.inbox import Notice

CAUSES = {
    "broker_denies_access": "the broker at {} denies the service access; "
    "check its user name, its password and the access list",
    "access_list_denies_writing": "the broker's access list denies the service writing to {}",
    "access_list_denies_reading": "the broker's access list denies the service reading {}",
    "access_list_may_deny_reading": "nothing arrives on {}; unless the gateway is down, the "
    "broker's access list denies the service reading it, or the gateway writing to it",
    "access_list_may_deny_writing": "the gateway is heard but answers nothing on {}; the broker's "
    "access list may deny the service writing to it, or the gateway reading it",
    "gateway_not_connected": "nothing subscribes to {}; the gateway is down or uses other topics",
}
"""Each alarm's kind, and what the log says of it."""
_ANSWER_SECONDS = 2 * CHECK_SECONDS
"""Long enough for several polls, and for the broker to say whether anyone takes the orders."""
_REMIND_SECONDS = 60
_UNANSWERED_POLLS = 3


class AccessWatch:
    """Raises an alarm for what the broker denies, or seems to: Mosquitto denies reads in silence.

    Each is raised once while its cause lasts. Denied writing is raised again every minute, as
    nothing else would show that the orders go nowhere.
    """

    def __init__(
        self, topics: Topics, timeout: float, alarm: Callable[[str, str], None], *, polls: bool
    ) -> None:
        self._topics = topics
        self._timeout = timeout
        self._alarm = alarm
        self._first_wait = _ANSWER_SECONDS if polls else timeout
        self._raised: set[str] = set()
        self._denied_at: dict[str, float] = {}
        self.disconnected()

    def disconnected(self) -> None:
        self._due_at = math.inf
        """When silence on the gateway's topic needs explaining."""
        self._heard = self._polled = self._no_subscriber = False
        self._unanswered = 0

    def notice(self, notice: Notice) -> None:
        topic, now = notice.topic, time.monotonic()
        match notice.what:
            case "subscribed":
                self._raised -= {"broker_denies_access", "access_list_denies_reading"}
                self._due_at = now + self._first_wait
            case "access denied":
                self._raise("broker_denies_access", topic)
            case "read denied":
                self._raise("access_list_denies_reading", topic)
            case "write denied":
                if now - self._denied_at.get(topic, -math.inf) >= _REMIND_SECONDS:
                    self._denied_at[topic] = now
                    self._alarm("access_list_denies_writing", topic)
            case "delivered" | "no subscriber":
                self._denied_at.pop(topic, None)
                if topic == self._topics.orders:
                    self._no_subscriber = notice.what == "no subscriber"

    def polled(self) -> None:
        self._polled = True

    def heard(self, *, heartbeat: bool) -> None:
        """A message has come on the reports topic. Any but a heartbeat may answer a poll."""
        self._raised -= {"access_list_may_deny_reading", "gateway_not_connected"}
        self._heard, self._no_subscriber = True, False
        self._due_at = time.monotonic() + self._timeout + _ANSWER_SECONDS
        self._unanswered = self._unanswered + self._polled if heartbeat else 0
        self._polled = False
        if not heartbeat:
            self._raised.discard("access_list_may_deny_writing")
        elif self._unanswered >= _UNANSWERED_POLLS and not self._denied_at:
            self._raise("access_list_may_deny_writing", self._topics.poll)

    def gateway_left(self) -> None:
        """Its will explains the silence of a gateway that could be heard before."""
        if self._heard:
            self._due_at = math.inf

    def check(self) -> None:
        if time.monotonic() < self._due_at:
            return
        if not self._no_subscriber:
            self._raise("access_list_may_deny_reading", self._topics.reports)
        elif not self._heard:
            self._raise("gateway_not_connected", self._topics.orders)

    def _raise(self, kind: str, element: str) -> None:
        if kind not in self._raised:
            self._raised.add(kind)
            self._alarm(kind, element)
