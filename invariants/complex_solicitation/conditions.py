"""The conditions of (E)(3), (E)(4) and (H), as the claims state them. None of them calls the engine."""

from ruleproof.invariants.complex_solicitation.words import (
    beside,
    facing,
    is_forbidden_sale,
    leg_units,
    pair_is_forbidden,
    respects_other_side,
    respects_own_side,
    respects_the_legs,
    under_price_test,
)
from ruleproof.invariants.options import accepts, is_customer, is_firm
from ruleproof.invariants.solicitation import allocation as simple
from ruleproof.invariants.solicitation.allocation import customer_beside, gain, improves, resting_gain
from ruleproof.invariants.strategies.market import owed
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.market import StrategyMarket


def is_in_reach(ending: Ending, market: StrategyMarket, price: int) -> bool:
    return leg_units(market, ending.side) > 0 or respects_other_side(market, ending.side, price)


def is_dependable(order: Order, ending: Ending, market: StrategyMarket) -> bool:
    """Improving interest that neither the legs' markets nor the short sale price test could keep from trading."""
    return (
        improves(order, ending)
        and is_in_reach(ending, market, order.price)
        and not under_price_test(market, order.side, order.short)
    )


def has_sufficient_size(ending: Ending, market: StrategyMarket) -> bool:
    return suffices(ending, market, False)


def legs_allow(rules: Rules, ending: Ending, market: StrategyMarket, cents: int) -> bool:
    """Whether the Agency Order's own side of the cPBBO lets others trade with it at this much improvement."""
    return not rules.improvers_stay_within_cpbbo or cents <= gain_the_legs_allow(ending, market)


def customers_take_part(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return (
        simple.customers_take_part(rules, ending)
        and legs_allow(rules, ending, market, 0)
        and is_in_reach(ending, market, ending.stop_price)
    )


def is_customer_at_stop(order: Order, ending: Ending) -> bool:
    return order.side is not ending.side and is_customer(order) and order.price == ending.stop_price


def counts(order: Order, ending: Ending, market: StrategyMarket, customers: bool) -> bool:
    """Toward sufficient size, all-or-none aside. `customers` says whether those at the stop price do."""
    is_there = (improves(order, ending) and is_in_reach(ending, market, order.price)) or (
        customers and is_customer_at_stop(order, ending)
    )
    return is_there and not under_price_test(market, order.side, order.short)


def suffices(ending: Ending, market: StrategyMarket, customers: bool) -> bool:
    return ending.size <= sum(o.size for o in ending.book if counts(o, ending, market, customers) and not o.aon)


def enough_without_all_or_none(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    """As filed, this is `has_sufficient_size`."""
    return suffices(ending, market, customers_take_part(rules, ending, market))


def legs_block_the_cross(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    side, stop = ending.side, ending.stop_price
    own, other = beside(market, side), facing(market, side)
    is_inside = gain(ending, own.price) > 0 > gain(ending, other.price)
    if rules.leg_customer_guards_both_sides and (own.customer or other.customer) and not is_inside:
        return True
    own_side_binds = rules.cross_tests_both_sides or own.customer
    return not respects_other_side(market, side, stop) or (own_side_binds and not respects_own_side(market, side, stop))


def cross_is_blocked(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return (
        any(is_customer(order) and is_firm(order) and accepts(order, ending.stop_price) for order in ending.book)
        or (rules.aon_customer_blocks_cross and simple.all_or_none_customer_fits(ending))
        or legs_block_the_cross(rules, ending, market)
    )


def may_cross(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> bool:
    return not (cross_is_blocked(rules, ending, market) or pair_is_forbidden(market, short, ending.stop_price))


def stop_price_is_lawful(ending: Ending, market: StrategyMarket, short: bool) -> bool:
    """Whether the Agency Order may have the stop price, for all that its own side, the legs and (J)(3) say."""
    return (
        not customer_beside(ending, 0)
        and respects_the_legs(market, ending.stop_price)
        and not is_forbidden_sale(market, ending.side, short, ending.stop_price)
    )


def least_gain(rules: Rules, ending: Ending, market: StrategyMarket) -> int:
    """The improvement that others must give. Only a remedy opens the stop price to them."""
    return 0 if rules.improvers_may_trade_at_stop or customers_take_part(rules, ending, market) else 1


def leg_customer_beside(ending: Ending, market: StrategyMarket, cents: int) -> bool:
    own = beside(market, ending.side)
    return own.customer and gain(ending, own.price) <= cents


def customer_bars_improvement(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    """(H) falls back to a cent better than the stop price, and finds a public customer there or nearer."""
    resting = resting_gain(rules, ending)
    return customer_beside(ending, 1) or (
        resting is not None and resting <= 1 and leg_customer_beside(ending, market, 1)
    )


def gain_clear_of_orders(rules: Rules, ending: Ending, market: StrategyMarket) -> int | None:
    resting = resting_gain(rules, ending)
    if resting is None:
        return None
    return 0 if customer_bars_improvement(rules, ending, market) else max(resting - 1, 1)


def no_price_clears_the_book(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    """When (H) cancels the pair."""
    most = gain_clear_of_orders(rules, ending, market)
    return most is not None and (
        most < least_gain(rules, ending, market)
        or most < gain(ending, facing(market, ending.side).price)
        or (most == 0 and (customer_beside(ending, 0) or leg_customer_beside(ending, market, 0)))
    )


def gain_the_legs_allow(ending: Ending, market: StrategyMarket) -> int:
    own = beside(market, ending.side)
    return gain(ending, own.price) - owed(own)


def greatest_gain(rules: Rules, ending: Ending, market: StrategyMarket) -> int | None:
    """The most improvement that the Agency Order's own side of the book and of the cPBBO leave room for."""
    most = gain_clear_of_orders(rules, ending, market)
    if not rules.improvers_stay_within_cpbbo:
        return most
    return gain_the_legs_allow(ending, market) if most is None else min(most, gain_the_legs_allow(ending, market))


def price_at(ending: Ending, cents: int) -> int:
    return ending.stop_price - cents if ending.side is Side.BUY else ending.stop_price + cents


def price_for(rules: Rules, order: Order, ending: Ending, market: StrategyMarket) -> int:
    most = greatest_gain(rules, ending, market)
    return order.price if most is None else price_at(ending, min(gain(ending, order.price), most))


def paragraph_for(rules: Rules, order: Order, ending: Ending, market: StrategyMarket) -> str:
    """The one behind the price at which the order trades."""
    price, is_response = price_for(rules, order, ending, market), order.kind is Kind.RESPONSE
    if price == order.price:
        is_passed = gain(ending, price) > gain(ending, beside(market, ending.side).price)
        return "1081(ii)(F)" if is_response and is_passed else "1081(ii)(E)(3)"
    if legs_allow(rules, ending, market, gain(ending, price) + 1):
        return "1081(ii)(H)"
    return "1081(ii)(F)" if is_response else "1080.07(c)(iii)"
