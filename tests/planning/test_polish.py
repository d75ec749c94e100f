from itertools import islice

from benchmarks.planning import ladder_day
from interlock import load_yard
from interlock.locking.state import State
from interlock.planning import Situation
from interlock.planning.beam import Beam
from interlock.planning.day import CompiledDay
from interlock.planning.polish import polished
from interlock.planning.proving import ProvingRun


def test_polishing_improves_a_narrow_search_and_never_goes_back():
    yard = load_yard("ladder")
    day = CompiledDay(yard, ladder_day(1), Situation.of(State(yard)))
    beam = Beam(day, wear_first=False)
    rough = beam.search(1).best

    plans = [rough, *islice(polished(beam, day, rough, 16, late=lambda: False), 20)]

    throws = [plan.throws for plan in plans]
    assert throws == sorted(throws, reverse=True)
    assert throws[-1] < throws[0]
    assert sum(len(move.throws) for move in ProvingRun(day, plans[-1].steps()).moves) == throws[-1]
    assert list(polished(beam, day, rough, 16, late=lambda: True)) == []
