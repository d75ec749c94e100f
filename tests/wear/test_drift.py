"""Control charts of throw time and energy, on synthetic throws."""

import random
from datetime import date

import pytest

from interlock.wear.drift import shifts_of
from interlock.wear.ledger import PointRecord
from tests.wear.synthetic import DAY, START, year

NEW = PointRecord(date(2026, 1, 1))


def thrown(record, levels, *, day=0.0, apart=0.01, sides="NR", scatter=0.01):
    """A throw at each share of 0.5 Wh, so many seconds apart."""
    chance = random.Random(len(levels))
    return record.measured(
        (
            START + day * DAY + n * apart,
            sides[n % len(sides)],
            None,
            0.5 * level * chance.gauss(1, scatter),
        )
        for n, level in enumerate(levels)
    )


def found(record, *others):
    return [
        (s.to, round(s.change, 1), s.against) for s in shifts_of(record, [record, *others], 0.25)
    ]


@pytest.mark.parametrize("rates", [[6], [1], [3, 3], [12, 3, 1, 1 / 2, 1 / 7]], ids=str)
def test_a_rise_of_a_tenth_is_flagged_within_20_throws_and_a_season_is_not(rates):
    false_alarms = sum(year(rates, seed)[0] for seed in range(2))
    delays = [year(rates, seed, rising=seed % len(rates))[1] for seed in range(5)]

    assert false_alarms < 2 * len(rates)
    assert max(delays) <= 20


def test_a_rise_within_seconds_is_flagged_and_stays_until_it_ends():
    risen = thrown(NEW, [1] * 24 + [1.1] * 10)
    lasting = thrown(risen, [1.1] * 400, day=1, apart=DAY / 4)

    assert found(thrown(NEW, [1] * 400)) == []
    assert found(risen) == found(lasting) == [("N", 0.1, "expected"), ("R", 0.1, "expected")]
    assert found(thrown(lasting, [1] * 14, day=102)) == []


def test_each_direction_has_its_own_level_and_chart():
    assert found(thrown(NEW, [1, 1.4] * 40)) == []
    assert found(thrown(NEW, [1, 1.4] * 20 + [1, 1.26] * 8)) == [("R", -0.1, "expected")]


def test_a_freak_throw_is_no_lasting_change():
    assert found(thrown(NEW, [1] * 40 + [3] * 4)) == []
    assert found(thrown(NEW, [3] + [1] * 40 + [1.1] * 12)) != []


def test_a_point_is_judged_against_its_own_scatter():
    assert found(thrown(NEW, [1] * 2000, scatter=0.08)) == []
    assert found(thrown(NEW, [1] * 100 + [1.5] * 20, scatter=0.08)) != []


def test_a_change_that_all_points_share_is_allowed_for():
    def yard(*factors):
        ledger = [thrown(thrown(NEW, [1] * 40), [f] * 20, day=1) for f in factors]
        ledger.append(thrown(NEW, [1] * 40))  # It has not been thrown since.
        return [bool(shifts_of(record, ledger, 0.25)) for record in ledger]

    assert yard(1.1, 1.1) == [False] * 3
    assert yard(1.4, 1.4, 1.4) == [False] * 4
    assert yard(1.1, 1) == [True, False, False]
    assert yard(1.21, 1.1, 1.1, 1.1) == [True, False, False, False, False]


def test_a_slow_rise_shows_beside_other_points():
    creeping = thrown(NEW, [1 + n / 6000 for n in range(720)], apart=DAY / 4)
    steady = [thrown(NEW, [1] * (720 + n), apart=DAY / 4) for n in range(2)]

    assert found(creeping) == []
    assert found(creeping, *steady) == [("N", 0.1, "baseline"), ("R", 0.1, "baseline")]


@pytest.mark.parametrize(
    ("work", "after", "flagged"),
    [
        ("service", 1.1, True),
        ("service", 1, False),
        ("service", 0.8, False),
        ("replacement", 1.5, False),
    ],
)
def test_the_first_throws_after_a_service_are_checked_against_those_before(work, after, flagged):
    visited = thrown(NEW, [1] * 40).visited(work, date(2026, 1, 2), "me", "", 0)

    for throws in (10, 60):
        reasons = {against for *_, against in found(thrown(visited, [after] * throws, day=1))}
        assert reasons == ({"before service"} if flagged else set())
