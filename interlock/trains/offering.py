"""A move's offers in a policy's order, with its prices for the way out and for exercise."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from interlock.ranking.prices import WholePrices
from interlock.trains.moves import MAX_JUDGED, Moves, Offer
from interlock.trains.outward import WayOutForecast
from interlock.trains.ways import rank_of, throws_of


def offers_by(
    moves: Moves, prices: WholePrices, limit: int, *, reverse: bool = True
) -> Iterator[Offer]:
    """As `Moves.offers`, which alone knows only what a way itself throws."""
    if prices.leaving and moves.request.stays:
        prices = replace(prices, onward=cache(WayOutForecast(moves, prices).price))
    if not prices.exercising:
        return moves.offers(prices, limit, reverse=reverse)
    offers = list(moves.offers(prices, max(limit, MAX_JUDGED), reverse=reverse))
    return iter(_exercise_first(offers, moves.state.heading, prices))


def _exercise_first(offers: list[Offer], lie: int, prices: WholePrices) -> list[Offer]:
    """Of the best grade, a way goes first if the exercise that it gives makes it the cheapest."""
    worth = prices.exercising or ()

    def rebate(offer: Offer) -> int:
        return max((worth[p] for leg in throws_of(offer.way.legs, lie) for p in leg), default=0)

    def net_price(offer: Offer) -> int:
        return rank_of(offer.way.legs, lie, prices)[0] - rebate(offer)

    rivals = [offer for offer in offers[1:] if _is_as_good(offer, offers[0]) and rebate(offer)]
    if not rivals:
        return offers
    best = min((offers[0], *rivals), key=net_price)
    return [best, *(offer for offer in offers if offer is not best)]


def _is_as_good(offer: Offer, best: Offer) -> bool:
    return offer.objection is None and offer.grade == best.grade
