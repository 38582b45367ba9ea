"""From the fills of a cross to trades between pairs of orders. The rule leaves open who meets whom."""

from ruleproof.model.complex_orders.cross_fills_promises import is_balanced
from ruleproof.model.complex_orders.pairing_promises import between_filled_orders, parts_of_contra_fills
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.volume import side_total
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade


def before(book: list[Order], fills: list[int], place: int, buys: bool) -> int:
    """How much one side trades ahead of a place in the book."""
    bought, sold = side_total(book[:place], fills[:place], Side.BUY), side_total(book[:place], fills[:place], Side.SELL)
    return bought if buys else sold


def overlap(start: int, size: int, other_start: int, other_size: int) -> int:
    return max(0, min(start + size, other_start + other_size) - max(start, other_start))


@require(lambda book, fills, place: 0 <= place < len(book) == len(fills), "the place is in the book")
@require(lambda book, fills: all(fill >= 0 for fill in fills) and is_balanced(book, fills), "the fills are a cross")
@ensure(lambda book, result: len(result) == len(book), "one size for each order")
@ensure(parts_of_contra_fills, "each is part of a fill on the other side")
def counterparts(rules: Rules, book: list[Order], fills: list[int], place: int) -> list[int]:
    """What the order at `place` trades with each other one, when each side's fills are laid end to end.

    No setting bears on this.
    """
    buys = book[place].side is Side.BUY
    start = before(book, fills, place, buys)
    return [
        overlap(start, fills[place], before(book, fills, j, not buys), fills[j])
        if (other.side is Side.BUY) != buys
        else 0
        for j, other in enumerate(book)
    ]


@require(lambda book, fills: len(book) == len(fills), "one fill for each order")
@require(lambda book, fills: all(fill >= 0 for fill in fills) and is_balanced(book, fills), "the fills are a cross")
@ensure(between_filled_orders, "each trade is between a bid and an offer that were filled, on the terms of the cross")
def paired(rules: Rules, book: list[Order], fills: list[int], price: int, rule: str) -> list[Trade]:
    """Buyers meet sellers in priority order."""
    return [
        Trade(bid.id, offer.id, size, price, rule)
        for i, bid in enumerate(book)
        if bid.side is Side.BUY and fills[i] > 0
        for offer, size in zip(book, counterparts(rules, book, fills, i), strict=True)
        if size > 0
    ]
