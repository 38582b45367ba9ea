"""Words that the claims about legs share. None of them calls the engine."""

from ruleproof.model.orders import Side
from ruleproof.model.strategies.legs import LegMarket


def is_bought(leg: LegMarket) -> bool:
    return leg.side is Side.BUY


def bid_amount(leg: LegMarket) -> int:
    """What one who sells the strategy in the legs' markets receives for this leg."""
    return leg.ratio * leg.bid.price if is_bought(leg) else -(leg.ratio * leg.ask.price)


def ask_amount(leg: LegMarket) -> int:
    return leg.ratio * leg.ask.price if is_bought(leg) else -(leg.ratio * leg.bid.price)


def customer_bids(legs: list[LegMarket]) -> bool:
    """Whether a public customer's order is part of the cPBBO bid."""
    return any(leg.bid.customer if is_bought(leg) else leg.ask.customer for leg in legs)


def customer_offers(legs: list[LegMarket]) -> bool:
    return any(leg.ask.customer if is_bought(leg) else leg.bid.customer for leg in legs)


def option_width(legs: list[LegMarket]) -> int:
    return sum(0 if leg.stock else ask_amount(leg) - bid_amount(leg) for leg in legs)


def cheapest_leg(legs: list[LegMarket]) -> int:
    """The least that the net price moves when one option leg moves all its contracts by its tick."""
    return min((leg.ratio * leg.tick for leg in legs if not leg.stock), default=1)


def owed_above_bid(legs: list[LegMarket]) -> int:
    return cheapest_leg(legs) if customer_bids(legs) else 0


def owed_below_ask(legs: list[LegMarket]) -> int:
    dearest = max((leg.ratio * leg.tick for leg in legs if not leg.stock), default=1)
    if customer_bids(legs) and customer_offers(legs) and dearest > option_width(legs) - dearest + 1:
        return dearest
    return cheapest_leg(legs) if customer_offers(legs) else 0
