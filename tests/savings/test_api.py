"""The saving of a running service, over HTTP and in its metrics."""

from zoneinfo import ZoneInfo

import pytest

from tests.api.forked import external
from tests.api.seeing import see
from tests.api.yards import problem, read
from tests.savings.watching import shipped_moves


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with external(tmp_path_factory.mktemp("saving"), "esenler-depot", "ladder") as running:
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
