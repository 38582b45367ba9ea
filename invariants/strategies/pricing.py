"""The leg prices of a trade between two Complex Orders."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.strategies.decisions import LEG_PRICES
from ruleproof.invariants.strategies.words import (
    ask_amount,
    bid_amount,
    customer_bids,
    customer_offers,
    is_bought,
    option_width,
    owed_above_bid,
    owed_below_ask,
)
from ruleproof.model.strategies.legs import LegMarket
from ruleproof.model.strategies.steps import LegPrice

claim = Claims(LEG_PRICES)


def paid(leg: LegMarket, price: LegPrice) -> int:
    """What the strategy's buyer pays for the leg in one unit."""
    total = leg.ratio * price.price + price.dearer
    return total if is_bought(leg) else -total


def above_bid(legs: list[LegMarket], net: int) -> int:
    return net - sum(bid_amount(leg) for leg in legs)


def below_ask(legs: list[LegMarket], net: int) -> int:
    return sum(ask_amount(leg) for leg in legs) - net


def is_within_cpbbo(legs: list[LegMarket], net: int) -> bool:
    return above_bid(legs, net) >= 0 and below_ask(legs, net) >= 0


def passes_no_customer(legs: list[LegMarket], net: int) -> bool:
    """The net prices at which the mechanisms may trade. With no cPBBO, by `cpbbo-needs-every-leg`, there are none."""
    bids, offers = owed_above_bid(legs), owed_below_ask(legs)
    return above_bid(legs, net) >= bids and below_ask(legs, net) >= offers and option_width(legs) >= bids + offers


@claim("leg-prices-add-up", "1080.07(a)(i)", readings=("leg-prices", "split-legs"))
def leg_prices_add_up(legs: list[LegMarket], net: int, result: list[LegPrice]) -> bool:
    """Every leg trades in its ratio, at one price or two adjacent ones, and the prices add up to the net price."""
    return (
        len(result) == len(legs)
        and all(0 <= price.dearer < leg.ratio for leg, price in zip(legs, result, strict=True))
        and sum(paid(leg, price) for leg, price in zip(legs, result, strict=True)) == net
    )


@claim("no-leg-outside-its-market", "1080.07(c)(iii)", when=is_within_cpbbo, readings=("outside-the-cpbbo",))
def no_leg_outside_its_market(legs: list[LegMarket], result: list[LegPrice]) -> bool:
    """At a net price within the cPBBO, no leg trades below its best bid or above its best offer."""
    return all(
        leg.bid.price <= price.price and price.price + int(price.dearer > 0) <= leg.ask.price
        for leg, price in zip(legs, result, strict=True)
    )


def is_a_spread(legs: list[LegMarket]) -> bool:
    return any(is_bought(leg) for leg in legs) and any(not is_bought(leg) for leg in legs)


def is_outside_cpbbo(legs: list[LegMarket], net: int) -> bool:
    return not is_within_cpbbo(legs, net)


@claim(
    "no-leg-below-a-cent",
    "1080.07(a)(i)",
    when=is_a_spread,
    bites=is_outside_cpbbo,
    readings=("outside-the-cpbbo",),
)
def no_leg_below_a_cent(result: list[LegPrice]) -> bool:
    """If one leg is bought and another sold, every leg trades at a cent or more, even outside the cPBBO."""
    return all(price.price > 0 for price in result)


def is_above_its_bid(leg: LegMarket, price: LegPrice) -> bool:
    return price.price >= leg.bid.price + leg.tick


def is_below_its_offer(leg: LegMarket, price: LegPrice) -> bool:
    return price.price + int(price.dearer > 0) <= leg.ask.price - leg.tick


def a_leg_holds_a_customer(legs: list[LegMarket]) -> bool:
    return customer_bids(legs) or customer_offers(legs)


@claim(
    "spread-priority",
    "1080.07(c)(iii)",
    when=passes_no_customer,
    bites=a_leg_holds_a_customer,
    readings=("split-legs", "leg-increment", "no-market"),
)
def spread_priority(legs: list[LegMarket], result: list[LegPrice]) -> bool:
    """Where a side of the cPBBO holds a customer, every contract of some option leg betters that side of the leg's
    market. A leg that is split over two prices counts only if both do."""
    options = [(leg, price) for leg, price in zip(legs, result, strict=True) if not leg.stock]
    clears_bids = any(is_above_its_bid(leg, p) if is_bought(leg) else is_below_its_offer(leg, p) for leg, p in options)
    clears_asks = any(is_below_its_offer(leg, p) if is_bought(leg) else is_above_its_bid(leg, p) for leg, p in options)
    return (clears_bids or not customer_bids(legs)) and (clears_asks or not customer_offers(legs))


def meets_the_short_limit(legs: list[LegMarket], net: int) -> bool:
    spare_if_bought = above_bid(legs, net) - owed_above_bid(legs)
    spare_if_sold = below_ask(legs, net) - owed_below_ask(legs)
    return any(leg.stock and leg.ratio <= (spare_if_bought if is_bought(leg) else spare_if_sold) for leg in legs)


@claim("stock-trades-above-its-bid", "1081(ii)(J)(3)", when=meets_the_short_limit, readings=("short-sales",))
def stock_trades_above_its_bid(legs: list[LegMarket], result: list[LegPrice]) -> bool:
    """At any net price that meets the short seller's limit, all the stock trades above its national best bid."""
    return all(not leg.stock or price.price > leg.bid.price for leg, price in zip(legs, result, strict=True))
