"""Words that the claims about a COLA share. None of them calls the engine, and each covers buys and sells."""

from ruleproof.invariants.options import accepts, betters
from ruleproof.invariants.strategies.market import owed
from ruleproof.model.complex_orders.live_auction import Allocation, Ending
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Capacity, Order, Side
from ruleproof.model.strategies.market import Implied


def customers_lead(rules: Rules) -> bool:
    return rules.cola_customers_first_at_best_price


def limits_lead(rules: Rules) -> bool:
    return not rules.cola_customers_first_at_best_price


def is_trading(ending: Ending) -> bool:
    market = ending.market
    return market.cpbbo is not None and market.open and not market.halted


def near(ending: Ending) -> Implied:
    """The cPBBO on the side of the COLA-eligible order."""
    cpbbo = ending.market.cpbbo
    assert cpbbo is not None
    return cpbbo.bid if ending.order.side is Side.BUY else cpbbo.ask


def far(ending: Ending) -> Implied:
    cpbbo = ending.market.cpbbo
    assert cpbbo is not None
    return cpbbo.ask if ending.order.side is Side.BUY else cpbbo.bid


def paid(ending: Ending, price: int) -> int:
    """What a price costs the COLA-eligible order. A seller pays the negative of what it receives."""
    return price if ending.order.side is Side.BUY else -price


def least_paid(ending: Ending) -> int:
    """The least that spread priority lets it pay another Complex Order."""
    return paid(ending, near(ending).price) + owed(near(ending))


def most_paid(ending: Ending) -> int:
    """The most that spread priority and its own limit let it pay another Complex Order."""
    return min(paid(ending, far(ending).price) - owed(far(ending)), paid(ending, ending.order.price))


def is_executable(ending: Ending, order: Order) -> bool:
    return (
        order.side is not ending.order.side
        and paid(ending, order.price) <= most_paid(ending)
        and least_paid(ending) <= most_paid(ending)
    )


def reaches_the_legs(ending: Ending) -> bool:
    return accepts(ending.order, far(ending).price)


def is_through_the_cpbbo(ending: Ending, order: Order) -> bool:
    return betters(order.side, order.price, near(ending).price)


def came_during_timer(ending: Ending, order: Order) -> bool:
    return order.arrival > ending.order.arrival


def is_incoming_order(ending: Ending, order: Order) -> bool:
    return came_during_timer(ending, order) and not order.sweep


def is_specialists(order: Order) -> bool:
    """Whether it is a COLA Sweep of the specialist's."""
    return order.capacity is Capacity.SPECIALIST and order.sweep


def counted(rules: Rules, ending: Ending, order: Order) -> int:
    """The size that it has in the allocation."""
    capped = rules.cap_response_size and came_during_timer(ending, order) and not order.aon
    return min(order.size, ending.order.size) if capped else order.size


def contra(ending: Ending, result: Allocation) -> list[tuple[Order, int]]:
    """The interest opposite the COLA-eligible order, and how much each got."""
    return [
        (order, fill.size)
        for order, fill in zip(ending.book, result.fills, strict=True)
        if order.side is not ending.order.side
    ]


def traded(ending: Ending, result: Allocation) -> list[tuple[Order, Fill]]:
    return [(order, fill) for order, fill in zip(ending.book, result.fills, strict=True) if fill.size != 0]


def complex_total(result: Allocation) -> int:
    return sum(fill.size for fill in result.fills)


def total(result: Allocation) -> int:
    return complex_total(result) + result.legged.size


def someone_trades(result: Allocation) -> bool:
    return any(fill.size > 0 for fill in result.fills)
