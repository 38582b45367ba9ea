"""Who goes first when the COLA-eligible order is allocated. Each claim covers buys and sells."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.live_auction_decisions import ALLOCATION
from ruleproof.invariants.complex_orders.live_auction_terms import (
    contra,
    counted,
    customers_lead,
    is_executable,
    is_incoming_order,
    is_specialists,
    is_trading,
    limits_lead,
    paid,
    someone_trades,
)
from ruleproof.invariants.complex_orders.live_auction_trades import best_asked
from ruleproof.invariants.options import betters, class_of, is_customer, share_pro_rata
from ruleproof.model.complex_orders.live_auction import Allocation, Ending
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Order

claim = Claims(ALLOCATION)


def passed_over(rules: Rules, ending: Ending, result: Allocation) -> list[tuple[Order, Order]]:
    """Each pair in which the first, not all-or-none, gets less than it counts for while the second trades."""
    return [
        (waiting, trading)
        for waiting, got in contra(ending, result)
        if got < counted(rules, ending, waiting) and not waiting.aon
        for trading, other_got in contra(ending, result)
        if other_got > 0
    ]


def someone_waits(rules: Rules, ending: Ending, result: Allocation) -> bool:
    return any(waiting.id != trading.id for waiting, trading in passed_over(rules, ending, result))


@claim(
    "cola-price-priority",
    "1080.07(e)(vi)",
    bites=someone_waits,
    readings=("cola-priority",),
    fails_if=customers_lead,
    title="In a live auction, a worse limit trades ahead of a better one",
)
def price_priority(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """No order or sweep trades while one with a better limit, not all-or-none, is left unfilled."""
    return not any(betters(a.side, a.price, b.price) for a, b in passed_over(rules, ending, result))


@claim(
    "cola-customers-first-at-the-best-price",
    "1080.07(e)(vi)(B)(1)",
    when=is_trading,
    bites=someone_waits,
    readings=("cola-priority", "cola-best-price"),
    applies=customers_lead,
)
def customers_first_at_the_best_price(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """No non-customer trades, whatever its limit, while a public customer that accepts the best price, and is not
    all-or-none, is left unfilled."""
    best = best_asked(rules, ending)
    return best is None or not any(
        is_customer(waiting) and is_executable(ending, waiting) and paid(ending, waiting.price) <= best
        for waiting, trading in passed_over(rules, ending, result)
        if not is_customer(trading)
    )


@claim("cola-customer-priority", "1080.07(e)(vi)(B)(1)", bites=someone_waits, readings=("complex-tiers",))
def customer_priority(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """At one price, a public customer that is not all-or-none is filled before any non-customer trades, the
    specialist included, and before any later customer."""
    return not any(
        waiting.price == trading.price and (not is_customer(trading) or waiting.arrival < trading.arrival)
        for waiting, trading in passed_over(rules, ending, result)
        if is_customer(waiting)
    )


@claim(
    "cola-market-makers-before-others", "1080.07(e)(vi)(B)(2), (3)", bites=someone_waits, readings=("complex-tiers",)
)
def market_makers_before_others(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """At one price, Phlx's market makers are filled before broker-dealers, Firms and professionals trade."""
    return not any(
        waiting.price == trading.price and class_of(waiting) == 2 and class_of(trading) == 3
        for waiting, trading in passed_over(rules, ending, result)
    )


def allocation_stands(ending: Ending, result: Allocation) -> bool:
    return is_trading(ending) and (not ending.order.aon or someone_trades(result))


def an_all_or_none_order_is_skipped(ending: Ending, result: Allocation) -> bool:
    return any(order.aon and got == 0 and is_executable(ending, order) for order, got in contra(ending, result))


@claim(
    "cola-all-or-none-trades-if-it-fits",
    "1080.07(b)(v), (e)(vi)(B)(1)",
    when=allocation_stands,
    bites=an_all_or_none_order_is_skipped,
    readings=("cola-all-or-none",),
    applies=limits_lead,
)
def all_or_none_trades_if_it_fits(ending: Ending, result: Allocation) -> bool:
    """An all-or-none order at an executable price trades just when it fits what those ahead of it leave."""
    sizes = [fill.size for fill in result.fills]
    return all(
        (sizes[i] > 0) == (order.size <= ending.order.size - sum(sizes[:i]))
        for i, order in enumerate(ending.book)
        if order.aon and is_executable(ending, order)
    )


@claim(
    "cola-sweeps-before-orders",
    "1080.07(e)(vi)(B)(2)",
    bites=someone_waits,
    applies=lambda rules: rules.sweeps_first,
)
def sweeps_before_orders(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Within a tier that shares by size, sweeps other than the specialist's are filled before any order trades."""
    return not any(
        share_pro_rata(waiting, trading) and waiting.sweep and not is_specialists(waiting) and not trading.sweep
        for waiting, trading in passed_over(rules, ending, result)
    )


@claim(
    "cola-incoming-orders-in-time-order",
    "1080.07(e)(viii)(C)(1)(d), (2)(d)",
    bites=someone_waits,
    readings=("cola-time-order",),
    applies=lambda rules: rules.incoming_in_time_order,
)
def incoming_orders_in_time_order(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Within a tier, no order that came during the timer trades while an earlier such order is left unfilled."""
    return not any(
        share_pro_rata(waiting, trading) and waiting.arrival < trading.arrival
        for waiting, trading in passed_over(rules, ending, result)
        if is_incoming_order(ending, waiting) and is_incoming_order(ending, trading)
    )
