"""A search for leg prices in whole cents. It is a knapsack problem, and outside the subset that is proved."""

from functools import cache
from math import gcd

from ruleproof.model.orders import Side
from ruleproof.model.strategies.derivation import net_price, rooms
from ruleproof.model.strategies.legs import LegMarket
from ruleproof.model.strategies.pricing import stock_bounds

LARGEST_RATIO = 24  # Beyond it the search could take long, and is not made.


def whole_cent_steps(legs: list[LegMarket], net: int) -> list[int]:
    """Steps for `price_legs` that split no leg, or an empty list if there are none."""
    above_bid = net - net_price(legs, Side.BUY)
    ratios = [leg.ratio for leg in legs]
    if above_bid < 0 or net > net_price(legs, Side.SELL) or max(ratios) > LARGEST_RATIO:
        return []
    stock = stock_bounds(legs, rooms(legs), above_bid)
    least = [-(-stock.least // leg.ratio) if leg.stock else 0 for leg in legs]
    most = [stock.most // leg.ratio if leg.stock else leg.ask.price - leg.bid.price for leg in legs]

    def weight(cents: list[int], first: int) -> int:
        return sum(ratio * each for ratio, each in zip(ratios[first:], cents[first:], strict=True))

    # If any answer exists, one lies within `reach` cents of filling the legs in turn, fractions allowed.
    reach = 2 * max(ratios) + 2
    in_turn = [
        max(least[n], min(most[n], (above_bid - weight(most, 0) + weight(most, n) - weight(least, n + 1)) // ratio))
        for n, ratio in enumerate(ratios)
    ]

    @cache
    def from_leg(n: int, left: int) -> tuple[int, ...] | None:
        if not weight(least, n) <= left <= weight(most, n):
            return None
        if n == len(legs):
            return ()
        if left % gcd(*ratios[n:]):
            return None
        for cents in range(min(most[n], in_turn[n] + reach), max(least[n], in_turn[n] - reach) - 1, -1):
            if (rest := from_leg(n + 1, left - cents * ratios[n])) is not None:
                return cents * ratios[n], *rest
        return None

    return list(from_leg(0, above_bid) or ())
