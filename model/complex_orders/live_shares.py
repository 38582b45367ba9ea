"""Rule 1080.07(e)(vi)(B): how the tier in which a COLA-eligible order runs out shares what reaches it.

Every list is in step with the book. `sizes` holds what each member of that tier counts for, and 0 for all else.
"""

from ruleproof.model.allocation import in_turn
from ruleproof.model.complex_orders.live_prices import is_incoming
from ruleproof.model.complex_orders.live_shares_promises import (
    can_take,
    incoming_in_time_order,
    is_division,
    near_exact_shares,
    orders_gain_nothing,
    others_keep_their_shares,
    sweeps_lead,
)
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Order
from ruleproof.model.prorata import pro_rata
from ruleproof.model.queues import Interest


@require(lambda whole, part: len(whole) == len(part), "the lists are in step")
@ensure(lambda whole, result: len(result) == len(whole), "so is the result")
@ensure(lambda whole, part, result: all(result[i] == whole[i] - part[i] for i in range(len(whole))), "each is less")
@ensure(lambda whole, part, result: sum(result) == sum(whole) - sum(part), "and so is the total")
def less(whole: list[int], part: list[int]) -> list[int]:
    return [one - other for one, other in zip(whole, part, strict=True)]


@require(lambda first, second: len(first) == len(second), "the lists are in step")
@ensure(lambda first, result: len(result) == len(first), "so is the result")
@ensure(lambda first, second, result: all(result[i] == first[i] + second[i] for i in range(len(first))), "each adds")
@ensure(lambda first, second, result: sum(result) == sum(first) + sum(second), "and so do the totals")
def plus(first: list[int], second: list[int]) -> list[int]:
    return [one + other for one, other in zip(first, second, strict=True)]


@require(lambda quantity, sizes: can_take(quantity, sizes), "the tier can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(lambda quantity, sizes, result: is_division(quantity, sizes, result), "the shares add up, each within its size")
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(lambda quantity, result: quantity > 0 or all(share == 0 for share in result), "nothing gives nothing")
@ensure(near_exact_shares, "each share is the exact one rounded down, or one more")
def by_size(rules: Rules, quantity: int, sizes: list[int]) -> list[int]:
    """(B)(2), (3): pro rata."""
    return pro_rata(quantity, sizes, rules.leftovers)


@require(lambda book, quantity, sizes: len(sizes) == len(book) and can_take(quantity, sizes), "the tier can take it")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(lambda quantity, sizes, result: is_division(quantity, sizes, result), "the shares add up, each within its size")
@ensure(lambda book, sizes, result: sweeps_lead(book, sizes, result), "sweeps are filled before an order trades")
def sweeps_then_orders(rules: Rules, book: list[Order], quantity: int, sizes: list[int]) -> list[int]:
    """(B)(2), (3) until 2014: sweeps share first, and orders share what they leave."""
    sweeps = [size if order.sweep else 0 for order, size in zip(book, sizes, strict=True)]
    swept = min(quantity, sum(sweeps))
    return plus(by_size(rules, swept, sweeps), by_size(rules, quantity - swept, less(sizes, sweeps)))


def divided(rules: Rules, book: list[Order], quantity: int, sizes: list[int]) -> list[int]:
    """(B): the shares that a tier gets with no entitlement."""
    return sweeps_then_orders(rules, book, quantity, sizes) if rules.sweeps_first else by_size(rules, quantity, sizes)


@require(lambda book, sizes, shares: len(book) == len(sizes) == len(shares), "the lists are in step")
@require(lambda sizes, shares: is_division(sum(shares), sizes, shares), "each share is within its size")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(lambda sizes, shares, result: is_division(sum(shares), sizes, result), "the same total, each within its size")
@ensure(others_keep_their_shares, "all but incoming orders keep their shares")
@ensure(incoming_in_time_order, "no incoming order trades until the earlier ones are filled")
@ensure(orders_gain_nothing, "orders get nothing if they had nothing")
def by_time(auctioned: Order, book: list[Order], sizes: list[int], shares: list[int]) -> list[int]:
    """(e)(viii)(C)(1)(d), (2)(d) until 2015: what falls to the incoming orders goes to the earliest of them."""
    pooled = [share if is_incoming(order, auctioned) else 0 for order, share in zip(book, shares, strict=True)]
    queue = [
        Interest(cost=0, tier=0, size=size if is_incoming(order, auctioned) else 0, aon=False, pro_rata=False)
        for order, size in zip(book, sizes, strict=True)
    ]
    return plus(less(shares, pooled), in_turn(sum(pooled), queue))
