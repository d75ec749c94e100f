"""The order in which changes are handed over, and in which route orders are written."""

from datetime import UTC, datetime, timedelta

from interlock import load_yard
from interlock.field.link import RouteOrder
from interlock.field.tags.device import DeviceOutage, TagSample
from interlock.field.tags.pulses import Pulses
from interlock.field.tags.running_order import RunningOrder
from interlock.field.tags.timeline import Delivery, SampleTimeline
from interlock.formats.tag_decoder import StateChange
from interlock.formats.tags import TagRow
from tests.support import wired


def sample(device, address, time, received):
    return Delivery(device, TagSample({address: 1}, time), received)


def test_a_change_waits_for_an_earlier_one_and_equal_times_are_one_moment():
    timeline = SampleTimeline(hold=1)
    late, early, same = (
        sample("w", "a", 20, 0),
        sample("w", "b", 10, 0.5),
        sample("e", "a", 20, 0.6),
    )
    for each in (late, early, same, after := sample("e", "b", 30, 0.7)):
        timeline.add(each)

    assert timeline.due(0.9) == []
    assert timeline.due(1) == [[early], [late, same]]
    assert timeline.due(2) == [[after]]


def test_neither_an_outage_nor_a_clock_set_back_overtakes_a_value():
    timeline = SampleTimeline(hold=1)
    sent = [
        sample("w", "a", 20, 0),
        sample("w", "a", 10, 0),
        Delivery("w", DeviceOutage("", ""), 0),
    ]
    for each in sent:
        timeline.add(each)

    assert timeline.due(0) == [[each] for each in sent]


def test_circuits_change_in_the_order_in_which_a_train_runs():
    #  A ─ S ─ B ─ C ─ D
    order = RunningOrder(load_yard(wired("A.b B.a, B.b C.a, C.b D.a", "S A.b, E D.b")))

    def arranged(circuits, state):
        changes = [StateChange("circuit", circuit, state) for circuit in circuits]
        return "".join(change.element for change in order.arrange(changes))

    assert arranged("A", "occupied") == "A"
    assert arranged("DBC", "occupied") == "BCD"
    assert arranged("BCA", "clear") == "ABC"
    assert arranged("ABC", "occupied") == "CBA"


class Panel:
    """X has an entry and an exit button. Y and Z are numbers in one register."""

    def __init__(self):
        rows = "X request in 1, X request out 1, X cancel off 1, Y request n 5, Z request n 6"
        rows = [TagRow("route", *row.split()[:3], int(row[-1])) for row in rows.split(", ")]
        self.now, self.told = 0, []
        self.pulses = Pulses(rows, 1, self.told.append, lambda: self.now)
        self.pulses.connected([])

    def submit(self, route, action="request", seconds=600):
        expires = datetime.now(UTC) + timedelta(seconds=seconds)
        return self.pulses.submit(RouteOrder(id="1", action=action, route=route, expires=expires))

    def at(self, now, refusal=None):
        self.now, made = now, []
        for write in self.pulses.due():
            made.append(f"{write.row.address}={write.value(is_bit=False)}")
            self.pulses.written(write, refusal)
        return " ".join(made)


def test_a_cancellation_waits_for_its_requests_pulse_and_a_shared_address_rests():
    panel = Panel()
    for order in (["X"], ["X", "cancel"], ["Y"], ["Z"]):
        panel.submit(*order)

    assert [panel.at(now) for now in (0, 0.9, 1, 2, 2.9, 3, 4, 5)] == [
        *("in=1 out=1", "", "in=0 out=0 off=1 n=5", "off=0 n=0", "", "n=6", "n=0", "")
    ]


def test_no_order_outlives_its_connection_but_its_pulse_is_ended():
    panel = Panel()
    panel.submit("X")
    panel.submit("Y")
    next(panel.pulses.due())

    panel.pulses.disconnected("gone")
    assert not panel.submit("Z")
    panel.pulses.connected([])

    assert panel.at(0) == "in=0"
    assert [(order.route, why) for order, why in panel.told] == [
        ("X", "it may or may not have arrived: gone"),
        ("Y", "not sent: gone"),
    ]


def test_a_stale_order_is_not_sent_and_a_refused_one_goes_no_further():
    panel = Panel()
    panel.submit("Y", seconds=-1)
    panel.submit("X")

    assert (panel.at(0, "no"), panel.at(5)) == ("in=1", "")
    assert [why for _, why in panel.told] == [
        "not sent: it waited too long",
        "writing in was refused: no",
    ]


def test_a_reset_that_is_refused_is_told_once_and_tried_again():
    panel = Panel()
    panel.submit("Y")

    assert [panel.at(0), panel.at(1, "no"), panel.at(2, "no"), panel.at(3), panel.at(4)] == [
        *("n=5", "n=0", "n=0", "n=0", "")
    ]
    assert panel.told == [("n", "no")]
