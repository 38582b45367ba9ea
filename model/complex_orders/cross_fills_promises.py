"""The predicates in the contracts of the fills of a cross."""

from ruleproof.model.book import reaches
from ruleproof.model.complex_orders import checks
from ruleproof.model.complex_orders.volume import (
    executable_price,
    in_play,
    is_executable,
    non_contingent,
    side_total,
    volume_at,
)
from ruleproof.model.contracts import on_long_lists
from ruleproof.model.orders import PUBLIC_CUSTOMERS, Order, Side, tier
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


@on_long_lists(checks.keeps_priority)
def keeps_priority(book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return all(
        result[i] == sizes[i] or (book[i].price == late.price and tier(book[i]) == tier(late) != PUBLIC_CUSTOMERS)
        for j, late in enumerate(book)
        if result[j] > 0
        for i in range(j)
        if book[i].side is late.side
    )


def is_balanced(book: list[Order], fills: list[int]) -> bool:
    return side_total(book, fills, Side.BUY) == side_total(book, fills, Side.SELL)


@on_long_lists(checks.is_compatible)
def is_compatible(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    """Whether some executable price is within the limit of all who trade."""
    traders = [order for order, fill in zip(book, result, strict=True) if fill > 0]
    return all(is_executable(cpbbo, order) for order in traders) and all(
        bid.price >= offer.price
        for bid in traders
        if bid.side is Side.BUY
        for offer in traders
        if offer.side is Side.SELL
    )


def still_crossing(cpbbo: Cpbbo, book: list[Order], sizes: list[int], fills: list[int]) -> list[tuple[int, int, int]]:
    """The places of each bid and offer left that could trade, and a price at which they could."""
    return [
        (i, j, executable_price(cpbbo, bid.price))
        for i, bid in enumerate(book)
        if bid.side is Side.BUY and fills[i] < sizes[i] and bid.price >= lowest_price(cpbbo)
        for j, offer in enumerate(book)
        if offer.side is Side.SELL and fills[j] < sizes[j] and offer.price <= executable_price(cpbbo, bid.price)
    ]


def is_rightly_left(cpbbo: Cpbbo, order: Order, other: Order, other_fill: int) -> bool:
    """The other order neither traded at a worse limit on its side, nor is left crossing it."""
    if other.side is order.side:
        return other_fill == 0 or reaches(other, order.price)
    price = executable_price(cpbbo, order.price)
    return other.aon or other_fill == other.size or not (is_executable(cpbbo, order) and reaches(other, price))


def within_size_and_limit(book: list[Order], sizes: list[int], price: int, result: list[int]) -> bool:
    return all(
        fill == 0 or (0 < fill <= size and reaches(order, price))
        for order, size, fill in zip(book, sizes, result, strict=True)
    )


def trades_the_quantities(book: list[Order], to_buy: int, to_sell: int, result: list[int]) -> bool:
    return side_total(book, result, Side.BUY) == to_buy and side_total(book, result, Side.SELL) == to_sell


def within_counted_sizes(sizes: list[int], result: list[int]) -> bool:
    return all(0 <= fill <= size for size, fill in zip(sizes, result, strict=True))


@on_long_lists(checks.nothing_still_crosses)
def nothing_still_crosses(cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return not still_crossing(cpbbo, book, sizes, result)


def _no_volume_is_greater(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    bought = side_total(book, result, Side.BUY)
    return all(volume <= bought for volume in checks.volumes(cpbbo, book, in_play(book, result)))


@on_long_lists(_no_volume_is_greater)
def no_price_trades_more(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return all(
        volume_at(book, in_play(book, result), executable_price(cpbbo, order.price))
        <= side_total(book, result, Side.BUY)
        for order in book
    )


def within_sizes(book: list[Order], result: list[int]) -> bool:
    return all(
        fill in (0, order.size) if order.aon else 0 <= fill <= order.size
        for order, fill in zip(book, result, strict=True)
    )


def best_are_rightly_left(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return all(
        is_rightly_left(cpbbo, order, other, got)
        for order in checks.best_waiting(book, result)
        for other, got in zip(book, result, strict=True)
    )


@on_long_lists(best_are_rightly_left)
def rest_is_rightly_left(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return all(
        is_rightly_left(cpbbo, order, other, got)
        for order, fill in zip(book, result, strict=True)
        if fill < order.size and not order.aon
        for other, got in zip(book, result, strict=True)
    )


def _non_contingent_fills(book: list[Order], fills: list[int]) -> list[int]:
    return [0 if order.aon else fill for order, fill in zip(book, fills, strict=True)]


@on_long_lists(
    lambda book, result: checks.keeps_priority(book, non_contingent(book), _non_contingent_fills(book, result))
)
def non_contingent_keep_priority(book: list[Order], result: list[int]) -> bool:
    return keeps_priority(book, non_contingent(book), _non_contingent_fills(book, result))


def whole_sizes(book: list[Order], sizes: list[int]) -> list[int]:
    return [size if order.aon else 0 for order, size in zip(book, sizes, strict=True)]


def trades_each_volume_that_fills(cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    needed = max(side_total(book, whole_sizes(book, sizes), side) for side in Side)
    bought = side_total(book, result, Side.BUY)
    return all(volume < needed or volume <= bought for volume in checks.volumes(cpbbo, book, sizes))


@on_long_lists(trades_each_volume_that_fills)
def trades_what_fills_them(cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    """At no price whose volume would fill every all-or-none order that counts does more trade."""
    whole = whole_sizes(book, sizes)
    needed = max(side_total(book, whole, Side.BUY), side_total(book, whole, Side.SELL))
    return all(
        volume < needed or volume <= side_total(book, result, Side.BUY)
        for order in book
        for volume in [volume_at(book, sizes, executable_price(cpbbo, order.price))]
    )


@on_long_lists(
    lambda cpbbo, book, result: side_total(book, result, Side.BUY) == 0 or _no_volume_is_greater(cpbbo, book, result)
)
def none_or_the_most(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return side_total(book, result, Side.BUY) == 0 or no_price_trades_more(cpbbo, book, result)


@on_long_lists(
    lambda cpbbo, book, result: lowest_price(cpbbo) > highest_price(cpbbo) or _no_volume_is_greater(cpbbo, book, result)
)
def the_most_at_any_price(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return lowest_price(cpbbo) > highest_price(cpbbo) or no_price_trades_more(cpbbo, book, result)


def side_trades(book: list[Order], fills: list[int], side: Side) -> bool:
    return any(order.side is side and fill > 0 for order, fill in zip(book, fills, strict=True))


def both_sides_or_neither(book: list[Order], result: list[int]) -> bool:
    return side_trades(book, result, Side.BUY) == side_trades(book, result, Side.SELL)
