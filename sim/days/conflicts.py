"""What holds a move up in a timed day, besides the locking rules."""

from collections.abc import Iterable

from interlock.trains.listing import sound_lister
from interlock.trains.moves import Moves
from interlock.trains.objections import InTheWay
from interlock.trains.ways import Way


def crosses_a_reversal(way: Way, running: Iterable[Way]) -> bool:
    """Nothing locks the later legs of a reversing move, so its dispatcher keeps them clear."""
    return any(way.clashes & other.takes for other in running if way.legs[1:] or other.legs[1:])


def is_blocked_in(moves: Moves) -> bool:
    """Whether standing trains are across each of the usual ways off a train's road."""
    ways = sound_lister(moves.state.yard).listing(moves.request).ways
    objections = [moves.judge(way).objection for way in ways if way.origin is not None]
    return bool(objections) and all(isinstance(one, InTheWay) for one in objections)
