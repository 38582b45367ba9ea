"""The predicates in the contracts of pairing a cross's fills into trades."""

from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade


def parts_of_contra_fills(book: list[Order], fills: list[int], place: int, result: list[int]) -> bool:
    return all(
        size == 0 or (0 < size <= fill and other.side is not book[place].side)
        for other, fill, size in zip(book, fills, result, strict=True)
    )


def between_filled_orders(book: list[Order], fills: list[int], price: int, rule: str, result: list[Trade]) -> bool:
    return all(
        trade.size > 0
        and trade.price == price
        and trade.rule == rule
        and any(o.id == trade.buy and o.side is Side.BUY and fill > 0 for o, fill in zip(book, fills, strict=True))
        and any(o.id == trade.sell and o.side is Side.SELL and fill > 0 for o, fill in zip(book, fills, strict=True))
        for trade in result
    )
