"""Rule 1080.07(d)(ii)(C): who trades when all the interest in a strategy is crossed."""

from dataclasses import replace

from ruleproof.model.allocation import allocate
from ruleproof.model.book import interest, reaches
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.volume import (
    busiest_price,
    depth,
    executable_price,
    is_counted,
    is_executable,
    is_ranked,
    non_contingent,
    side_total,
    volume_at,
    with_all_or_none,
)
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import loop_invariant
from ruleproof.model.orders import PUBLIC_CUSTOMERS, Order, Side, tier
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


def side_fills(rules: Rules, book: list[Order], sizes: list[int], side: Side, price: int) -> list[int]:
    """(C): by price, then customers in time order, market makers pro rata, and the rest pro rata.

    An all-or-none order that counts is served like any other. Whether it was filled is checked afterwards.
    """
    queue = [
        replace(interest(order, True), size=size if order.side is side and reaches(order, price) else 0, aon=False)
        for order, size in zip(book, sizes, strict=True)
    ]
    return allocate(volume_at(book, sizes, price), queue, rules.leftovers)


def keeps_priority(book: list[Order], sizes: list[int], fills: list[int]) -> bool:
    return all(
        fills[i] == sizes[i] or (book[i].price == late.price and tier(book[i]) == tier(late) != PUBLIC_CUSTOMERS)
        for j, late in enumerate(book)
        if fills[j] > 0
        for i in range(j)
        if book[i].side is late.side
    )


@require(lambda book, sizes: is_ranked(book) and is_counted(book, sizes), "the book is in order, with its sizes")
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
@ensure(lambda book, sizes, result: keeps_priority(book, sizes, result), "nobody trades until those ahead are filled")
def fills_at(rules: Rules, book: list[Order], sizes: list[int], price: int) -> list[int]:
    bought, sold = side_fills(rules, book, sizes, Side.BUY, price), side_fills(rules, book, sizes, Side.SELL, price)
    return [buy + sell for buy, sell in zip(bought, sold, strict=True)]


def is_balanced(book: list[Order], fills: list[int]) -> bool:
    return side_total(book, fills, Side.BUY) == side_total(book, fills, Side.SELL)


def is_compatible(cpbbo: Cpbbo, book: list[Order], fills: list[int]) -> bool:
    """Whether some executable price is within the limit of all who trade."""
    traders = [order for order, fill in zip(book, fills, strict=True) if fill > 0]
    return all(is_executable(cpbbo, order) for order in traders) and all(
        bid.price >= offer.price
        for bid in traders
        if bid.side is Side.BUY
        for offer in traders
        if offer.side is Side.SELL
    )


def still_crossing(cpbbo: Cpbbo, book: list[Order], sizes: list[int], fills: list[int]) -> list[tuple[int, int, int]]:
    """For contracts: the places of each bid and offer left that could trade, and a price at which they could."""
    return [
        (i, j, executable_price(cpbbo, bid.price))
        for i, bid in enumerate(book)
        if bid.side is Side.BUY and fills[i] < sizes[i] and bid.price >= lowest_price(cpbbo)
        for j, offer in enumerate(book)
        if offer.side is Side.SELL and fills[j] < sizes[j] and offer.price <= executable_price(cpbbo, bid.price)
    ]


def is_rightly_left(cpbbo: Cpbbo, order: Order, other: Order, other_fill: int) -> bool:
    """For contracts: the other order neither traded at a worse limit on its side, nor is left crossing it."""
    if other.side is order.side:
        return other_fill == 0 or reaches(other, order.price)
    price = executable_price(cpbbo, order.price)
    return other.aon or other_fill == other.size or not (is_executable(cpbbo, order) and reaches(other, price))


def in_play(book: list[Order], fills: list[int]) -> list[int]:
    """For contracts: the sizes of the non-contingent orders, and of the all-or-none orders that trade."""
    return [order.size if fill > 0 or not order.aon else 0 for order, fill in zip(book, fills, strict=True)]


@require(lambda cpbbo: lowest_price(cpbbo) <= highest_price(cpbbo), "some price is executable")
@require(lambda book, sizes: is_ranked(book) and is_counted(book, sizes), "the book is in order, with its sizes")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(
    lambda sizes, result: all(0 <= fill <= size for size, fill in zip(sizes, result, strict=True)),
    "no fill is above the size that counts",
)
@ensure(lambda book, result: is_balanced(book, result), "as much is bought as is sold")
@ensure(lambda cpbbo, book, result: is_compatible(cpbbo, book, result), "one price suits all who trade")
@ensure(lambda book, sizes, result: keeps_priority(book, sizes, result), "nobody trades until those ahead are filled")
@ensure(
    lambda cpbbo, book, sizes, result: not still_crossing(cpbbo, book, sizes, result),
    "nothing that counts still crosses",
)
@ensure(
    lambda cpbbo, book, result: all(
        volume_at(book, in_play(book, result), executable_price(cpbbo, order.price))
        <= side_total(book, result, Side.BUY)
        for order in book
    ),
    "no other price trades more",
)
@loop_invariant(
    "a bid and an offer left crossing would add to all that trades on their sides",
    "book",
    lambda k, cpbbo, book, sizes, result: all(
        depth(book[:k], sizes[:k], Side.BUY, price) >= side_total(book[:k], result[:k], Side.BUY) + int(i < k)
        and depth(book[:k], sizes[:k], Side.SELL, price) >= side_total(book[:k], result[:k], Side.SELL) + int(j < k)
        for i, j, price in still_crossing(cpbbo, book, sizes, result)
    ),
)
@loop_invariant(
    "all that is in play counts",
    "book",
    lambda k, cpbbo, book, sizes, result: all(
        depth(book[:k], in_play(book, result)[:k], Side.BUY, price) <= depth(book[:k], sizes[:k], Side.BUY, price)
        and depth(book[:k], in_play(book, result)[:k], Side.SELL, price) <= depth(book[:k], sizes[:k], Side.SELL, price)
        for price in [executable_price(cpbbo, order.price) for order in book]
    ),
)
def most_of(rules: Rules, cpbbo: Cpbbo, book: list[Order], sizes: list[int]) -> list[int]:
    """(C): the fills at a price that trades the most of the sizes."""
    return fills_at(rules, book, sizes, busiest_price(cpbbo, book, sizes))


@require(lambda book: is_ranked(book), "the book is in order")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(
    lambda book, result: all(
        fill in (0, order.size) if order.aon else 0 <= fill <= order.size
        for order, fill in zip(book, result, strict=True)
    ),
    "no fill is above its size, and all-or-none is honoured",
)
@ensure(lambda book, result: is_balanced(book, result), "as much is bought as is sold")
@ensure(lambda cpbbo, book, result: is_compatible(cpbbo, book, result), "one price suits all who trade")
@ensure(
    lambda cpbbo, book, result: all(
        is_rightly_left(cpbbo, order, other, got)
        for order, fill in zip(book, result, strict=True)
        if fill < order.size and not order.aon
        for other, got in zip(book, result, strict=True)
    ),
    "non-contingent interest that is left was not passed over, and does not cross",
)
def most_that_trades(rules: Rules, cpbbo: Cpbbo, book: list[Order]) -> list[int]:
    """(C): with the all-or-none orders that fit, unless one would trade in part. Then it is without them all."""
    if lowest_price(cpbbo) > highest_price(cpbbo):
        return [0 for _ in book]
    fills = most_of(rules, cpbbo, book, with_all_or_none(rules, cpbbo, book))
    if all(fill in (0, order.size) for order, fill in zip(book, fills, strict=True) if order.aon):
        return fills
    return most_of(rules, cpbbo, book, non_contingent(book))
