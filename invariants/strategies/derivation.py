"""The cPBBO and the rest of the strategy's market follow from the leg books."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import betters, is_customer, is_firm
from ruleproof.invariants.strategies.decisions import CPBBO, PBBO
from ruleproof.invariants.strategies.market import market_is_possible, owed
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
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.legs import Best, LegMarket
from ruleproof.model.strategies.market import StrategyMarket, Unpriced

pbbo_claim = Claims(PBBO)
claim = Claims(CPBBO)


def has_a_price(result: Best) -> bool:
    return result.price > 0


@pbbo_claim("leg-pbbo-is-the-best-displayed", "1080.07(a)(iv)", bites=has_a_price)
def leg_pbbo_is_the_best_displayed(book: list[Order], side: Side, result: Best) -> bool:
    """A leg's best price, its size and its customer mark come from just the best non-contingent orders and quotes."""
    shown = [order for order in book if order.side is side and is_firm(order)]
    return (
        (any(order.price == result.price for order in shown) if result.price != 0 else not any(True for _ in shown))
        and not any(betters(side, order.price, result.price) for order in shown)
        and 0 <= result.size == sum(order.size for order in shown if order.price == result.price)
        and result.customer == any(is_customer(order) for order in shown if order.price == result.price)
    )


def has_a_cpbbo(result: StrategyMarket) -> bool:
    return result.cpbbo is not None


@claim("cpbbo-follows-the-legs", "1080.07(a)(iv)", bites=has_a_cpbbo)
def cpbbo_follows_the_legs(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """Each side of the cPBBO is the net of the legs' best prices, and shows a customer just when one of them does."""
    cpbbo = result.cpbbo
    return cpbbo is None or (
        cpbbo.bid.price == sum(bid_amount(leg) for leg in legs)
        and cpbbo.ask.price == sum(ask_amount(leg) for leg in legs)
        and cpbbo.bid.customer == customer_bids(legs)
        and cpbbo.ask.customer == customer_offers(legs)
    )


def _is_most_that_fits(units: int, legs: list[LegMarket], bids: bool) -> bool:
    return all(units * leg.ratio <= (leg.bid if is_bought(leg) == bids else leg.ask).size for leg in legs) and any(
        units * leg.ratio + leg.ratio > (leg.bid if is_bought(leg) == bids else leg.ask).size for leg in legs
    )


@claim("cpbbo-size-is-what-the-legs-hold", "1080.07(a)(iv)", bites=has_a_cpbbo, readings=("cpbbo-size",))
def cpbbo_size_is_what_the_legs_hold(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """Every leg's best price can fill the size of the cPBBO in ratio, and some leg's cannot fill one unit more."""
    cpbbo = result.cpbbo
    return cpbbo is None or (
        _is_most_that_fits(cpbbo.bid.size, legs, True) and _is_most_that_fits(cpbbo.ask.size, legs, False)
    )


@claim("cpbbo-needs-every-leg", "1080.07(a)(iv)", bites=has_a_cpbbo, readings=("no-market",))
def cpbbo_needs_every_leg(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """There is a cPBBO just when every leg has a bid below an offer, and customers leave the options a price."""
    if not all(0 < leg.bid.price < leg.ask.price for leg in legs):
        return result.cpbbo is None
    return (result.cpbbo is None) == (option_width(legs) < owed_above_bid(legs) + owed_below_ask(legs))


def is_owed_several_cents(result: StrategyMarket) -> bool:
    return result.cpbbo is not None and max(owed(result.cpbbo.bid), owed(result.cpbbo.ask)) > 1


@claim("customers-are-owed-a-whole-leg", "1080.07(c)(iii)", bites=is_owed_several_cents, readings=("split-legs",))
def customers_are_owed_a_whole_leg(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """The mechanisms are told to stay inside a customer's side of the cPBBO by what it costs to move a whole option
    leg: the cheapest, or below the offer the dearest, if both sides hold customers and it is over half the width."""
    cpbbo = result.cpbbo
    return cpbbo is None or (owed(cpbbo.bid), owed(cpbbo.ask)) == (owed_above_bid(legs), owed_below_ask(legs))


def lacks_a_cpbbo(result: StrategyMarket) -> bool:
    return result.cpbbo is None


@claim("missing-cpbbo-explained-truly", "1080.07(a)(iv)", when=lacks_a_cpbbo, readings=("no-market",))
def missing_cpbbo_explained_truly(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """The mechanisms are told the true reason why there is no cPBBO: a leg with no bid or no offer, a locked or
    crossed leg, or customers who leave the option no price."""
    if result.unpriced is Unpriced.UNQUOTED:
        return not all(leg.bid.price > 0 and leg.ask.price > 0 for leg in legs)
    if result.unpriced is Unpriced.LOCKED:
        return any(0 < leg.ask.price <= leg.bid.price for leg in legs)
    return all(0 < leg.bid.price < leg.ask.price for leg in legs) and customer_bids(legs) and customer_offers(legs)


def does_not_conform(result: StrategyMarket) -> bool:
    return not result.conforming


@claim("conforming-ratio", "1080.07(a)(ix)", bites=does_not_conform, readings=("conforming-ratio",))
def conforming_ratio(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """A strategy conforms just when its option legs are within 3 to 1 of each other, and 8 to 1 of any stock."""
    contracts = sum(leg.ratio for leg in legs if not leg.stock)
    return result.conforming == (
        all(one.stock or other.stock or one.ratio <= 3 * other.ratio for one in legs for other in legs)
        and all(contracts <= 8 * leg.ratio for leg in legs if leg.stock)
    )


def has_stock(legs: list[LegMarket]) -> bool:
    return any(leg.stock for leg in legs)


@claim("strategy-terms-follow-the-legs", "1080.07(a)(i)", bites=has_stock)
def strategy_terms_follow_the_legs(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """The mechanisms are told the smallest ratio of an option leg, and which side of the strategy sells stock."""
    return (
        all(leg.stock or result.least_ratio <= leg.ratio for leg in legs)
        and any(not leg.stock and result.least_ratio == leg.ratio for leg in legs)
        and (result.stock_seller is not None) == has_stock(legs)
        and all((result.stock_seller is Side.SELL) == is_bought(leg) for leg in legs if leg.stock)
    )


def has_a_short_limit(result: StrategyMarket) -> bool:
    return result.short_limit is not None


@claim("short-limit-clears-the-bid", "1081(ii)(J)(3)", bites=has_a_short_limit, readings=("short-sales",))
def short_limit_clears_the_bid(legs: list[LegMarket], result: StrategyMarket) -> bool:
    """A short seller's limit is inside the cPBBO by a cent on all the stock, besides what a customer is owed."""
    lowest = sum(bid_amount(leg) for leg in legs) + owed_above_bid(legs)
    highest = sum(ask_amount(leg) for leg in legs) - owed_below_ask(legs)
    return result.short_limit is None or all(
        result.short_limit == (lowest + leg.ratio if is_bought(leg) else highest - leg.ratio)
        for leg in legs
        if leg.stock
    )


@claim("derived-market-is-possible", "1080.07(a)(iv)", bites=has_a_cpbbo)
def derived_market_is_possible(result: StrategyMarket) -> bool:
    """The cPBBO bid is below its offer, and a strategy with stock has no size in the legs, so that it never legs."""
    return market_is_possible(result)
