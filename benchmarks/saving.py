"""What a year of seen moves costs the service, beside a month of them."""

import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from itertools import count
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.measuring import Figure, best_seconds
from benchmarks.servers import Server, load, request, started
from interlock import load_yard
from interlock.service.live import LiveYard
from interlock.service.transaction import Transaction
from interlock.store.database import Database
from interlock.store.journal import Journal
from interlock.trains.seen import SeenMove

MOVES_A_DAY = 200
SAVINGS = request("/v1/yards/ladder/savings")
_REPORTS = [
    request("/v1/yards/ladder/reports", [{"element": "IN", "state": state}])
    for state in ("occupied", "clear")
]


def _moves(roads: Sequence[str]) -> Iterator[SeenMove]:
    """Synthetic trains that take a free road at random, and leave in the order of their coming."""
    draws, standing = Random(0), dict[str, str]()
    for number in count():
        at = 1_700_000_000 + number * 86_400 / MOVES_A_DAY
        if len(standing) < len(roads) // 2:
            road = draws.choice([road for road in roads if road not in standing])
            standing[road] = f"T{number}"
            yield SeenMove(number, at, standing[road], "WEST", "any", road, 2)
        else:
            road = next(iter(standing))
            yield SeenMove(number, at, standing.pop(road), road, "EAST", None, 2)


def _see(moves: Iterator[SeenMove], many: int, transaction: Transaction) -> None:
    for _ in range(many):
        kind, subject, details = next(moves).to_event()
        transaction.happen(kind, subject, *details)


def _served(stack: ExitStack, days: int) -> tuple[Server, Callable[[], object]]:
    """A service with moves that are yet to be replayed, and a way to have one more replayed."""
    folder, yard = Path(stack.enter_context(TemporaryDirectory())), load_yard("ladder")
    database = stack.enter_context(closing(Database(str(folder / "interlock.db"))))
    live, moves = LiveYard(Journal(database, yard.id), yard), _moves(list(yard.equipment.roads))
    for _ in range(days):
        live.change("field", "report", {}, partial(_see, moves, MOVES_A_DAY))
    arguments = "serve", "ladder", "--field", "external", "--db", database.path
    server = stack.enter_context(started(folder, "interlock", *arguments))

    def one_more() -> bytes:
        live.catch_up()
        live.change("field", "report", {}, partial(_see, moves, 1))
        return load(server, [SAVINGS], 1)

    return server, one_more


def _report_seconds(server: Server) -> float:
    def seconds(report: bytes) -> float:
        time.sleep(0.02)
        return best_seconds(partial(load, server, [report], 1), rounds=1)[0]

    return median(map(seconds, _REPORTS * 100))


def _wait_for_replay(server: Server, days: int) -> None:
    while (saving := json.loads(load(server, [SAVINGS], 1)))["pending"]:
        assert not saving["trouble"], saving["trouble"]
        time.sleep(2)
    assert (saving["moves"], saving["left_out"]) == (days * MOVES_A_DAY, 0), saving


def figures() -> Iterator[Figure]:
    with ExitStack() as stack:
        (month, more_in_month), (year, more_in_year) = _served(stack, 31), _served(stack, 365)
        _wait_for_replay(month, 31)
        load(year, [SAVINGS], 1)
        busy = _report_seconds(year)
        assert json.loads(load(year, [SAVINGS], 1))["pending"], "the replay ended too soon"
        _wait_for_replay(year, 365)
        idle = _report_seconds(year)
        detail = f"a median of {busy * 1e3:.1f} ms, and {idle * 1e3:.1f} ms afterwards"
        yield Figure("a report while a year is replayed", detail, busy / idle, at_most=2)

        contests = {
            what: [partial(load, server, [asked], 1) for server in (year, month)]
            for what, asked in (("the saving", SAVINGS), ("a scrape", request("/metrics")))
        }
        for what, pair in (*contests.items(), ("one more move", [more_in_year, more_in_month])):
            long, short = best_seconds(*pair, rounds=15)
            detail = f"{long * 1e3:.0f} ms after a year, and {short * 1e3:.0f} ms after a month"
            yield Figure(what, detail, long / short, at_most=2)
