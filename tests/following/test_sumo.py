"""Following the trains that SUMO drives."""

import pytest

from tests.following.judging import judge
from tests.following.spoiling import spoil
from tests.following.sumo_traffic import DEPOTS, sumo_traffic
from tests.following.watched import follow


@pytest.fixture(params=DEPOTS)
def traffic(request):
    pytest.importorskip("sumo", reason="eclipse-sumo is not installed")
    return sumo_traffic(request.param)


def test_every_road_name_and_throw_is_right(traffic):
    follower = follow(traffic.yard, traffic.events)

    verdict = judge(traffic, follower.moves.values())

    assert (verdict.wrong, verdict.unmarked, follower.doubts) == ([], [], [])
    assert len({seen.train for _, seen in verdict.right}) == 500
    assert all(seen.certain and true.throws in (None, seen.throws) for true, seen in verdict.right)
    assert sum(move.throws for move in follower.moves.values()) == sum(traffic.throws.values())


@pytest.mark.parametrize("seed", range(5))
def test_with_missed_occupations_and_dropouts_what_is_not_right_is_marked(traffic, seed):
    follower = follow(traffic.yard, spoil(traffic.events, seed=seed).events)

    verdict = judge(traffic, follower.moves.values())

    assert len(verdict.wrong) <= len(traffic.moves) / 100
    assert verdict.unmarked == []
    assert sum(not move.certain for move in follower.moves.values()) < len(traffic.moves) / 15
    for true in verdict.wrong:
        names = {true.road, true.start}
        assert any(
            doubt.element in names and doubt.time > true.time - 3600 for doubt in follower.doubts
        )


@pytest.mark.parametrize("seed", range(3))
def test_the_short_cut_for_usual_changes_alters_no_move(traffic, seed):
    events = spoil(traffic.events, seed=seed).events

    quick, slow = (follow(traffic.yard, events, weigh_all=each) for each in (False, True))

    assert (quick.moves, quick.doubts) == (slow.moves, slow.doubts)
