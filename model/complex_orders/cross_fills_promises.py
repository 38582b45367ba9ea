"""The predicates in the contracts of the fills of a cross."""

from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.volume import (
    executable_price,
    in_play,
    is_executable,
    non_contingent,
    side_total,
    volume_at,
)
from ruleproof.model.orders import PUBLIC_CUSTOMERS, Order, Side, tier
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


def keeps_priority(book: list[Order], sizes: list[int], fills: list[int]) -> bool:
    return all(
        fills[i] == sizes[i] or (book[i].price == late.price and tier(book[i]) == tier(late) != PUBLIC_CUSTOMERS)
        for j, late in enumerate(book)
        if fills[j] > 0
        for i in range(j)
        if book[i].side is late.side
    )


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


def nothing_still_crosses(cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return not still_crossing(cpbbo, book, sizes, result)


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


def rest_is_rightly_left(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return all(
        is_rightly_left(cpbbo, order, other, got)
        for order, fill in zip(book, result, strict=True)
        if fill < order.size and not order.aon
        for other, got in zip(book, result, strict=True)
    )


def non_contingent_keep_priority(book: list[Order], result: list[int]) -> bool:
    fills = [0 if order.aon else fill for order, fill in zip(book, result, strict=True)]
    return keeps_priority(book, non_contingent(book), fills)


def whole_sizes(book: list[Order], sizes: list[int]) -> list[int]:
    return [size if order.aon else 0 for order, size in zip(book, sizes, strict=True)]


def trades_what_fills_them(cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    """At no price whose volume would fill every all-or-none order that counts does more trade."""
    whole = whole_sizes(book, sizes)
    needed = max(side_total(book, whole, Side.BUY), side_total(book, whole, Side.SELL))
    return all(
        volume < needed or volume <= side_total(book, result, Side.BUY)
        for order in book
        for volume in [volume_at(book, sizes, executable_price(cpbbo, order.price))]
    )


def none_or_the_most(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return side_total(book, result, Side.BUY) == 0 or no_price_trades_more(cpbbo, book, result)


def the_most_at_any_price(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    return lowest_price(cpbbo) > highest_price(cpbbo) or no_price_trades_more(cpbbo, book, result)


def side_trades(book: list[Order], fills: list[int], side: Side) -> bool:
    return any(order.side is side and fill > 0 for order, fill in zip(book, fills, strict=True))


def both_sides_or_neither(book: list[Order], result: list[int]) -> bool:
    return side_trades(book, result, Side.BUY) == side_trades(book, result, Side.SELL)
