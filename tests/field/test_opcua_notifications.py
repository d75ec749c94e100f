"""From a subscription's messages to samples in order of time."""

import asyncio
import time
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from asyncua import ua

from interlock.field.opcua.device import _probe
from interlock.field.opcua.notifications import Notifications
from interlock.field.tags.device import DeviceError

NOW = round(time.time()) - 100
ELEMENTS = {"a": "A", "b": "B", "n": "P", "r": "P"}


def stamp(seconds):
    return None if seconds is None else datetime.fromtimestamp(NOW + seconds, UTC)


class Subscribed:
    def __init__(self):
        self.posted, self.number = [], 0
        self.notifications = Notifications(ELEMENTS, self.posted.append)
        self.send(*((address, 0, -86_400) for address in ELEMENTS))
        self.notifications.start()

    def send(self, *changes, more=False):
        """Each is an address, a value, its source time and, if wanted, its server time."""
        data, result = ua.DataChangeNotification(), ua.PublishResult()
        for address, value, source, *server in changes:
            times = {"SourceTimestamp": stamp(source), "ServerTimestamp": stamp(*server or [None])}
            item = ua.MonitoredItemNotification()
            item.ClientHandle = list(ELEMENTS).index(address)
            item.Value = ua.DataValue(ua.Variant(value), **times)
            data.MonitoredItems.append(item)
        self.number += 1
        result.NotificationMessage.SequenceNumber, result.MoreNotifications = self.number, more
        result.NotificationMessage.NotificationData = [data]
        self.posted.clear()
        self.notifications.take(result)
        return [(each.values, round(each.time - NOW, 3)) for each in self.posted]


def test_first_values_are_one_sample_with_no_time():
    assert Subscribed().posted == [({"a": 0, "b": 0, "n": 0, "r": 0}, None)]


def test_changes_grouped_by_item_over_several_messages_are_sorted():
    server = Subscribed()

    assert server.send(("a", 1, 1), ("a", 0, 3), more=True) == []
    assert server.send(("b", 1, 2), ("b", 0, 3)) == [
        ({"a": 1}, 1),
        ({"b": 1}, 2),
        ({"a": 0, "b": 0}, 3),
    ]


def test_a_pulse_within_one_stamp_is_kept():
    assert Subscribed().send(("a", 1, 1), ("a", 0, 1)) == [({"a": 1}, 1), ({"a": 0}, 1)]


def test_the_two_bits_of_a_point_change_together():
    samples = Subscribed().send(("n", 0, 1.002), ("r", 1, 1), ("a", 1, 1.004))

    assert samples == [({"r": 1, "n": 0}, 1), ({"a": 1}, 1.004)]


@pytest.mark.parametrize(
    "source", [None, 4, -NOW, 86_400], ids=["none", "early", "never set", "late"]
)
def test_a_source_stamp_that_cannot_be_right_gives_way_to_the_servers(source):
    server = Subscribed()
    server.send(("a", 1, 5))

    assert server.send(("a", 0, source, 7)) == [({"a": 0}, 7)]


def test_an_array_is_unknown():
    assert Subscribed().send(("a", [1, 2], 1)) == [({"a": None}, 1)]


def test_a_missing_message_ends_the_connection():
    server = Subscribed()
    server.number += 1

    with pytest.raises(DeviceError, match="is missing"):
        server.send(("a", 1, 1))


def probe(server, state, lead):
    async def read(_):
        return state, stamp(time.time() - NOW + lead)

    posted = []
    asyncio.run(_probe(SimpleNamespace(read=read), server.notifications, posted.append))
    return [each.alarm for each in posted]


def test_a_servers_wrong_clock_is_taken_off_its_stamps():
    server = Subscribed()

    assert [probe(server, 0, lead) for lead in (1, 3600, 3601)] == [[], ["device_clock"], []]
    [(_, first), (_, second)] = server.send(("a", 1, 3600), ("a", 0, 3604.5))
    assert first == pytest.approx(0, abs=1)
    assert second - first == pytest.approx(4.5, abs=0.002)


def test_a_server_that_does_not_run_is_silent():
    with pytest.raises(DeviceError, match="its state is Suspended"):
        probe(Subscribed(), ua.ServerState.Suspended, 0)
