from datetime import UTC, date, datetime, timedelta

import pytest

from interlock import load_yard
from interlock.wear.forecast import months_after
from interlock.wear.health import health_of
from interlock.wear.ledger import PointRecord
from tests.support import wired

START = date(2026, 1, 31)


def noon(day):
    return datetime(day.year, day.month, day.day, 12, tzinfo=UTC).timestamp()


def thrown(record, *, days=1, each_day=1, seconds=None, first=START):
    for day in (first + timedelta(n) for n in range(days)):
        for _ in range(each_day):
            record = record.thrown(noon(day), day, seconds)
    return record


def health(record, on, **machine):
    layout = wired("IN.b P.toe, P.normal A.a, P.reverse B.a", "S IN.b", machine=machine)
    yard = load_yard(layout)
    return health_of(yard, yard.equipment.points["P"], record, noon(on))


def test_the_three_counts():
    record = thrown(PointRecord(START).loaded(100, 1000, None, None), days=3, each_day=5)

    point = health(record, START + timedelta(2), rated_throws=2030)

    assert (point.today, point.throws, point.lifetime, point.share_of_life) == (5, 115, 1015, 0.5)
    assert health(record, START + timedelta(3)).today == 0


def test_a_service_restarts_one_count_and_a_replacement_two():
    record = thrown(PointRecord(START), each_day=7)

    serviced = record.visited("service", START, "me", "", throws_after=0)
    replaced = record.visited("replacement", START, "me", "", throws_after=2)

    assert (serviced.since_service, serviced.lifetime, serviced.total) == (0, 7, 7)
    assert (replaced.since_service, replaced.lifetime, replaced.total) == (2, 2, 7)
    assert [visit.throws for visit in (*serviced.visits, *replaced.visits)] == [7, 5]


def test_an_old_service_entered_late_changes_no_count():
    record = thrown(PointRecord(START).visited("service", START, "me", "", 0), each_day=4)

    late = record.visited("service", date(2025, 6, 1), "me", "", throws_after=99)

    assert (late.since_service, late.serviced_on) == (4, START)
    assert [visit.on.year for visit in late.visits] == [2025, 2026]


def test_loading_lower_counters_never_lowers_the_total():
    record = thrown(PointRecord(START), each_day=9).loaded(None, 3, None, None)

    assert (record.since_service, record.lifetime, record.total) == (3, 3, 9)


@pytest.mark.parametrize(
    ("machine", "due_on", "due_by"),
    [
        ({}, date(2026, 7, 31), "calendar"),
        ({"service_throws": 100_000}, date(2026, 7, 31), "calendar"),
        ({"service_throws": 300}, date(2026, 3, 1), "throws"),  # 200 left, at 10 a day
        ({"service_throws": 300, "rated_throws": 150}, date(2026, 2, 14), "rated life"),
        ({"service_throws": 75}, date(2026, 2, 7), "throws"),  # Passed on the eighth day.
    ],
)
def test_due_by_throws_or_calendar_whichever_comes_first(machine, due_on, due_by):
    record = thrown(PointRecord(START), days=10, each_day=10)

    point = health(record, date(2026, 2, 9), **machine)

    assert (point.throws_a_day, point.due_on, point.due_by) == (10, due_on, due_by)


@pytest.mark.parametrize(
    ("on", "flags"),
    [(date(2026, 2, 13), []), (date(2026, 2, 28), ["due"]), (date(2026, 3, 1), ["overdue"])],
)
def test_due_and_overdue(on, flags):
    assert health(PointRecord(START), on, service_months=1).flags == flags


def test_months_end_where_the_calendar_does():
    assert months_after(date(2027, 8, 31), 6) == date(2028, 2, 29)
    assert months_after(date(2026, 12, 15), 12) == date(2027, 12, 15)


def test_the_rate_forgets_what_is_over_four_weeks_old():
    record = thrown(thrown(PointRecord(START), each_day=500), days=28, first=START + timedelta(1))

    assert health(record, START + timedelta(28)).throws_a_day == 1
    assert len(record.days) == 28


def test_a_point_left_alone_is_due_for_exercise():
    record = thrown(PointRecord(START))

    assert "idle" not in health(record, START + timedelta(89)).flags
    assert "idle" in health(record, START + timedelta(90)).flags


def test_drift_is_against_its_own_baseline():
    sound = thrown(PointRecord(START), each_day=30, seconds=5)
    one_bad_throw = thrown(sound, seconds=14)
    slowing = thrown(sound, each_day=6, seconds=6.5)

    assert health(thrown(PointRecord(START), each_day=29, seconds=5), START).drift is None
    assert health(one_bad_throw, START).drift == 0
    assert health(slowing, START).drift == pytest.approx(0.3)
    assert health(slowing, START).flags == ["drifting"]
    assert health(slowing.visited("service", START, "me", "", 0), START).drift is None
