"""What a part-plan's wear is likely to come to by the end of the day.

A throw costs the square of its point's age, so it also makes each later throw of that point
dearer. The search allows for that by ageing every point by the throws still expected of it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from interlock.ranking.policies import throw_wear
from interlock.yard.equipment import bits


class Forecast(NamedTuple):
    """Only differences between the forecasts for one move mean anything."""

    total: float
    prices: list[float]
    """For each point, what one more throw would add."""
    usual_price: float

    def with_throws(self, known: Sequence[int], others: int) -> float:
        """The total after throws to these masks of positions, and a number of other throws."""
        total = self.total + others * self.usual_price
        for positions in known:
            for bit in bits(positions):
                total += self.prices[bit >> 1]
        return total


def forecast(
    ages: Sequence[int], scale: Sequence[float], daily: Sequence[int], share_left: float
) -> Forecast:
    """`daily` is how often a whole day is expected to throw each point."""
    total = weighted = 0.0
    prices = []
    for age, each, throws in zip(ages, scale, daily, strict=True):
        final = (age + throws * share_left) * each
        prices.append(throw_wear(final))
        middle = final + 1 - each / 2  # The sum of the squares so far, as an integral.
        total += middle * middle * middle / (3 * each)
        weighted += prices[-1] * throws
    return Forecast(total, prices, weighted / (sum(daily) or 1))
