"""Rule 1081(i) and (v) for Complex Orders. Each function gives its objection, or None."""

from ruleproof.model.book import reaches
from ruleproof.model.complex_solicitation.limits import NO_MARKET, SHORT_SALE, fails_price_test
from ruleproof.model.events import Solicit
from ruleproof.model.orders import Side, is_displayed
from ruleproof.model.reports import Refusal
from ruleproof.model.solicitation.eligibility import (
    all_or_none_objection,
    is_customer_cross,
    minimum_size,
    pairing_objection,
    parties_objection,
    timing_objection,
)
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State
from ruleproof.model.strategies.market import Cpbbo, StrategyMarket, why_unpriced


def strategy_objection(market: StrategyMarket, ratio_rule: str) -> Refusal | None:
    """Nothing trades in a strategy whose ratio does not conform, or whose legs cannot be priced."""
    if not market.conforming:
        return Refusal(ratio_rule, "the legs are not in a conforming ratio, or mix mini and standard options")
    if market.cpbbo is None:
        return Refusal(NO_MARKET, why_unpriced(market))
    return None


def size_objection(rules: Rules, market: StrategyMarket, pair: Solicit) -> Refusal | None:
    """(i)(C): the minimum size applies to each option leg."""
    if pair.size * market.least_ratio < minimum_size(rules, market.mini):
        return Refusal("1081(i)(C)", "an option leg is below the minimum size")
    return None


def must_better(rules: Rules, side: Side, agency_side: Side) -> bool:
    return rules.stop_betters_both_sides or side is not agency_side


def stop_price_objection(rules: Rules, state: State, cpbbo: Cpbbo, side: Side, stop_price: int) -> Refusal | None:
    """(i)(C): a cent inside the cPBBO and the Complex Order book. Contingent orders do not count."""
    if (must_better(rules, Side.BUY, side) and stop_price <= cpbbo.bid.price) or (
        must_better(rules, Side.SELL, side) and stop_price >= cpbbo.ask.price
    ):
        return Refusal("1081(i)(C)", "the stop price does not better the cPBBO")
    if any(must_better(rules, o.side, side) and is_displayed(o) and reaches(o, stop_price) for o in state.book):
        return Refusal("1081(i)(C)", "the stop price does not better the Complex Order book")
    return None


def improves_the_market(state: State, market: StrategyMarket, price: int) -> bool:
    """(v) asks this of two customers, however (i)(C) is read."""
    cpbbo = market.cpbbo
    is_inside = cpbbo is not None and cpbbo.bid.price < price < cpbbo.ask.price
    return is_inside and not any(is_displayed(order) and reaches(order, price) for order in state.book)


def customer_cross_objection(state: State, market: StrategyMarket, pair: Solicit, price: int) -> Refusal | None:
    """(v), (J)(3): any penny will do, if it is clear of all-or-none orders and the stock may be sold there."""
    if fails_price_test(market, Side.BUY, pair.short, price) or fails_price_test(market, Side.SELL, pair.short, price):
        return Refusal(SHORT_SALE, "the stock cannot be sold short above its national best bid")
    if not improves_the_market(state, market, price):
        return Refusal("1081(v)", "the price does not better both sides of the cPBBO and of the Complex Order book")
    return all_or_none_objection(state, pair.size, price)


def objection(rules: Rules, state: State, market: StrategyMarket, pair: Solicit) -> Refusal | None:
    """(i)(D): the first reason to reject the pair on receipt."""
    found = (
        pairing_objection(pair)
        or timing_objection(rules, state)
        or strategy_objection(market, "1081(i)(C)")
        or size_objection(rules, market, pair)
        or parties_objection(pair)
    )
    if found is not None:
        return found
    assert market.cpbbo is not None and pair.contra_price is not None
    found = stop_price_objection(rules, state, market.cpbbo, pair.side, pair.contra_price)
    if found is None and is_customer_cross(pair):
        return customer_cross_objection(state, market, pair, pair.contra_price)
    return found
