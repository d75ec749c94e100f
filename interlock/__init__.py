"""Route advice, locking and point wear for railway depots.

The names in `__all__` are the public API, described in docs/api.md. Everything else may change.
"""

from interlock.errors import FileError, InputError, Problem
from interlock.formats.layout_file import load_yard
from interlock.locking.reasons import Reason
from interlock.ranking.policies import Ages, Policy, Prices
from interlock.service.commands import Outcome
from interlock.service.interlocking import Interlocking
from interlock.trains.advice import Advice, Candidate, Excluded, Shunt, ShuntLeg
from interlock.yard.yard import Yard

__all__ = [
    "Advice",
    "Ages",
    "Candidate",
    "Excluded",
    "FileError",
    "InputError",
    "Interlocking",
    "Outcome",
    "Policy",
    "Prices",
    "Problem",
    "Reason",
    "Shunt",
    "ShuntLeg",
    "Yard",
    "load_yard",
]
