"""Whether a change is a point's own, when the points are thrown at different times."""

import random

import pytest

from interlock.wear.drift import shifts_of
from tests.wear.synthetic import DAY, START
from tests.wear.test_drift import NEW


class Points:
    """Points named by letters, and one clock that moves on with each throw."""

    def __init__(self, apart):
        self.records, self.now, self.apart = {}, START, apart
        self.chance = random.Random(1)

    def throw(self, points, level, times):
        for n in range(times):
            for point in points:
                self.now += self.apart
                wh = 0.5 * level * self.chance.gauss(1, 0.01)
                record = self.records.get(point, NEW)
                self.records[point] = record.measured([(self.now, "NR"[n % 2], None, wh)])

    def service(self, point):
        self.records[point] = self.records[point].visited("service", NEW.tracked_from, "me", "", 0)

    def shifts(self, point):
        return shifts_of(self.records[point], self.records.values(), 0.25)

    @property
    def flagged(self):
        return "".join(point for point in sorted(self.records) if self.shifts(point))


@pytest.fixture(params=[0.01, 30, DAY / 50], ids=["at once", "in an hour", "over days"])
def yard(request):
    return Points(request.param)


@pytest.mark.parametrize("steady", ["A", "AB"])
def test_a_flag_stays_when_another_point_rises_later(yard, steady):
    yard.throw(steady, 1, 40)
    yard.throw("A", 1.1, 20)
    yard.throw("B", 1, 40)
    for _ in range(10):
        yard.throw("B", 1.1, 2)
        assert "A" in yard.flagged
    assert yard.flagged == "AB"
    yard.throw("AB", 1.1, 20)
    assert yard.flagged == "AB"


@pytest.mark.parametrize("known", ["ABC", "ABCDEF"])
def test_a_shared_rise_stays_unflagged_whatever_others_do_later(yard, known):
    yard.throw(known, 1, 40)
    yard.throw("ABC", 1.1, 24)
    for _ in range(20):
        yard.throw("DEF", 1, 2)
        assert yard.flagged == ""
    yard.service("B")
    yard.service("C")
    assert yard.flagged == ""


@pytest.mark.parametrize("meanwhile", ["", "ABC"])
def test_a_rise_after_a_service_is_not_excused_by_others_earlier_rise(yard, meanwhile):
    yard.throw("ABC", 1, 40)
    yard.throw("ABC", 1.1, 24)
    yard.throw("D", 1, 40)
    yard.service("D")
    yard.throw("D" + meanwhile, 1.1, 12)

    assert yard.flagged == "D"


@pytest.mark.parametrize("points", ["AB", "ABCDE"])
def test_a_shared_rise_may_be_reported_point_by_point_within_a_minute(points):
    yard = Points(0.01)
    yard.throw(points + "XYZ", 1, 40)
    for point in points:
        yard.throw(point, 1.1, 20)
    assert yard.flagged == ""
    yard.throw("XYZ", 1, 20)
    assert yard.flagged == ""


@pytest.mark.parametrize(("apart", "flagged"), [(0, ""), (0.01, ""), (30, "ABC")])
def test_whole_histories_in_turn_are_one_moment_only_within_a_minute(apart, flagged):
    yard = Points(apart)
    for point in "ABC":
        yard.throw(point, 1, 40)
        yard.throw(point, 1.1, 20)
        yard.now += 1

    assert yard.flagged == flagged


def test_a_reason_gives_the_points_own_change_and_the_others_apart(yard):
    yard.throw("AB", 1, 40)
    for _ in range(10):
        yard.throw("A", 1.1, 2)
        yard.throw("B", 0.9, 2)
    shift = yard.shifts("A")[0]

    assert (shift.change, shift.others) == pytest.approx((0.1, -0.1), abs=0.02)
    assert str(shift.model_copy(update={"change": 0.1, "others": -0.1})) == (
        "throw energy to N is 10% above its usual level, while other points fell by 10%"
    )
