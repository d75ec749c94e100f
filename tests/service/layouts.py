"""Layouts for the tests of the field."""

import yaml

from tests.support import CASES, wired

#             ╭─ A (R1) ─┤
#  IN ─S1▷─ P1
#             ╰─ B (R2) ─┤
DEAD_END = yaml.safe_load((CASES / "dead-end.yaml").read_text()) | {"timezone": "Europe/Berlin"}

#                  ╭─◁SA─ A (R1) ─┤
#  ◁OUT─ IN ─S1▷─ P1
#                  ╰─◁SB─ B (R2) ─┤
_MORE = [{"id": "SA", "at": "A.a"}, {"id": "SB", "at": "B.a"}, {"id": "OUT", "at": "IN.a"}]
BOTH_WAYS = DEAD_END | {"signals": DEAD_END["signals"] + _MORE}

#                       ╭─◁SA─ A (R1) ─┤
#  ◁OUT─ IN ─S1▷─ P1 ─ P2
#                 ╱     ╰─◁SB─ B (R2) ─┤
#      SIDE ─S2▷─╯
THROAT = wired(
    "IN.b P1.normal, SIDE.b P1.reverse, P1.toe P2.toe, P2.normal A.a, P2.reverse B.a",
    "S1 IN.b, S2 SIDE.b, SA A.a, SB B.a, OUT IN.a",
    A={"road": "R1"},
    B={"road": "R2"},
    buffers=["A.b", "B.b"],
)

#  IN ─S1▷─ MID ─S2▷─ P1 ─ A (R1)
#                      ╰── B (R2)
TWO_ROUTES = wired(
    "IN.b MID.a, MID.b P1.toe, P1.normal A.a, P1.reverse B.a",
    "S1 IN.b, S2 MID.b",
    A={"road": "R1"},
    B={"road": "R2"},
)
