"""Rule 1080.07(d)(ii)(C) and note 40 of Release 34-76742: the cross that a choice of all-or-none orders gives.

The choice comes from `all_or_none_search`. Nothing here trusts it: what is proved holds for any choice at all.
"""

from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.cross_fills import fills_at, single_pass
from ruleproof.model.complex_orders.cross_fills_promises import (
    best_are_rightly_left,
    both_sides_or_neither,
    is_balanced,
    is_compatible,
    non_contingent_keep_priority,
    none_or_the_most,
    rest_is_rightly_left,
    the_most_at_any_price,
    trades_each_volume_that_fills,
    trades_what_fills_them,
    within_counted_sizes,
    within_sizes,
)
from ruleproof.model.complex_orders.rules import Rules, Weighing
from ruleproof.model.complex_orders.volume import (
    busiest_price,
    is_counted,
    is_ranked,
    non_contingent,
    side_total,
    volume_at,
)
from ruleproof.model.contracts import ensure, on_long_lists, require
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


@require(lambda cpbbo: lowest_price(cpbbo) <= highest_price(cpbbo), "some price is executable")
@require(is_ranked, "the book is in order")
@require(is_counted, "only all-or-none orders are left out")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(within_counted_sizes, "no fill is above the size that counts")
@ensure(within_sizes, "all-or-none is honoured")
@ensure(lambda book, result: is_balanced(book, result), "as much is bought as is sold")
@ensure(is_compatible, "one price suits all who trade")
@ensure(non_contingent_keep_priority, "no non-contingent order trades until those ahead are filled")
@ensure(trades_what_fills_them, "it trades the volume of any price that would fill the all-or-none orders")
@ensure(none_or_the_most, "if it trades, no other price trades more")
def whole_orders_first(rules: Rules, cpbbo: Cpbbo, book: list[Order], sizes: list[int]) -> list[int]:
    """The all-or-none orders that count are filled, and the others share the rest. If that cannot be, none trades."""
    price = busiest_price(cpbbo, book, sizes)
    whole = [size if order.aon and reaches(order, price) else 0 for order, size in zip(book, sizes, strict=True)]
    volume = volume_at(book, sizes, price)
    to_buy, to_sell = volume - side_total(book, whole, Side.BUY), volume - side_total(book, whole, Side.SELL)
    rest = fills_at(rules, book, non_contingent(book), price, max(to_buy, 0), max(to_sell, 0))
    fits = to_buy >= 0 and to_sell >= 0
    return [one + other if fits else 0 for one, other in zip(whole, rest, strict=True)]


def with_chosen(book: list[Order], chosen: list[str]) -> list[int]:
    return [order.size if not order.aon or order.id in chosen else 0 for order in book]


def may_choose(rules: Rules, cpbbo: Cpbbo, chosen: list[str]) -> bool:
    return (
        rules.opening_all_or_none is Weighing.MOST and len(chosen) > 0 and lowest_price(cpbbo) <= highest_price(cpbbo)
    )


@on_long_lists(
    lambda rules, cpbbo, book, chosen, result: (
        not may_choose(rules, cpbbo, chosen)
        or trades_each_volume_that_fills(cpbbo, book, with_chosen(book, chosen), result)
    )
)
def trades_what_the_choice_can(
    rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str], result: list[int]
) -> bool:
    return not may_choose(rules, cpbbo, chosen) or trades_what_fills_them(
        cpbbo, book, with_chosen(book, chosen), result
    )


@on_long_lists(
    lambda rules, cpbbo, book, chosen, result: (
        (may_choose(rules, cpbbo, chosen) and any(fill > 0 for fill in result))
        or best_are_rightly_left(cpbbo, book, result)
    )
)
def leaves_the_rest_rightly(
    rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str], result: list[int]
) -> bool:
    return (may_choose(rules, cpbbo, chosen) and any(fill > 0 for fill in result)) or rest_is_rightly_left(
        cpbbo, book, result
    )


@require(is_ranked, "the book is in order")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(within_sizes, "no fill is above its size, and all-or-none is honoured")
@ensure(lambda book, result: is_balanced(book, result), "as much is bought as is sold")
@ensure(is_compatible, "one price suits all who trade")
@ensure(
    leaves_the_rest_rightly, "unless a choice is made, interest that is left was not passed over and does not cross"
)
@ensure(trades_what_the_choice_can, "it trades the volume of any price that would fill the chosen orders")
@ensure(the_most_at_any_price, "no other price trades more")
@ensure(both_sides_or_neither, "if one side trades, so does the other")
def most_that_trades(rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str]) -> list[int]:
    """(C): strict priority gives way to the chosen all-or-none orders only if more contracts then trade."""
    fills, sizes = single_pass(rules, cpbbo, book), with_chosen(book, chosen)
    other = whole_orders_first(rules, cpbbo, book, sizes) if may_choose(rules, cpbbo, chosen) else None
    gains = other is not None and side_total(book, other, Side.BUY) > side_total(book, fills, Side.BUY)
    instead = other if gains else None
    return fills if instead is None else instead
