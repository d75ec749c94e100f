from dataclasses import astuple, replace

from interlock.planning import Caution, Closure, Demand, Effort, plan_day
from tests.planning.depots import depot, roads, stay

BACK, FRONT = stay("back", "06:00", "08:01"), stay("front", "07:00", "08:00")


def planned(*stays, closures=(), yard=None, **options):
    demand = Demand(stays, ["W_IN"], ["W_OUT"], closures)
    return plan_day(yard or depot(), demand, Effort(width=50), **options)


def test_a_plan_lists_the_trains_that_a_short_delay_would_block_in():
    assert [astuple(pair) for pair in planned(BACK, FRONT).tight] == [
        ("back", "front", "RA", 28860, 60)
    ]


def test_a_margin_spends_throws_to_keep_close_departures_apart():
    wary = planned(BACK, FRONT, caution=Caution(margin=900))
    far_apart = planned(replace(BACK, departure=9 * 3600), FRONT, caution=Caution(margin=900))

    assert (roads(wary), wary.tight, wary.throws, wary.optimal) == (["RA", "RB"], (), 2, False)
    assert roads(far_apart) == ["RA", "RA"]


def test_units_of_one_pool_need_no_margin():
    plan = planned(*(replace(s, pool="m") for s in (BACK, FRONT)), caution=Caution(margin=900))

    assert (plan.throws, plan.tight) == (0, ())


def test_what_was_told_is_changed_only_for_more_than_its_price():
    free = stay("1", "06:00", None)
    old = planned(replace(free, road="RC"))

    kept, changed = (planned(free, previous=old, caution=Caution(change=n)) for n in (2, 1))

    assert (roads(kept), kept.changes, kept.throws) == (["RC"], (), 2)
    assert [astuple(one) for one in changed.changes] == [("1", 21600, "road", "RC", "RA")]


def test_a_change_that_is_forced_leaves_the_others_alone():
    day = stay("1", "06:00", None, 150), stay("2", "06:30", None, 150)
    old = planned(replace(day[0], road="RC"), replace(day[1], road="RA"))

    new = planned(*day, closures=[Closure("RA")], previous=old, caution=Caution(change=3))

    assert [(one.train, one.now) for one in new.changes] == [("2", "RB")]


def test_a_change_of_unit_is_listed():
    day = [replace(s, pool="m") for s in (stay("A", "06:00", "08:00"), stay("B", "07:00", "09:00"))]

    new = planned(day[0], replace(day[1], pinned=True), previous=planned(*day))

    assert [(c.train, c.was, c.now) for c in new.changes if c.what == "departure"] == [
        ("A", 32400, 28800),
        ("B", 28800, 32400),
    ]
