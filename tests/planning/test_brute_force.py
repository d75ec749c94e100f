"""Every way to run a small day, tried by a model that shares nothing with the planner."""

from random import Random

import pytest

from benchmarks.cp_sat import fewest_by_cp_sat
from interlock.locking.state import State
from interlock.planning import Closure, Demand, Effort, NoPlanError, Situation, Stay, plan_day
from interlock.planning.bound import fewest_throws
from interlock.planning.day import CompiledDay
from interlock.planning.solver import solve
from tests.planning.depots import depot

NEEDS = {
    ("W", "RA"): {"P1": "N"},
    ("W", "RB"): {"P1": "R", "P2": "N"},
    ("W", "RC"): {"P1": "R", "P2": "R"},
    ("E", "RA"): {"Q": "N"},
    ("E", "RB"): {"Q": "R"},
}


def generated(seed):
    random = Random(seed)
    points = {
        point: {"position": random.choice("NR"), "throws": random.randrange(9)}
        for point in ("P1", "P2", "Q")
    }
    yard = depot([random.choice((100, 150, 220)) for _ in range(3)], **points)
    times = [600 * t for t in random.sample(range(1, 40), 12)]
    stays = []
    for number in range(random.randint(3, 6)):
        arrival, departure = sorted(times[2 * number : 2 * number + 2])
        stays.append(
            Stay(
                f"T{number}",
                None if random.random() < 0.15 else arrival,
                None if random.random() < 0.15 else departure,
                random.choice((50, 70, 110)),
                entrance=random.choice((None, "W_IN", "E_IN")),
                exit=random.choice((None, "W_OUT", "E_OUT")),
            )
        )
    closures = [Closure(random.choice(("RA", "RB", "RC")), 6300, 9300)] * (seed % 3 == 0)
    return yard, Demand(stays, ["W_IN", "E_IN"], ["W_OUT", "E_OUT"], closures, max_wait=120)


def every_plan(yard, demand):
    """The throws and the wear of each. A road is a list of stays from west to east."""
    events = [(s.arrival or 0, True, s) for s in demand.stays]
    events += [(s.departure, False, s) for s in demand.stays if s.departure]
    events.sort(key=lambda event: event[0])
    points = yard.equipment.points.values()

    def choices(time, arrives, stay, lines):
        for road, line in lines.items():
            if arrives:
                shut = any(
                    c.element == road and c.start < stay.until and stay.since < c.end
                    for c in demand.closures
                )
                if shut or sum(s.length for s in [*line, stay]) > yard.equipment.roads[road].length:
                    continue
                if not time:
                    for place in range(len(line) + 1):
                        yield {}, {**lines, road: [*line[:place], stay, *line[place:]]}
                    continue
            signal = stay.entrance if arrives else stay.exit
            for side in signal[0] if signal else "WE":
                if (side, road) not in NEEDS:
                    continue
                if arrives:
                    yield (
                        NEEDS[side, road],
                        {**lines, road: [stay, *line] if side == "W" else [*line, stay]},
                    )
                elif line and line[0 if side == "W" else -1] is stay:
                    yield NEEDS[side, road], {**lines, road: [s for s in line if s is not stay]}

    def play(rest, lines, lies, ages, throws, wear):
        if not rest:
            yield throws, wear
            return
        for needs, after in choices(*rest[0], lines):
            thrown = [point for point, lie in needs.items() if lies[point] != lie]
            older = ages | {point: ages[point] + 1 for point in thrown}
            cost = sum(older[point] ** 2 for point in thrown)
            yield from play(rest[1:], after, lies | needs, older, throws + len(thrown), wear + cost)

    lies, ages = {p.id: p.first_position for p in points}, {p.id: p.first_throws for p in points}
    unit = (sum(ages.values()) / len(ages) + 1) ** 2
    found = play(events, {road: [] for road in yard.equipment.roads}, lies, ages, 0, 0)
    return {(throws, round(wear / unit, 6)) for throws, wear in found}


def compiled(yard, demand):
    return CompiledDay(yard, demand, Situation.of(State(yard)))


@pytest.mark.parametrize("seed", range(150))
def test_the_search_is_exact_and_the_bound_is_true(seed):
    yard, demand = generated(seed)
    plans = every_plan(yard, demand)

    if not plans:
        with pytest.raises(NoPlanError) as caught:
            plan_day(yard, demand, Effort(width=5000))
        assert caught.value.proven
        return
    fewest = plan_day(yard, demand, Effort(width=5000))
    kindest = plan_day(yard, demand, Effort(width=5000), wear_first=True)

    assert (fewest.throws, fewest.wear_cost) == min(plans)
    assert (kindest.throws, kindest.wear_cost) == min(plans, key=lambda pair: pair[::-1])
    assert fewest.optimal
    assert fewest.tie_break_optimal
    assert kindest.optimal
    day = compiled(yard, demand)
    assert all(fewest_throws(day, w, lambda: False) <= fewest.throws for w in (1, 3, 8, 20))
    assert fewest_throws(day, 10_000, lambda: False) == fewest.throws


@pytest.mark.parametrize("seed", range(60))
def test_cp_sat_agrees(seed):
    yard, demand = generated(seed)
    plans = every_plan(yard, demand)

    day = compiled(yard, demand)

    assert solve(day, seconds=600).impossible == (not plans)
    assert fewest_by_cp_sat(day, seconds=600)[0] == (min(plans)[0] if plans else None)


def test_the_generated_days_are_of_both_kinds():
    possible = [bool(every_plan(*generated(seed))) for seed in range(60)]

    assert 5 < sum(possible) < 58
