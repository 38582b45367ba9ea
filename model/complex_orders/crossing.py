"""Rule 1080.07(d)(ii)(C): crossing all the interest in a strategy at one price.

This opens the strategy. By (e)(viii)(C)(3) it also crosses what a COLA leaves.
"""

from dataclasses import dataclass, replace
from itertools import combinations

from ruleproof.model.allocation import Interest, allocate
from ruleproof.model.book import interest, reaches
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import PUBLIC_CUSTOMERS, Order, Side, opposite, ranks_ahead, tier
from ruleproof.model.prorata import Leftovers
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


@dataclass(frozen=True, slots=True)
class Cross:
    price: int | None  # None if nothing trades
    fills: list[int]  # one for each entry of the book


def executable_price(cpbbo: Cpbbo, price: int) -> int:
    """(c)(iii): the nearest price at which two Complex Orders may trade."""
    return max(lowest_price(cpbbo), min(price, highest_price(cpbbo)))


def depth(book: list[Order], sizes: list[int], side: Side, price: int) -> int:
    """How much of the sizes is on `side` and would trade at the price."""
    return sum(size for order, size in zip(book, sizes, strict=True) if order.side is side and reaches(order, price))


def volume_at(book: list[Order], sizes: list[int], price: int) -> int:
    return min(depth(book, sizes, Side.BUY, price), depth(book, sizes, Side.SELL, price))


def busiest_price(cpbbo: Cpbbo, book: list[Order], sizes: list[int]) -> int:
    """(C): a price at which the most can trade. The volume changes only at a limit, so only those are tried."""
    prices = [executable_price(cpbbo, order.price) for order in book]
    most = max((volume_at(book, sizes, price) for price in prices), default=0)
    return executable_price(cpbbo, next((price for price in prices if volume_at(book, sizes, price) == most), 0))


def are_parts(book: list[Order], sizes: list[int]) -> bool:
    return len(sizes) == len(book) and all(0 <= size <= order.size for order, size in zip(book, sizes, strict=True))


@require(lambda book, sizes: are_parts(book, sizes), "each size is part of its order")
@ensure(lambda book, result: len(result) == len(book), "one size for each order")
@ensure(
    lambda book, sizes, side, result: all(
        new in (0, order.size) if order.aon and order.side is side else new == old
        for order, old, new in zip(book, sizes, result, strict=True)
    ),
    "an all-or-none order on the side counts whole or not at all, and the rest are as they were",
)
def with_those_that_fit(cpbbo: Cpbbo, book: list[Order], sizes: list[int], side: Side) -> list[int]:
    """(C): an all-or-none order on `side` counts if the other side can fill it after all that counts ahead of it."""
    ahead = 0
    counted = []
    for order, size in zip(book, sizes, strict=True):
        fits = ahead + order.size <= depth(book, sizes, opposite(side), executable_price(cpbbo, order.price))
        new = (order.size if fits else 0) if order.aon and order.side is side else size
        counted.append(new)
        ahead += new if order.side is side else 0
    return counted


def with_all_or_none(cpbbo: Cpbbo, book: list[Order]) -> list[int]:
    """The size that counts of each order. Offers are weighed again, because a bid that they relied on may be out."""
    offers_weighed = with_those_that_fit(cpbbo, book, [order.size for order in book], Side.SELL)
    bids_weighed = with_those_that_fit(cpbbo, book, offers_weighed, Side.BUY)
    return with_those_that_fit(cpbbo, book, bids_weighed, Side.SELL)


def queue_at(book: list[Order], sizes: list[int], side: Side, price: int) -> list[Interest]:
    return [
        replace(interest(order, True), size=size if order.side is side and reaches(order, price) else 0, aon=False)
        for order, size in zip(book, sizes, strict=True)
    ]


def side_total(book: list[Order], fills: list[int], side: Side) -> int:
    return sum(fill for order, fill in zip(book, fills, strict=True) if order.side is side)


def share_by_size(first: Order, second: Order) -> bool:
    return first.price == second.price and tier(first) == tier(second) != PUBLIC_CUSTOMERS


@require(lambda book, sizes: are_parts(book, sizes), "each size is part of its order")
@require(
    lambda book: all(ranks_ahead(early, late) for early, late in combinations(book, 2) if early.side is late.side),
    "each side is in priority order",
)
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(
    lambda book, sizes, price, result: all(
        fill == 0 or (0 < fill <= size and reaches(order, price))
        for order, size, fill in zip(book, sizes, result, strict=True)
    ),
    "a fill is within the size that counts, and within the limit",
)
@ensure(
    lambda book, sizes, price, result: (
        side_total(book, result, Side.BUY) == volume_at(book, sizes, price) == side_total(book, result, Side.SELL)
    ),
    "each side trades all that can trade at the price",
)
@ensure(
    lambda book, sizes, result: all(
        result[i] == sizes[i] or share_by_size(book[i], late)
        for j, late in enumerate(book)
        if result[j] > 0
        for i in range(j)
        if book[i].side is late.side
    ),
    "nobody trades until those ahead are filled",
)
def fills_at(book: list[Order], sizes: list[int], price: int, leftovers: Leftovers) -> list[int]:
    """(C): each side by price, then customers in time order, market makers pro rata, and the rest pro rata."""
    volume = volume_at(book, sizes, price)
    bought = allocate(volume, queue_at(book, sizes, Side.BUY, price), leftovers)
    sold = allocate(volume, queue_at(book, sizes, Side.SELL, price), leftovers)
    return [buy + sell for buy, sell in zip(bought, sold, strict=True)]


@require(lambda cpbbo: lowest_price(cpbbo) <= highest_price(cpbbo), "some price is executable")
@require(lambda book: all(order.size > 0 for order in book), "sizes are positive")
@require(
    lambda book: all(ranks_ahead(early, late) for early, late in combinations(book, 2) if early.side is late.side),
    "each side is in priority order",
)
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(
    lambda book, result: all(
        fill in (0, order.size) if order.aon else 0 <= fill <= order.size
        for order, fill in zip(book, result, strict=True)
    ),
    "no fill is above its size, and all-or-none is honoured",
)
@ensure(
    lambda book, result: side_total(book, result, Side.BUY) == side_total(book, result, Side.SELL),
    "as much is bought as is sold",
)
@ensure(
    lambda cpbbo, book, result: all(
        reaches(order, executable_price(cpbbo, order.price))
        and all(
            reaches(order, other.price)
            for other, got in zip(book, result, strict=True)
            if got > 0 and other.side is not order.side
        )
        for order, fill in zip(book, result, strict=True)
        if fill > 0
    ),
    "whoever trades reaches an executable price, and all who trade on the other side",
)
def most_that_trades(cpbbo: Cpbbo, book: list[Order], leftovers: Leftovers) -> list[int]:
    """(C): with the all-or-none orders that fit, unless one would trade in part. Then it is without them all."""
    counted = with_all_or_none(cpbbo, book)
    fills = fills_at(book, counted, busiest_price(cpbbo, book, counted), leftovers)
    if all(fill in (0, order.size) for order, fill in zip(book, fills, strict=True) if order.aon):
        return fills
    plain = [0 if order.aon else order.size for order in book]
    return fills_at(book, plain, busiest_price(cpbbo, book, plain), leftovers)


def midpoint(low: int, high: int, rounds_down: bool) -> int:
    return (low + high) // 2 if rounds_down else (low + high + 1) // 2


def execution_price(cpbbo: Cpbbo, book: list[Order], fills: list[int]) -> int:
    """(C)(2): the middle of the prices that suit all who trade and pass no interest that is left.

    A half cent rounds down if more is offered than bid, and otherwise up.
    """
    lowest, highest = lowest_price(cpbbo), highest_price(cpbbo)
    traded = [order for order, fill in zip(book, fills, strict=True) if fill > 0]
    last_offer = max(lowest, max((order.price for order in traded if order.side is Side.SELL), default=lowest))
    last_bid = min(highest, min((order.price for order in traded if order.side is Side.BUY), default=highest))
    left = [0 if order.aon else order.size - fill for order, fill in zip(book, fills, strict=True)]
    waiting = [order for order, size in zip(book, left, strict=True) if size > 0]
    next_bid = max((order.price for order in waiting if order.side is Side.BUY), default=last_offer)
    next_offer = min((order.price for order in waiting if order.side is Side.SELL), default=last_bid)
    more_offered = depth(book, left, Side.SELL, last_bid) > depth(book, left, Side.BUY, last_offer)
    low, high = max(last_offer, min(next_bid, last_bid)), min(last_bid, max(next_offer, last_offer))
    return midpoint(low, high, more_offered)


def cross(rules: Rules, cpbbo: Cpbbo, book: list[Order]) -> Cross:
    """(C)(1), (2): who trades, and at what price."""
    if lowest_price(cpbbo) > highest_price(cpbbo):
        return Cross(None, [0 for _ in book])
    fills = most_that_trades(cpbbo, book, rules.leftovers)
    return Cross(execution_price(cpbbo, book, fills) if any(fill > 0 for fill in fills) else None, fills)
