"""The predicates in the contracts of turning fills into trades."""

from itertools import combinations

from ruleproof.model.book import trade
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade


def ids_differ(book: list[Order]) -> bool:
    return all(one.id != other.id for one, other in combinations(book, 2))


def size_for(name: str, trades: list[Trade]) -> int:
    return sum(each.size if name in (each.buy, each.sell) else 0 for each in trades)


def between_filled_orders(book: list[Order], fills: list[int], price: int, rule: str, result: list[Trade]) -> bool:
    return all(
        each.size > 0
        and each.price == price
        and each.rule == rule
        and any(o.id == each.buy and o.side is Side.BUY and fill > 0 for o, fill in zip(book, fills, strict=True))
        and any(o.id == each.sell and o.side is Side.SELL and fill > 0 for o, fill in zip(book, fills, strict=True))
        for each in result
    )


def add_up_to_the_fills(book: list[Order], fills: list[int], result: list[Trade]) -> bool:
    return all(size_for(order.id, result) == fill for order, fill in zip(book, fills, strict=True))


def each_is_a_fill(taker: str, side: Side, book: list[Order], fills: list[Fill], result: list[Trade]) -> bool:
    return all(
        any(
            fill.size > 0 and each == trade(taker, side, order.id, fill.size, fill.price, fill.rule)
            for order, fill in zip(book, fills, strict=True)
        )
        for each in result
    )


def each_maker_gets_its_fill(taker: str, book: list[Order], fills: list[Fill], result: list[Trade]) -> bool:
    return all(
        size_for(order.id, result) == fill.size for order, fill in zip(book, fills, strict=True) if order.id != taker
    )
