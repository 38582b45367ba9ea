"""Rule 1080.07(d)(ii)(C): how much can trade at a price, and which all-or-none orders count toward it.

`sizes` runs in step with the book, and gives the size that counts of each order.
"""

from itertools import combinations

from ruleproof.model.book import reaches
from ruleproof.model.complex_orders import checks
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, on_long_lists, require
from ruleproof.model.orders import Order, Side, ranks_ahead
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


def executable_price(cpbbo: Cpbbo, price: int) -> int:
    """(c)(iii): the nearest price at which two Complex Orders may trade."""
    return max(lowest_price(cpbbo), min(price, highest_price(cpbbo)))


def is_executable(cpbbo: Cpbbo, order: Order) -> bool:
    """(C)(2): whether the order's limit reaches any such price."""
    return lowest_price(cpbbo) <= highest_price(cpbbo) and reaches(order, executable_price(cpbbo, order.price))


def depth(book: list[Order], sizes: list[int], side: Side, price: int) -> int:
    """How much of the sizes is on `side` and would trade at the price."""
    return sum(size for order, size in zip(book, sizes, strict=True) if order.side is side and reaches(order, price))


def volume_at(book: list[Order], sizes: list[int], price: int) -> int:
    return min(depth(book, sizes, Side.BUY, price), depth(book, sizes, Side.SELL, price))


@on_long_lists(lambda cpbbo, book, sizes, result: result == checks.volumes(cpbbo, book, sizes))
def are_the_volumes(cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return all(
        volume == volume_at(book, sizes, executable_price(cpbbo, order.price))
        for order, volume in zip(book, result, strict=True)
    )


@require(lambda book, sizes: len(sizes) == len(book), "one size for each order")
@ensure(lambda book, result: len(result) == len(book), "one volume for each order")
@ensure(are_the_volumes, "each is the volume at that order's price")
def volumes(cpbbo: Cpbbo, book: list[Order], sizes: list[int]) -> list[int]:
    """How much can trade at each order's limit. Neighbours with one price have it worked out once."""
    price, volume = 0, volume_at(book, sizes, 0)
    found = []
    for order in book:
        if executable_price(cpbbo, order.price) != price:
            price = executable_price(cpbbo, order.price)
            volume = volume_at(book, sizes, price)
        found.append(volume)
    return found


def busiest_price(cpbbo: Cpbbo, book: list[Order], sizes: list[int]) -> int:
    """(C): a price at which the most can trade. The volume changes only at a limit, so only those are tried."""
    found = volumes(cpbbo, book, sizes)
    most = max(found, default=0)
    limit = next((order.price for order, volume in zip(book, found, strict=True) if volume == most), 0)
    return executable_price(cpbbo, limit)


@on_long_lists(checks.is_ranked)
def is_ranked(book: list[Order]) -> bool:
    """For contracts: sizes are positive, and each side is in priority order."""
    return all(order.size > 0 for order in book) and all(
        ranks_ahead(early, late) for early, late in combinations(book, 2) if early.side is late.side
    )


def is_counted(book: list[Order], sizes: list[int]) -> bool:
    """For contracts: every order counts in full, except that an all-or-none order may be left out."""
    return len(sizes) == len(book) and all(
        size == order.size > 0 or (order.aon and size == 0 < order.size)
        for order, size in zip(book, sizes, strict=True)
    )


def fits(cpbbo: Cpbbo, book: list[Order], sizes: list[int], order: Order, ahead: int) -> bool:
    """(C): whether the other side can fill the order whole, after all that counts ahead of it."""
    price = executable_price(cpbbo, order.price)
    supply = depth(book, sizes, Side.SELL, price) if order.side is Side.BUY else depth(book, sizes, Side.BUY, price)
    return ahead + order.size <= supply


@on_long_lists(checks.counts_what_fits)
def counts_what_fits(cpbbo: Cpbbo, book: list[Order], sizes: list[int], side: Side, result: list[int]) -> bool:
    return all(
        (result[i] > 0) == fits(cpbbo, book, sizes, order, side_total(book[:i], result[:i], side))
        if order.aon and order.side is side
        else result[i] == sizes[i]
        for i, order in enumerate(book)
    )


@require(lambda book, sizes: is_counted(book, sizes), "only all-or-none orders are left out")
@ensure(lambda book, result: len(result) == len(book), "one size for each order")
@ensure(lambda book, result: is_counted(book, result), "still only all-or-none orders are left out")
@ensure(counts_what_fits, "an all-or-none order on the side counts just when it fits, and the rest are as they were")
def with_those_that_fit(rules: Rules, cpbbo: Cpbbo, book: list[Order], sizes: list[int], side: Side) -> list[int]:
    """Weigh the all-or-none orders on `side`, in priority order. No setting bears on this."""
    ahead = 0
    counted = []
    for order, size in zip(book, sizes, strict=True):
        new = (
            (order.size if fits(cpbbo, book, sizes, order, ahead) else 0) if order.aon and order.side is side else size
        )
        counted.append(new)
        ahead += new if order.side is side else 0
    return counted


def non_contingent(book: list[Order]) -> list[int]:
    return [0 if order.aon else order.size for order in book]


def in_play(book: list[Order], fills: list[int]) -> list[int]:
    """The sizes of the non-contingent orders, and of the all-or-none orders that trade."""
    return [order.size if fill > 0 or not order.aon else 0 for order, fill in zip(book, fills, strict=True)]


def with_all_or_none(rules: Rules, cpbbo: Cpbbo, book: list[Order]) -> list[int]:
    """The size that counts of each order. Offers are weighed again, because a bid that they relied on may be out."""
    offers_weighed = with_those_that_fit(rules, cpbbo, book, [order.size for order in book], Side.SELL)
    bids_weighed = with_those_that_fit(rules, cpbbo, book, offers_weighed, Side.BUY)
    return with_those_that_fit(rules, cpbbo, book, bids_weighed, Side.SELL)


def side_total(book: list[Order], fills: list[int], side: Side) -> int:
    return sum(fill for order, fill in zip(book, fills, strict=True) if order.side is side)
