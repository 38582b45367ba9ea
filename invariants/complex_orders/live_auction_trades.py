"""Whether, how much and at what price the COLA-eligible order trades. Each claim covers buys and sells."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.live_auction_decisions import ALLOCATION
from ruleproof.invariants.complex_orders.live_auction_terms import (
    complex_total,
    contra,
    counted,
    far,
    is_executable,
    is_incoming_order,
    is_specialists,
    is_through_the_cpbbo,
    is_trading,
    least_paid,
    limits_lead,
    most_paid,
    near,
    paid,
    reaches_the_legs,
    someone_trades,
    total,
    traded,
)
from ruleproof.invariants.options import accepts, class_of, is_customer
from ruleproof.invariants.strategies.market import owed
from ruleproof.model.complex_orders.live_auction import Allocation, Ending
from ruleproof.model.complex_orders.live_prices import NO_FILL, Fill
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Capacity, Order

claim = Claims(ALLOCATION)


@claim("cola-no-allocation-above-size", "1080.07(e)(vi)(B)", bites=someone_trades)
def no_allocation_above_size(ending: Ending, result: Allocation) -> bool:
    """Nobody trades more than their size, and only those opposite the COLA-eligible order trade with it."""
    return 0 <= total(result) <= ending.order.size and all(
        0 < fill.size <= order.size and order.side is not ending.order.side for order, fill in traded(ending, result)
    )


def an_all_or_none_order_trades(ending: Ending, result: Allocation) -> bool:
    return any(order.aon for order, _ in traded(ending, result))


@claim("cola-all-or-none-honoured", "1080.07(b)(v)", bites=an_all_or_none_order_trades)
def all_or_none_honoured(ending: Ending, result: Allocation) -> bool:
    """An all-or-none order, the COLA-eligible order among them, trades whole or not at all."""
    return (not ending.order.aon or total(result) in (0, ending.order.size)) and all(
        fill.size == order.size for order, fill in traded(ending, result) if order.aon
    )


@claim("cola-no-limit-price-broken", "1080.07(b)(v)", bites=someone_trades)
def no_limit_price_broken(ending: Ending, result: Allocation) -> bool:
    """Neither party to a trade in a COLA gets a price worse than its limit."""
    return (result.legged.size == 0 or accepts(ending.order, result.legged.price)) and all(
        accepts(order, fill.price) and accepts(ending.order, fill.price) for order, fill in traded(ending, result)
    )


@claim("cola-keeps-spread-priority", "1080.07(c)(iii), (e)(vi)(B)", bites=someone_trades)
def keeps_spread_priority(ending: Ending, result: Allocation) -> bool:
    """Two Complex Orders never trade outside the cPBBO, and clear it where a public customer is in a leg."""
    cpbbo = ending.market.cpbbo
    return all(
        cpbbo is not None and cpbbo.bid.price + owed(cpbbo.bid) <= fill.price <= cpbbo.ask.price - owed(cpbbo.ask)
        for _, fill in traded(ending, result)
    )


def is_not_trading(ending: Ending) -> bool:
    return not is_trading(ending)


@claim("cola-needs-every-leg", "1080.07(c)(ii)", when=is_not_trading, readings=("cola-no-market",))
def needs_every_leg(result: Allocation) -> bool:
    """Nothing trades at the end of a COLA if a leg is halted, closed, or without a bid or an offer."""
    return all(fill.size == 0 for fill in result.fills) and result.legged.size == 0 and not result.rest_may_cross


def may_not_leg(ending: Ending) -> bool:
    return ending.order.aon or ending.market.stock_seller is not None


def could_otherwise_leg(ending: Ending) -> bool:
    return is_trading(ending) and reaches_the_legs(ending) and far(ending).size > 0


@claim("cola-all-or-none-and-stock-never-leg", "1080.07(e)(vi)(A)(1)", when=may_not_leg, bites=could_otherwise_leg)
def all_or_none_and_stock_never_leg(result: Allocation) -> bool:
    """An all-or-none order, or one with a stock leg, never trades with the leg books."""
    return result.legged.size == 0


def may_leg(ending: Ending) -> bool:
    return is_trading(ending) and not may_not_leg(ending)


def legs(result: Allocation) -> bool:
    return result.legged.size > 0


@claim("cola-legs-take-the-rest", "1080.07(e)(vi)(A)(1)", when=may_leg, bites=legs, readings=("cola-legging",))
def legs_take_the_rest(ending: Ending, result: Allocation) -> bool:
    """Any other order whose limit reaches the cPBBO trades there what Complex Orders leave, up to the legs' size."""
    size = min(ending.order.size - complex_total(result), far(ending).size)
    if size > 0 and reaches_the_legs(ending):
        return result.legged == Fill(size, far(ending).price, "1080.07(e)(vi)(A)(1)")
    return result.legged == NO_FILL


def may_fill_in_part(ending: Ending) -> bool:
    return is_trading(ending) and not ending.order.aon


@claim("cola-fills-as-far-as-possible", "1080.07(e)(vi), (vii)", when=may_fill_in_part, bites=someone_trades)
def fills_as_far_as_possible(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Unless Complex Orders and sweeps fill the COLA-eligible order, each that can trade with it is used up,
    all-or-none orders aside. So the legs never trade ahead of one."""
    return complex_total(result) == ending.order.size or all(
        got == counted(rules, ending, order)
        for order, got in contra(ending, result)
        if is_executable(ending, order) and not order.aon
    )


def is_all_or_none(ending: Ending) -> bool:
    return is_trading(ending) and ending.order.aon


@claim(
    "cola-all-or-none-fills-if-it-can",
    "1080.07(b)(v), (e)(vi)",
    when=is_all_or_none,
    bites=someone_trades,
    readings=("cola-all-or-none",),
    applies=limits_lead,
)
def all_or_none_fills_if_it_can(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """An all-or-none COLA-eligible order fills if the interest without a contingency adds up to its size."""
    offered = sum(
        counted(rules, ending, order) for order in ending.book if is_executable(ending, order) and not order.aon
    )
    return offered < ending.order.size or complex_total(result) == ending.order.size


def is_left_unfilled(ending: Ending, result: Allocation) -> bool:
    return 0 < total(result) < ending.order.size


@claim(
    "cola-rest-crosses-afterwards",
    "1080.07(e)(vii)",
    when=is_trading,
    bites=is_left_unfilled,
    readings=("cola-entirety",),
)
def rest_crosses_afterwards(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Other interest goes on to trade with itself. Under `in_its_entirety` it does so only if the COLA-eligible
    order is filled."""
    return result.rest_may_cross == (not rules.in_its_entirety or total(result) == ending.order.size)


def gets_customers_price(rules: Rules, ending: Ending, order: Order) -> bool:
    broker_dealer = order.capacity is Capacity.BROKER_DEALER or order.capacity is Capacity.PROFESSIONAL
    return is_incoming_order(ending, order) and (
        is_customer(order) or (broker_dealer and rules.broker_dealers_priced_as_customers)
    )


def asked(ending: Ending, order: Order) -> int:
    """What the COLA-eligible order would pay it, were there no midpoints."""
    if is_incoming_order(ending, order) and is_through_the_cpbbo(ending, order):
        return max(paid(ending, near(ending).price) + 1, least_paid(ending))
    return max(paid(ending, order.price), least_paid(ending))


def best_asked(rules: Rules, ending: Ending) -> int | None:
    return min(
        (
            asked(ending, order)
            for order in ending.book
            if order.side is not ending.order.side and not order.aon and not gets_customers_price(rules, ending, order)
        ),
        default=None,
    )


def earns_a_midpoint(rules: Rules, ending: Ending, order: Order) -> bool:
    best = best_asked(rules, ending)
    return gets_customers_price(rules, ending, order) and best is not None and paid(ending, order.price) < best


def a_midpoint_is_earned(rules: Rules, ending: Ending, result: Allocation) -> bool:
    return any(earns_a_midpoint(rules, ending, order) for order, _ in traded(ending, result))


def is_midpoint(ending: Ending, fill: Fill, one: int, other: int | None) -> bool:
    return other is not None and paid(ending, fill.price) == min(
        max((one + other) // 2, least_paid(ending)), most_paid(ending)
    )


@claim(
    "cola-customers-get-the-midpoint",
    "1080.07(e)(viii)(C)(1)",
    when=is_trading,
    bites=a_midpoint_is_earned,
    readings=("cola-incoming", "cola-best-price"),
)
def customers_get_the_midpoint(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """An incoming customer order that betters the best other price trades midway between that and its limit, or
    the cPBBO if its limit is through it. Half cents go to the COLA-eligible order, whose limit and spread
    priority bound the price."""
    best = best_asked(rules, ending)
    return all(
        is_midpoint(ending, fill, paid(ending, near(ending).price), best) and fill.rule == "1080.07(e)(viii)(C)(1)(c)"
        if is_through_the_cpbbo(ending, order)
        else is_midpoint(ending, fill, paid(ending, order.price), best) and fill.rule == "1080.07(e)(viii)(C)(1)(b)"
        for order, fill in traded(ending, result)
        if earns_a_midpoint(rules, ending, order)
    )


def cites_its_tier(order: Order, rule: str) -> bool:
    if class_of(order) == 2:
        entitled = is_specialists(order) and rule in ("1080.07(e)(vi)(C)(2)", "1080.07(e)(vi)(C)(3)")
        return entitled or rule == "1080.07(e)(vi)(B)(2)"
    return rule == ("1080.07(e)(vi)(B)(1)" if is_customer(order) else "1080.07(e)(vi)(B)(3)")


@claim(
    "cola-others-get-their-limit",
    "1080.07(e)(vi)(B), (e)(viii)(C)(2)",
    when=is_trading,
    bites=someone_trades,
    readings=("cola-incoming", "cola-best-price"),
)
def others_get_their_limit(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """All other interest trades at its own limit, as near as spread priority allows, and cites its tier. But an
    incoming order through the cPBBO trades a cent inside it, if the COLA-eligible order can pay that."""
    return all(
        paid(ending, fill.price) == min(asked(ending, order), most_paid(ending))
        and (
            fill.rule == "1080.07(e)(viii)(C)(2)(c)"
            if is_incoming_order(ending, order) and is_through_the_cpbbo(ending, order)
            else cites_its_tier(order, fill.rule)
        )
        for order, fill in traded(ending, result)
        if not earns_a_midpoint(rules, ending, order)
    )
