"""Rule 1080.07(d)(ii)(C), read so that class goes before limit among all the interest that accepts the price."""

from ruleproof.model.allocation import in_turn
from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.live_shares import by_size
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.volume import side_total
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Capacity, Order, Side, is_market_maker
from ruleproof.model.queues import Interest


def rank(order: Order) -> int:
    return 0 if order.capacity is Capacity.CUSTOMER else 1 if is_market_maker(order.capacity) else 2


def of_rank(book: list[Order], sizes: list[int], wanted: int) -> list[int]:
    return [size if rank(order) == wanted else 0 for order, size in zip(book, sizes, strict=True)]


def classes_go_in_turn(book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return all(
        all(result[i] == sizes[i] for i, order in enumerate(book) if rank(order) < later)
        or all(result[i] == 0 for i, order in enumerate(book) if rank(order) >= later)
        for later in (1, 2)
    )


def adds_up_within_sizes(quantity: int, sizes: list[int], result: list[int]) -> bool:
    return sum(result) == quantity and all(0 <= fill <= size for size, fill in zip(sizes, result, strict=True))


@require(lambda book, sizes: len(sizes) == len(book) and all(size >= 0 for size in sizes), "each order has a size")
@require(lambda quantity, sizes: 0 <= quantity <= sum(sizes), "the orders can take the quantity")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(adds_up_within_sizes, "the fills add up, each within its size")
@ensure(classes_go_in_turn, "no class trades until those before it are filled")
def by_class(rules: Rules, book: list[Order], quantity: int, sizes: list[int]) -> list[int]:
    """Public customers as they stand on the book, then all market makers pro rata, then all others pro rata."""
    customers, makers, others = of_rank(book, sizes, 0), of_rank(book, sizes, 1), of_rank(book, sizes, 2)
    first = in_turn(quantity, [Interest(cost=0, tier=0, size=size, aon=False, pro_rata=False) for size in customers])
    to_makers = min(quantity - sum(first), sum(makers))
    second, third = by_size(rules, to_makers, makers), by_size(rules, quantity - sum(first) - to_makers, others)
    return [one + two + three for one, two, three in zip(first, second, third, strict=True)]


def marketable(book: list[Order], sizes: list[int], side: Side, price: int) -> list[int]:
    return [
        size if order.side is side and not order.aon and reaches(order, price) else 0
        for order, size in zip(book, sizes, strict=True)
    ]


def could_trade_at(book: list[Order], fills: list[int], price: int) -> bool:
    return len(fills) == len(book) and all(
        order.size > 0 and (fill == 0 or (0 < fill <= order.size and reaches(order, price)))
        for order, fill in zip(book, fills, strict=True)
    )


def keeps_the_totals(book: list[Order], fills: list[int], result: list[int]) -> bool:
    return all(side_total(book, result, side) == side_total(book, fills, side) for side in (Side.BUY, Side.SELL))


def keeps_all_or_none(book: list[Order], fills: list[int], result: list[int]) -> bool:
    return all(result[i] == fills[i] for i, order in enumerate(book) if order.aon)


def each_side_goes_by_class(book: list[Order], price: int, result: list[int]) -> bool:
    sizes = [order.size for order in book]
    return all(
        classes_go_in_turn(book, marketable(book, sizes, side, price), marketable(book, result, side, price))
        for side in (Side.BUY, Side.SELL)
    )


@require(could_trade_at, "the fills are within size and limit")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(lambda book, price, result: could_trade_at(book, result, price), "the fills are still within size and limit")
@ensure(keeps_the_totals, "each side trades as much as before")
@ensure(keeps_all_or_none, "all-or-none orders trade as before")
@ensure(each_side_goes_by_class, "on each side, no class trades until those before it are filled")
@ensure(lambda fills, result: any(got > 0 for got in result) or all(got <= 0 for got in fills), "it trades if it did")
def shared_by_class(rules: Rules, book: list[Order], fills: list[int], price: int) -> list[int]:
    """Once the price is set, what the non-contingent orders on each side trade is handed out again."""
    sizes = [order.size for order in book]
    bids, offers = marketable(book, sizes, Side.BUY, price), marketable(book, sizes, Side.SELL, price)
    bought = by_class(rules, book, sum(marketable(book, fills, Side.BUY, price)), bids)
    sold = by_class(rules, book, sum(marketable(book, fills, Side.SELL, price)), offers)
    return [fill if order.aon else buy + sell for order, fill, buy, sell in zip(book, fills, bought, sold, strict=True)]
