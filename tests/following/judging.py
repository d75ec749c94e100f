"""Setting the moves that were seen beside those that SUMO really made."""

from typing import NamedTuple

SLACK_SECONDS = 40


class Verdict(NamedTuple):
    right: list
    """Pairs of a true move and the one that was seen, with the same ends, road and train."""
    wrong: list
    """True moves that were not seen so."""
    unmarked: list
    """Seen moves that are wrong, and claim to be certain."""


def judge(traffic, seen, *, by_name=False):
    """Without names, a train must keep whichever one it was first given."""
    left = sorted(seen, key=lambda move: move.time)
    names, right, wrong = {}, [], []
    for true in _true_moves(traffic, left[:]):
        alike = [
            move
            for move in left
            if true.time - SLACK_SECONDS <= move.time <= true.ends + 5
            and (move.start, move.to, move.road) == (true.start, true.to, true.road)
        ]
        move = min(alike, key=lambda move: abs(move.time - true.time), default=None)
        if move and move.train == (
            true.train if by_name else names.setdefault(true.train, move.train)
        ):
            right.append((true, move))
            left.remove(move)
        else:
            wrong.append(true)
    return Verdict(right, wrong, [move for move in left if move.certain])


def _true_moves(traffic, seen):
    """A train that a signal held in the road that it was to run through did stand there."""
    for true in traffic.moves:
        if true.held and any(
            abs(move.time - true.time) < SLACK_SECONDS
            and (move.to, move.road) == ("any", true.road)
            for move in seen
        ):
            yield true._replace(to="any", throws=None)
            yield true._replace(start=true.road, road=None, throws=None, time=true.time + true.held)
        else:
            yield true
