"""Small depots, and a short way to write a day."""

from interlock import load_yard
from interlock.planning import Demand, Effort, Stay, plan_day
from interlock.tables.times import seconds_of
from tests.support import wired

#  W ─ P1 ───── A ───── Q ─ E     A and B are through roads, signalled both ways.
#       ╲ P2 ── B ──── ╱          C is a dead end.
#          ╲─── C ┤
LINKS = (
    "W.b P1.toe, P1.normal A.a, P1.reverse P2.toe, P2.normal B.a, P2.reverse C.a, "
    "A.b Q.normal, B.b Q.reverse, Q.toe E.a"
)
SIGNALS = "W_IN W.b, W_OUT W.a, E_IN E.a, E_OUT E.b, AW A.a, AE A.b, BW B.a, BE B.b, CW C.a"


def depot(lengths=(150, 150, 150), **rest):
    roads = {t: {"road": f"R{t}", "length": m} for t, m in zip("ABC", lengths, strict=True)}
    return load_yard(wired(LINKS, SIGNALS, buffers=["C.b"], **roads, **rest))


def stay(train, arrival, departure, length=70, **rest):
    return Stay(train, *(t and seconds_of(t) for t in (arrival, departure)), length, **rest)


def planned(*stays, yard=None, to="W_OUT", **rest):
    options = {key: rest.pop(key) for key in ("situation", "previous", "wear_first") if key in rest}
    demand = Demand(stays, ["W_IN"], [to], **rest)
    return plan_day(yard or depot(), demand, Effort(width=500), **options)


def roads(plan):
    return [assignment.road for assignment in plan.assignments]
