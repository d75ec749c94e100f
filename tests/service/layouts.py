"""Layouts for the tests of the field."""

import yaml

from tests.support import CASES

#             ╭─ A (R1) ─┤
#  IN ─S1▷─ P1
#             ╰─ B (R2) ─┤
DEAD_END = yaml.safe_load((CASES / "dead-end.yaml").read_text()) | {"timezone": "Europe/Berlin"}

#                  ╭─◁SA─ A (R1) ─┤
#  ◁OUT─ IN ─S1▷─ P1
#                  ╰─◁SB─ B (R2) ─┤
_MORE = [{"id": "SA", "at": "A.a"}, {"id": "SB", "at": "B.a"}, {"id": "OUT", "at": "IN.a"}]
BOTH_WAYS = DEAD_END | {"signals": DEAD_END["signals"] + _MORE}
