"""Stepping stones to the contracts of choosing all-or-none orders, sharing a cross by class, and the imbalance."""

from ruleproof.model.complex_orders.cross_choice import most_that_trades, whole_orders_first
from ruleproof.model.complex_orders.cross_classes import by_class, marketable, shared_by_class
from ruleproof.model.complex_orders.cross_fills import single_pass
from ruleproof.model.complex_orders.cross_fills_promises import side_trades, whole_sizes
from ruleproof.model.complex_orders.opening import interest_at, lie_within_the_depth
from ruleproof.model.complex_orders.volume import depth, executable_price, in_play, non_contingent, side_total
from ruleproof.model.hints import attach, loop_invariant
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo

SIDES = (Side.BUY, Side.SELL)


def depth_has_two_parts(k: int, book: list[Order], sizes: list[int], whole: list[int], price: int) -> bool:
    return all(
        depth(book[:k], sizes[:k], side, price)
        == side_total(book[:k], whole[:k], side) + depth(book[:k], non_contingent(book)[:k], side, price)
        and depth(book[:k], non_contingent(book)[:k], side, price) >= 0
        and 0 <= side_total(book[:k], whole[:k], side) <= side_total(book[:k], whole_sizes(book, sizes)[:k], side)
        for side in SIDES
    )


def fills_have_two_parts(
    k: int, book: list[Order], whole: list[int], rest: list[int], fits: bool, result: list[int]
) -> bool:
    return all(
        side_total(book[:k], result[:k], side)
        == (side_total(book[:k], whole[:k], side) + side_total(book[:k], rest[:k], side) if fits else 0)
        for side in SIDES
    )


def all_in_play_counts(k: int, cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return all(
        depth(book[:k], in_play(book, result)[:k], Side.BUY, price) <= depth(book[:k], sizes[:k], Side.BUY, price)
        and depth(book[:k], in_play(book, result)[:k], Side.SELL, price) <= depth(book[:k], sizes[:k], Side.SELL, price)
        for price in [executable_price(cpbbo, order.price) for order in book]
    )


def totals_agree(k: int, book: list[Order], ones: list[int], others: list[int]) -> bool:
    return all(side_total(book[:k], ones[:k], side) == side_total(book[:k], others[:k], side) for side in SIDES)


def depths_agree(k: int, cpbbo: Cpbbo, book: list[Order], ones: list[int], others: list[int]) -> bool:
    return all(
        depth(book[:k], in_play(book, ones)[:k], side, price) == depth(book[:k], in_play(book, others)[:k], side, price)
        for side in SIDES
        for price in [executable_price(cpbbo, order.price) for order in book]
    )


def has_the_totals(k: int, book: list[Order], fills: list[int], instead: list[int] | None, result: list[int]) -> bool:
    return totals_agree(k, book, result, fills) if instead is None else totals_agree(k, book, result, instead)


def has_the_depths(
    k: int, cpbbo: Cpbbo, book: list[Order], fills: list[int], instead: list[int] | None, result: list[int]
) -> bool:
    if instead is None:
        return depths_agree(k, cpbbo, book, result, fills)
    return depths_agree(k, cpbbo, book, result, instead)


for picking in (single_pass, most_that_trades):
    attach(
        picking,
        loop_invariant("the result has the totals of the fills that were picked", "book", has_the_totals),
        loop_invariant("and their depths", "book", has_the_depths),
    )
del picking  # A function under a second name looks like a swapped one, and then no whole verdict is cached.


def totals_show_who_trades(k: int, book: list[Order], result: list[int]) -> bool:
    return all(
        side_total(book[:k], result[:k], side) > 0
        if side_trades(book[:k], result[:k], side)
        else side_total(book[:k], result[:k], side) == 0
        for side in SIDES
    )


attach(
    most_that_trades,
    loop_invariant("a side has a total just when one of its orders trades", "book", totals_show_who_trades),
    loop_invariant(
        "one pass buys nothing or more", "book", lambda k, book, fills: side_total(book[:k], fills[:k], Side.BUY) >= 0
    ),
)

attach(
    whole_orders_first,
    loop_invariant("the depth is the whole orders' and the others'", "book", depth_has_two_parts),
    loop_invariant("and so are the fills", "book", fills_have_two_parts),
    loop_invariant("all that is in play counts", "book", all_in_play_counts),
)

attach(
    interest_at,
    loop_invariant("so far", "book", lambda k, book, price, result: lie_within_the_depth(book[:k], price, result[:k])),
)

attach(
    by_class,
    loop_invariant(
        "the classes make up the whole",
        "book",
        lambda k, sizes, customers, makers, others: (
            sum(sizes[:k]) == sum(customers[:k]) + sum(makers[:k]) + sum(others[:k])
            and sum(makers[:k]) >= 0
            and sum(others[:k]) >= 0
        ),
    ),
    loop_invariant(
        "customers who are all filled take their total",
        "book",
        lambda k, customers, first: first != customers or sum(first[:k]) == sum(customers[:k]),
    ),
)

attach(
    shared_by_class,
    loop_invariant(
        "the old totals show who traded", "book", lambda k, book, fills: totals_show_who_trades(k, book, fills)
    ),
    loop_invariant(
        "the fills are within the sizes",
        "book",
        lambda k, book, fills, price, bids, offers: (
            0 <= sum(marketable(book, fills, Side.BUY, price)[:k]) <= sum(bids[:k])
            and 0 <= sum(marketable(book, fills, Side.SELL, price)[:k]) <= sum(offers[:k])
        ),
    ),
    loop_invariant(
        "the new shares stand in for the old",
        "book",
        lambda k, book, fills, price, bought, sold, result: all(
            side_total(book[:k], result[:k], side) - sum(shares[:k])
            == side_total(book[:k], fills[:k], side) - sum(marketable(book, fills, side, price)[:k])
            for side, shares in ((Side.BUY, bought), (Side.SELL, sold))
        ),
    ),
    loop_invariant("the new totals show who trades", "book", totals_show_who_trades),
)
