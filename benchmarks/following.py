"""How many of the moves that SUMO makes are seen rightly, with and without faults of detection."""

from collections.abc import Iterator

from benchmarks.measuring import Figure
from tests.following.judging import judge
from tests.following.spoiling import spoil
from tests.following.sumo_traffic import DEPOTS, sumo_traffic
from tests.following.watched import follow

SEEDS = range(100, 130)


def figures() -> Iterator[Figure]:
    for depot in DEPOTS:
        traffic = sumo_traffic(depot, seed=1)
        clean = judge(traffic, follow(traffic.yard, traffic.events).moves.values())
        total = len(clean.right) + len(clean.wrong)
        yield Figure(f"{depot}, wrong", f"of {total:,}", len(clean.wrong), at_most=0, unit=" moves")

        shares, unmarked, uncertain = [], 0, 0
        for seed in SEEDS:
            moves = follow(traffic.yard, spoil(traffic.events, seed=seed).events).moves.values()
            verdict = judge(traffic, moves)
            shares.append(100 * len(verdict.right) / (len(verdict.right) + len(verdict.wrong)))
            unmarked += len(verdict.unmarked)
            uncertain += sum(not move.certain for move in moves)
        detail = (
            f"{min(shares):.1f}% in the worst of {len(SEEDS)} runs; "
            f"{100 * uncertain / total / len(SEEDS):.1f}% of moves are marked uncertain"
        )
        mean = sum(shares) / len(shares)
        yield Figure(f"{depot} with faults, right", detail, mean, at_least=99, unit="%")
        detail = f"of {total * len(SEEDS):,}"
        yield Figure(f"{depot}, wrong and unmarked", detail, unmarked, at_most=0, unit=" moves")
