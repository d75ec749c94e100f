"""Planning by the prices of the policy `care`, for a yard as its layout has it."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.locking.state import State
from interlock.planning.situation import Situation
from interlock.ranking.care import care_prices
from interlock.ranking.condition import counted_conditions
from interlock.yard.yard import Yard


def cared_for(yard: Yard, spared: Iterable[str] = ()) -> Situation:
    state, asked = State(yard), {yard.names.point(name).id: "" for name in spared}
    prices = care_prices(counted_conditions(yard.equipment, state.throws, asked))
    return replace(Situation.of(state), prices=tuple(prices.throwing))
