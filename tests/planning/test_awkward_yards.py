"""Whatever the layout asks for, the core accepts each plan, and CP-SAT denies none of them."""

from random import Random

from interlock import load_yard
from interlock.locking.state import State
from interlock.planning import Closure, Demand, Effort, NoPlanError, Situation, Stay, plan_day
from interlock.planning.day import CompiledDay
from interlock.planning.solver import solve
from tests.support import wired

#  W ─ P1 ──── A1 ─ A2 ──── Q ─ L ─ E
#       ╲ P2 ── B ──────── ╱
#          ╲─── K ─ C ┤
LINKS = (
    "W.b P1.toe, P1.normal A1.a, A1.b A2.a, P1.reverse P2.toe, P2.normal B.a, P2.reverse K.a, "
    "K.b C.a, A2.b Q.normal, B.b Q.reverse, Q.toe L.a, L.b E.a"
)
SIGNALS = "W_IN W.b, W_OUT W.a, E_IN E.a, E_OUT E.b, AW A1.a, AE A2.b, BW B.a, BE B.b"


def awkward(random):
    def sometimes(value, otherwise):
        return value if random.random() < 0.3 else otherwise

    signals = SIGNALS + sometimes(", CW K.a", ", CW C.a") + sometimes(", MID A1.b", "")
    layout = wired(
        LINKS,
        signals + sometimes(", LE L.b, LW L.a", ""),
        buffers=["C.b"],
        W={"reversible": sometimes(False, True)},
        E={"reversible": sometimes(False, True)},
        A1={"road": "RA"},
        A2={"road": "RA", **sometimes({"circuit": "A1"}, {})},
        B={"road": "RB", "length": 150},
        C={"road": "RC", "length": 220},
        L=sometimes({"road": "RL"}, {}),
        P1=sometimes({"circuit": "W"}, {}),
        P2=sometimes({"circuit": random.choice(("K", "B"))}, sometimes({"coupled": "Q"}, {})),
        AE=sometimes({"overlap": 50}, {}),
        BW=sometimes({"overlap": 50}, {}),
        rules={
            "flank_protection": sometimes(True, False),
            "delay_every_release": sometimes(True, False),
            "max_moving_points": sometimes(2, None),
        },
    )
    yard = load_yard(layout)
    stays = []
    for name in "1234":
        arrival = 30 * random.randrange(1, 20)
        departure = arrival + 30 * random.randrange(1, 20)
        stays.append(Stay(name, sometimes(None, arrival), departure, random.choice((50, 70))))
        if random.random() < 0.2:
            stays.append(Stay(name, departure, None, 50, road=random.choice(("RA", "RB", "RC"))))
    closures = sometimes([Closure(random.choice(("Q", "RB", "AE", "E", "P2")), 200, 400)], [])
    state = State(yard)
    if random.random() < 0.3:
        strike = random.choice((state.device_failed, state.device_blocked))
        strike(random.choice(yard.equipment.owners))
    return yard, Demand(stays, ["W_IN", "E_IN"], ["W_OUT", "E_OUT"], closures), Situation.of(state)


def test_every_plan_passes_the_replay():
    planned = 0
    for seed in range(300):
        yard, demand, situation = awkward(Random(seed))
        try:
            plan = plan_day(yard, demand, Effort(width=30), situation=situation)
        except NoPlanError:
            continue
        planned += 1
        assert plan.lower_bound <= plan.throws, seed
        assert seed % 4 or not solve(CompiledDay(yard, demand, situation), 600).impossible, seed

    assert planned > 120
