"""Choosing who waits as past decisions did, with a small neural network."""

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, ConfigDict, Field, model_validator

from interlock.line.model import MINUTE
from interlock.line.schedule.conflicts import Clash
from interlock.line.schedule.decoder import Chooser, Decoder, as_in
from interlock.line.schedule.network import Hold, Times


class Contender(NamedTuple):
    """What a dispatcher knows of one train in a conflict."""

    weight: float
    time_ratio: float
    """The time to its planned arrival, over its least remaining running time."""
    wait: float
    """Minutes, if it loses."""
    conflicts: float
    """How many others lie ahead of it."""


class Decision(NamedTuple):
    a: Contender
    b: Contender
    a_waits: bool
    day: str | None = None
    """Decisions of one day are not independent, so they are held out together."""


INPUTS = 2 * len(Contender._fields)

_Number = Annotated[float, Field(ge=-1e9, le=1e9)]
_Inputs = Annotated[list[_Number], Field(min_length=INPUTS, max_length=INPUTS)]


class Model(BaseModel):
    """A neural network with one tanh layer. It is plain numbers, so loading it runs no code."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    format: Literal[1] = 1
    mean: _Inputs
    scale: _Inputs
    hidden_weights: Annotated[list[_Inputs], Field(min_length=1, max_length=1000)]
    hidden_bias: list[_Number]
    output_weights: list[_Number]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.hidden_weights) == len(self.hidden_bias) == len(self.output_weights):
            raise ValueError("its layers differ in size")
        if min(self.scale) <= 0:
            raise ValueError("every scale must be above 0")
        return self

    def a_waits(self, a: Contender, b: Contender) -> bool:
        """Asked both ways round, so that the answer cannot depend on which train is `a`."""
        inputs = (compressed([a + b, b + a]) - self.mean) / self.scale
        hidden = np.tanh(inputs @ np.transpose(self.hidden_weights) + self.hidden_bias)
        for_a, for_b = hidden @ self.output_weights
        return bool(for_a > for_b)


def compressed(inputs: ArrayLike) -> NDArray[np.float64]:
    """Waits and ratios have long tails, which would swamp the network."""
    return np.arcsinh(np.asarray(inputs, dtype=np.float64))


def by_model(decoder: Decoder, model: Model) -> Chooser:
    def choose(conflict: Clash, times: Times) -> Hold:
        return conflict.holds[0 if model.a_waits(*_standings(decoder, conflict, times)) else 1]

    return choose


def decisions_in(decoder: Decoder, schedule: Times, day: str | None = None) -> list[Decision]:
    """The choices between two trains that lead to a schedule."""
    log = []
    follow = as_in(schedule)

    def choose(conflict: Clash, times: Times) -> Hold:
        hold = follow(conflict, times)
        if hold in conflict.holds[:2]:
            a, b = _standings(decoder, conflict, times)
            log.append(Decision(a, b, hold == conflict.holds[0], day))
        return hold

    decoder.decode(choose)
    return log


def _standings(decoder: Decoder, conflict: Clash, times: Times) -> Sequence[Contender]:
    """Of the trains that the first two holds would make wait."""
    network = decoder.network
    others = [c.trains(network) for c in decoder.detector.everywhere(times) if c != conflict]
    standings = []
    for hold in conflict.holds[:2]:
        number = network.runs[hold.waits].train
        train = network.timetable.trains[number]
        ahead = network.runs[hold.waits : network.of_train[number].stop]
        time_left = train.calls[-1].arrival - times[hold.waits]
        standings.append(
            Contender(
                train.weight,
                time_left / sum(run.duration for run in ahead),
                hold.wait(times) / MINUTE,
                sum(number in trains for trains in others),
            )
        )
    return standings
