"""Rule 1080.07(e)(vi)(B): how the tier in which a COLA-eligible order runs out shares what reaches it.

Every list is in step with the book. `sizes` holds what each member of that tier counts for, and 0 for all else.
"""

from itertools import combinations

from ruleproof.model.allocation import Interest, in_turn
from ruleproof.model.complex_orders.live_prices import is_incoming
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import loop_invariant
from ruleproof.model.orders import Capacity, Order
from ruleproof.model.prorata import pro_rata, rounded_down


def can_take(quantity: int, sizes: list[int]) -> bool:
    return all(size >= 0 for size in sizes) and 0 <= quantity <= sum(sizes)


def is_near(share: int, quantity: int, size: int, total: int) -> bool:
    """Whether the share is the exact one rounded down, or one more."""
    return share == 0 if size == 0 else total > 0 and 0 <= share - rounded_down(quantity, size, total) <= 1


def is_division(quantity: int, sizes: list[int], shares: list[int]) -> bool:
    return sum(shares) == quantity and all(0 <= share <= size for size, share in zip(sizes, shares, strict=True))


@require(lambda whole, part: len(whole) == len(part), "the lists are in step")
@ensure(lambda whole, result: len(result) == len(whole), "so is the result")
@ensure(lambda whole, part, result: all(result[i] == whole[i] - part[i] for i in range(len(whole))), "each is less")
@ensure(lambda whole, part, result: sum(result) == sum(whole) - sum(part), "and so is the total")
@loop_invariant("so far", "whole", lambda k, whole, part, result: sum(result[:k]) == sum(whole[:k]) - sum(part[:k]))
def less(whole: list[int], part: list[int]) -> list[int]:
    return [one - other for one, other in zip(whole, part, strict=True)]


@require(lambda first, second: len(first) == len(second), "the lists are in step")
@ensure(lambda first, result: len(result) == len(first), "so is the result")
@ensure(lambda first, second, result: all(result[i] == first[i] + second[i] for i in range(len(first))), "each adds")
@ensure(lambda first, second, result: sum(result) == sum(first) + sum(second), "and so do the totals")
@loop_invariant("so far", "first", lambda k, first, second, result: sum(result[:k]) == sum(first[:k]) + sum(second[:k]))
def plus(first: list[int], second: list[int]) -> list[int]:
    return [one + other for one, other in zip(first, second, strict=True)]


def no_order_trades(book: list[Order], shares: list[int]) -> bool:
    return all(shares[i] == 0 for i, order in enumerate(book) if not order.sweep)


def sweeps_lead(book: list[Order], sizes: list[int], shares: list[int]) -> bool:
    """Whether every sweep but the specialist's is filled, or else no order trades."""
    return all(
        shares[i] == sizes[i]
        for i, order in enumerate(book)
        if order.sweep and order.capacity is not Capacity.SPECIALIST
    ) or no_order_trades(book, shares)


@require(lambda quantity, sizes: can_take(quantity, sizes), "the tier can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(lambda quantity, sizes, result: is_division(quantity, sizes, result), "the shares add up, each within its size")
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(lambda quantity, result: quantity > 0 or all(share == 0 for share in result), "nothing gives nothing")
@ensure(
    lambda quantity, sizes, result: all(is_near(result[i], quantity, size, sum(sizes)) for i, size in enumerate(sizes)),
    "each share is the exact one rounded down, or one more",
)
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


def is_in_time_order(auctioned: Order, book: list[Order], sizes: list[int], shares: list[int]) -> bool:
    return all(
        early_share == size or late_share == 0
        for (early, size, early_share), (late, _, late_share) in combinations(zip(book, sizes, shares, strict=True), 2)
        if is_incoming(early, auctioned) and is_incoming(late, auctioned)
    )


@require(lambda book, sizes, shares: len(book) == len(sizes) == len(shares), "the lists are in step")
@require(lambda sizes, shares: is_division(sum(shares), sizes, shares), "each share is within its size")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(lambda sizes, shares, result: is_division(sum(shares), sizes, result), "the same total, each within its size")
@ensure(
    lambda auctioned, book, shares, result: all(
        result[i] == shares[i] for i, order in enumerate(book) if not is_incoming(order, auctioned)
    ),
    "all but incoming orders keep their shares",
)
@ensure(
    lambda auctioned, book, sizes, result: is_in_time_order(auctioned, book, sizes, result),
    "no incoming order trades until the earlier ones are filled",
)
@ensure(
    lambda book, shares, result: not no_order_trades(book, shares) or no_order_trades(book, result),
    "orders get nothing if they had nothing",
)
def by_time(auctioned: Order, book: list[Order], sizes: list[int], shares: list[int]) -> list[int]:
    """(e)(viii)(C)(1)(d), (2)(d) until 2015: what falls to the incoming orders goes to the earliest of them."""
    pooled = [share if is_incoming(order, auctioned) else 0 for order, share in zip(book, shares, strict=True)]
    queue = [
        Interest(cost=0, tier=0, size=size if is_incoming(order, auctioned) else 0, aon=False, pro_rata=False)
        for order, size in zip(book, sizes, strict=True)
    ]
    return plus(less(shares, pooled), in_turn(sum(pooled), queue))
