"""The saving of a running service, over HTTP and in its metrics."""

from zoneinfo import ZoneInfo

import pytest

from interlock.trains.seen import SeenMove
from tests.api.forked import external
from tests.api.seeing import see
from tests.api.yards import problem, read
from tests.savings.watching import NOON, shipped_moves


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with external(
        tmp_path_factory.mktemp("saving"), "esenler-depot", "ladder", "esenler"
    ) as running:
        see(running, "esenler-depot", *shipped_moves(ZoneInfo("Europe/Istanbul")))
        yield running


def test_a_yard_with_no_moves(service):
    saving = read(service.yard("ladder"), "/savings")

    assert (saving["moves"], saving["throws"], saving["days"], saving["pending"]) == (0, 0, [], 0)
    assert {(each["throws"], each["busiest"]) for each in saving["results"]} == {(0, 0)}


def test_a_request_has_new_moves_replayed_and_the_metrics_agree(service):
    saving = read(service.yard("esenler-depot"), "/savings")

    assert (saving["moves"], saving["throws"], saving["pending"]) == (66, 198, 0)
    assert {each["policy"]: each["throws"] for each in saving["results"]}["wear"] == 102
    assert {
        'interlock_saving_throws_made{period="all",yard="esenler-depot"} 198.0',
        'interlock_saving_throws_made{period="today",yard="esenler-depot"} 0.0',
        'interlock_saving_throws_needed{period="all",policy="advice",yard="esenler-depot"} 102.0',
    } <= set(service.api.get("/metrics").text.splitlines())


def test_a_move_is_as_advised_if_live_advice_had_put_its_road_first(service):
    yard, ranks = service.yard("esenler"), [0, 2, 0, 1, 0, 0, 3, 1, 0, 0]
    yard.put("/ranking", json={"policy": "weighted", "alpha": 0.85})
    asked = {"from": "SL3004", "to": "SL4003"}
    for number, rank in enumerate(ranks):
        way = read(yard, "/recommendations", **asked)["candidates"][rank]
        lie = [{"element": point, "state": at} for point, at in way["points"].items()]
        assert yard.post("/reports", json=lie).is_success
        move = number, NOON + number, "M1", "SL3004", "SL4003", way["road"], len(way["throws"])
        see(service, "esenler", SeenMove(*move))

    saving = read(yard, "/savings")

    assert (saving["moves"], saving["advice_followed"]) == (10, ranks.count(0))
    assert saving["log"]["throws"] == saving["throws"]


@pytest.mark.parametrize(
    ("span", "moves"),
    [
        ({"until": "2025-03-14T22:49"}, 1),
        ({"until": "2025-03-14T19:49:01Z"}, 2),
        ({"since": "2025-03-14T22:49+03:00", "until": "2025-03-14T23:05"}, 2),
        ({"since": "2025-03-14"}, 66),
        ({"since": "0001-01-01", "until": "9999-12-31T23:59"}, 66),
        ({"since": "2025-04-01"}, 0),
    ],
)
def test_a_span_is_in_the_yards_zone_unless_it_has_its_own(service, span, moves):
    saving = read(service.yard("esenler-depot"), "/savings", **span)

    assert saving["moves"] == sum(day["moves"] for day in saving["days"]) == moves


@pytest.mark.parametrize("query", ["since=soon", "since=2025-03-15&until=2025-03-14", "wait=nan"])
def test_a_bad_query(service, query):
    problem(service.yard("ladder").get(f"/savings?{query}"), 422)
