"""The shipped day as the mock works it."""

from functools import cache
from pathlib import Path

from sim.mock.timeline import mock_day
from sim.study.console import open_sites

SHIPPED = ["esenler-depot", "esenler-depot-day", "--from", "GATE_IN", "--to", "GATE_OUT"]


@cache
def shipped_site():
    layout, demand, _, entrance, _, way_out = SHIPPED
    return open_sites([layout], [Path(demand)], [entrance], [way_out])[0]


@cache
def shipped_day():
    return mock_day(shipped_site())
