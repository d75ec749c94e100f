"""The rule by which `--quick` chooses tests. It goes by what a test does, not by where it is."""

import inspect
from functools import cache
from pathlib import Path
from types import CodeType

COMPUTE_LONG = set(Path(__file__).with_name("slow.txt").read_text().splitlines())
START_OR_WAIT = {"subprocess", "multiprocessing", "ProcessPoolExecutor", "sync_playwright", "sleep"}


def is_quick(item):
    """Whether a test starts no process, never sleeps, and neither generates nor computes much."""
    if item.originalname in COMPUTE_LONG or hasattr(item.function, "hypothesis"):
        return False
    if hasattr(item, "callspec") and "postgresql" in item.callspec.id:
        return False
    fixtures = (found[-1].func for found in item._fixtureinfo.name2fixturedefs.values())
    return not any(map(_starts_or_waits, (item.function, *fixtures)))


@cache
def _starts_or_waits(start):
    """Whether its code does, or that of any function or class of the tests that it names."""
    seen, waiting = set(), [start]
    while waiting:
        each = inspect.unwrap(waiting.pop())
        if each in seen or not each.__module__.startswith("tests."):
            continue
        seen.add(each)
        if inspect.isclass(each):
            found = (*each.__bases__, *vars(each).values())
        else:
            names = _names_in(each.__code__)
            if names & START_OR_WAIT:
                return True
            found = map(each.__globals__.get, names)
        waiting += (one for one in found if inspect.isfunction(one) or inspect.isclass(one))
    return False


def _names_in(code):
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)
