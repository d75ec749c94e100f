"""Resolving a timetable by a named method, and asking what double track would save."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from interlock.line.model import NoAnswerError, Timetable, minutes
from interlock.line.schedule.decoder import (
    Chooser,
    Decoder,
    as_in,
    by_least_cost,
    by_priority,
    first_come,
)
from interlock.line.schedule.genetic import Breeding, evolve
from interlock.line.schedule.learned import Model, by_model
from interlock.line.schedule.network import Network, Times
from interlock.line.schedule.thesis import evolve_as_in_thesis


@dataclass(frozen=True, slots=True)
class Search:
    method: str = "exact"
    seconds: float = 30
    max_delay: int | None = None
    seed: int = 0
    breeding: Breeding = field(default_factory=Breeding)
    model: Model | None = None
    """For `learned` and `hybrid`."""
    thesis: bool = False
    """Whether `genetic` and `hybrid` breed as the thesis does."""


@dataclass(frozen=True, slots=True)
class Schedule:
    network: Network
    times: Times
    optimal: bool
    bound: float | None = None

    @property
    def cost(self) -> float:
        return self.network.cost(self.times)

    @property
    def timetable(self) -> Timetable:
        return self.network.timetable_at(self.times)


@dataclass(frozen=True, slots=True)
class Saving:
    section: int
    cost: float
    """With that section alone doubled."""
    saved: float
    proven: bool


def resolve(network: Network, search: Search, known: Times | None = None) -> Schedule:
    """The result is no worse than a `known` schedule, which must be sound on this network."""
    deadline = time.monotonic() + search.seconds
    _refuse_late(network, network.earliest, search, "reported delays alone make", proven=True)
    decoder = Decoder(network)
    found = [decoder.decode(as_in(known))] if known else []
    with suppress(TimeoutError):
        for times in _decodings(decoder, search, deadline):
            found.append(times)
    if not found:
        message = "time ran out before every conflict was resolved; the line may be overfull"
        raise NoAnswerError(message, proven=False)
    times = min(found, key=lambda one: (bool(_too_late(network, one, search)), network.cost(one)))

    if search.method == "exact":
        from interlock.line.schedule.exact import ExactSearch

        exact = ExactSearch(network, times, search.max_delay, search.seed)
        exact.run(deadline)
        # The solver may leave a train standing where it costs nothing; decoding moves it up.
        times = decoder.decode(as_in(exact.best))
        return Schedule(network, times, exact.is_optimal(times), exact.bound)

    _refuse_late(network, times, search, f"the {search.method} method makes", proven=False)
    return Schedule(network, times, network.cost(times) == network.cost(network.earliest))


def doubling_savings(schedule: Schedule, search: Search) -> list[Saving]:
    """Each single-track section, best first. They share `search.seconds`."""
    timetable = schedule.network.timetable
    single = [i for i, section in enumerate(timetable.line.sections) if not section.double]
    deadline = time.monotonic() + search.seconds
    savings = []
    for done, section in enumerate(single):
        doubled = replace(timetable, line=timetable.line.doubled([section]))
        network = Network(doubled, all_stops=schedule.network.all_stops)
        share = (deadline - time.monotonic()) / (len(single) - done)
        found = resolve(network, replace(search, seconds=share), schedule.times)
        proven = schedule.optimal and found.optimal
        savings.append(Saving(section, found.cost, schedule.cost - found.cost, proven))
    return sorted(savings, key=lambda saving: saving.cost)


def _decodings(decoder: Decoder, search: Search, deadline: float) -> Iterator[list[int]]:
    """A method's schedule or, for `exact`, a few to start from."""
    match search.method, search.model:
        case "exact", _:
            yield decoder.decode(first_come, deadline)
            yield decoder.decode(by_least_cost(decoder.network), deadline)
        case "priority", _:
            yield decoder.decode(by_priority(decoder.network), deadline)
        case "genetic", _:
            yield _bred(decoder, search, deadline)
        case "learned", Model() as model:
            yield decoder.decode(by_model(decoder, model), deadline)
        case "hybrid", Model() as model:
            yield _bred(decoder, search, deadline, by_model(decoder, model))
        case _:
            raise ValueError(f"{search.method!r} is not a method, or lacks its model")


def _bred(
    decoder: Decoder, search: Search, deadline: float, founder: Chooser | None = None
) -> list[int]:
    if search.thesis:
        return evolve_as_in_thesis(decoder, search.breeding, search.seed, deadline, founder)
    return evolve(decoder, search.breeding, search.seed, deadline, founder, search.max_delay)


def _too_late(network: Network, times: Times, search: Search) -> list[str]:
    pairs = zip(network.timetable.trains, network.lateness(times), strict=True)
    return [t.id for t, late in pairs if search.max_delay is not None and late > search.max_delay]


def _refuse_late(network: Network, times: Times, search: Search, why: str, *, proven: bool) -> None:
    if late := _too_late(network, times, search):
        limit = minutes(search.max_delay or 0)
        message = f"{why} these trains more than {limit} minutes late: {', '.join(late)}"
        raise NoAnswerError(message, late, proven=proven)
