"""The moves that were seen, over HTTP."""

from interlock.trains.seen import SeenMove
from tests.api.forked import Forked
from tests.api.seeing import see
from tests.api.yards import fork, problem, read, written

NOON = 1_800_014_400


def arrival(number, seconds, road="R1"):
    return SeenMove(number, NOON + seconds, f"M{number}", "S1", "any", road, 1)


def numbers(yard, **query):
    found = []
    while True:
        page = read(yard, "/moves", **query)
        found += [move["number"] for move in page["moves"]]
        if page["next"] is None:
            return found
        query["cursor"] = page["next"]


def test_moves_come_in_the_order_in_which_they_set_off(depot, yard):
    assert read(yard, "/moves") == {"moves": [], "next": None, "seq": 0}

    see(depot, yard.id, arrival(2, 0), arrival(0, 5), arrival(1, 5), arrival(3, 1))

    assert numbers(yard, limit=1) == numbers(yard, limit=3, cursor=0) == [2, 3, 0, 1]
    assert numbers(yard, limit=1, order="newest") == [1, 0, 3, 2]
    page = read(yard, "/moves", limit=1)
    assert page["moves"] == [
        {"number": 2, "time": "2027-01-15T12:00:00Z", "train": "M2", "from": "S1", "to": "any"}
        | {"road": "R1", "throws": 1, "certain": True, "length": None, "planned": None}
        | {"seq": page["seq"]}
    ]
    problem(yard.get("/moves?cursor=99"), 404)


def test_a_client_learns_of_moves_that_are_replaced_or_seen_late(depot, yard):
    see(depot, yard.id, arrival(1, 10), arrival(2, 20))
    seq = read(yard, "/moves")["seq"]

    see(depot, yard.id, arrival(1, 10, "R2"), arrival(3, 5))

    changed = read(yard, "/moves", changed_after=seq)
    assert [(move["number"], move["road"]) for move in changed["moves"]] == [(3, "R1"), (1, "R2")]
    assert read(yard, "/moves", changed_after=changed["seq"])["moves"] == []


def test_a_simulated_fields_moves_do_not_count_once_a_real_one_follows(tmp_path):
    with Forked(tmp_path, written(tmp_path, fork())) as service:
        see(service, "fork", arrival(1, 0))
        assert numbers(service.restart().yard("fork")) == [1]

        service.settings["field"] = "external"

        assert numbers(service.restart().yard("fork")) == []
