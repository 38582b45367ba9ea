"""Rule 1080.07(d)(ii)(C): who trades when all the interest in a strategy is crossed."""

from dataclasses import replace

from ruleproof.model.allocation import allocate
from ruleproof.model.book import interest, reaches
from ruleproof.model.complex_orders.cross_fills_promises import (
    is_balanced,
    is_compatible,
    keeps_priority,
    no_price_trades_more,
    nothing_still_crosses,
    rest_is_rightly_left,
    the_most_at_any_price,
    trades_the_quantities,
    within_counted_sizes,
    within_size_and_limit,
    within_sizes,
)
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.volume import (
    busiest_price,
    depth,
    is_counted,
    is_ranked,
    non_contingent,
    volume_at,
    with_all_or_none,
)
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


def side_fills(rules: Rules, book: list[Order], sizes: list[int], side: Side, price: int, quantity: int) -> list[int]:
    """(C): by price, then customers in time order, market makers pro rata, and the rest pro rata.

    An all-or-none order that counts is served like any other. Whether it was filled is checked afterwards.
    """
    queue = [
        replace(interest(order, True), size=size if order.side is side and reaches(order, price) else 0, aon=False)
        for order, size in zip(book, sizes, strict=True)
    ]
    return allocate(quantity, queue, rules.leftovers)


@require(is_ranked, "the book is in order")
@require(is_counted, "only all-or-none orders are left out")
@require(lambda book, sizes, price, to_buy: 0 <= to_buy <= depth(book, sizes, Side.BUY, price), "the bids can take it")
@require(lambda book, sizes, price, to_sell: 0 <= to_sell <= depth(book, sizes, Side.SELL, price), "so can the offers")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(within_size_and_limit, "a fill is within the size that counts, and within the limit")
@ensure(trades_the_quantities, "each side trades its quantity")
@ensure(keeps_priority, "nobody trades until those ahead are filled")
def fills_at(rules: Rules, book: list[Order], sizes: list[int], price: int, to_buy: int, to_sell: int) -> list[int]:
    bought = side_fills(rules, book, sizes, Side.BUY, price, to_buy)
    sold = side_fills(rules, book, sizes, Side.SELL, price, to_sell)
    return [buy + sell for buy, sell in zip(bought, sold, strict=True)]


@require(lambda cpbbo: lowest_price(cpbbo) <= highest_price(cpbbo), "some price is executable")
@require(is_ranked, "the book is in order")
@require(is_counted, "only all-or-none orders are left out")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(within_counted_sizes, "no fill is above the size that counts")
@ensure(lambda book, result: is_balanced(book, result), "as much is bought as is sold")
@ensure(is_compatible, "one price suits all who trade")
@ensure(keeps_priority, "nobody trades until those ahead are filled")
@ensure(nothing_still_crosses, "nothing that counts still crosses")
@ensure(no_price_trades_more, "no other price trades more")
def most_of(rules: Rules, cpbbo: Cpbbo, book: list[Order], sizes: list[int]) -> list[int]:
    """(C): the fills at a price that trades the most of the sizes."""
    price = busiest_price(cpbbo, book, sizes)
    volume = volume_at(book, sizes, price)
    return fills_at(rules, book, sizes, price, volume, volume)


@require(is_ranked, "the book is in order")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(within_sizes, "no fill is above its size, and all-or-none is honoured")
@ensure(lambda book, result: is_balanced(book, result), "as much is bought as is sold")
@ensure(is_compatible, "one price suits all who trade")
@ensure(rest_is_rightly_left, "non-contingent interest that is left was not passed over, and does not cross")
@ensure(the_most_at_any_price, "no other price trades more")
def single_pass(rules: Rules, cpbbo: Cpbbo, book: list[Order]) -> list[int]:
    """(C), in strict priority: with the all-or-none orders that fit, or without them all if one would trade in part."""
    if lowest_price(cpbbo) > highest_price(cpbbo):
        return [0 for _ in book]
    fills = most_of(rules, cpbbo, book, with_all_or_none(rules, cpbbo, book))
    is_whole = all(fill in (0, order.size) for order, fill in zip(book, fills, strict=True) if order.aon)
    instead = None if is_whole else most_of(rules, cpbbo, book, non_contingent(book))
    return fills if instead is None else instead
