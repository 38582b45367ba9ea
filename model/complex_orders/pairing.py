"""From fills to trades between pairs of orders. In a cross the rule leaves open who meets whom."""

from dataclasses import dataclass

from ruleproof.model.book import trade
from ruleproof.model.complex_orders import checks
from ruleproof.model.complex_orders.cross_fills_promises import is_balanced
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.pairing_promises import (
    add_up_to_the_fills,
    each_maker_gets_its_fill,
    ids_differ,
    no_fill_goes_unreported,
    none_is_with_the_legs,
    on_the_terms,
    size_for,
)
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.volume import side_total
from ruleproof.model.contracts import ensure, on_long_lists, require
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade


@dataclass(frozen=True, slots=True)
class Span:
    """Where an order's fill lies, when those of its side are laid end to end."""

    id: str
    start: int
    end: int


@on_long_lists(lambda book, fills, result: result == checks.starts(book, fills))
def follow_on(book: list[Order], fills: list[int], result: list[int]) -> bool:
    return all(
        result[i]
        == (
            side_total(book[:i], fills[:i], Side.BUY)
            if order.side is Side.BUY
            else side_total(book[:i], fills[:i], Side.SELL)
        )
        for i, order in enumerate(book)
    )


@require(lambda book, fills: len(book) == len(fills), "one fill for each order")
@ensure(lambda book, result: len(result) == len(book), "one start for each order")
@ensure(follow_on, "each fill starts where those ahead of it on its side end")
def starts(rules: Rules, book: list[Order], fills: list[int]) -> list[int]:
    """How much its side trades ahead of each order. No setting bears on this."""
    bought, sold = 0, 0
    found = []
    for order, fill in zip(book, fills, strict=True):
        found.append(bought if order.side is Side.BUY else sold)
        bought += fill if order.side is Side.BUY else 0
        sold += fill if order.side is Side.SELL else 0
    return found


def spans(book: list[Order], fills: list[int], begins: list[int], side: Side) -> list[Span]:
    return [
        Span(order.id, start, start + fill)
        for order, fill, start in zip(book, fills, begins, strict=True)
        if order.side is side and fill > 0
    ]


def meetings(bids: list[Span], offers: list[Span], price: int, rule: str) -> list[Trade]:
    """A bid and an offer trade what their spans have in common."""
    return [
        Trade(bid.id, offer.id, min(bid.end, offer.end) - max(bid.start, offer.start), price, rule)
        for bid in bids
        for offer in offers
        if offer.start < bid.end and bid.start < offer.end
    ]


@require(lambda book, fills: len(book) == len(fills), "one fill for each order")
@require(ids_differ, "no two orders share an id")
@require(lambda book, fills: all(fill >= 0 for fill in fills) and is_balanced(book, fills), "the fills are a cross")
@ensure(on_the_terms, "each trade is on the terms of the cross")
@ensure(none_is_with_the_legs, "and between two orders")
@ensure(add_up_to_the_fills, "each order's trades add up to its fill")
@ensure(lambda fills, result: bool(result) or all(fill == 0 for fill in fills), "there is a trade if there is a fill")
def paired(rules: Rules, book: list[Order], fills: list[int], price: int, rule: str) -> list[Trade]:
    """Buyers meet sellers in priority order."""
    begins = starts(rules, book, fills)
    return meetings(spans(book, fills, begins, Side.BUY), spans(book, fills, begins, Side.SELL), price, rule)


@require(lambda book, fills: len(book) == len(fills), "one fill for each order")
@require(ids_differ, "no two orders share an id")
@require(lambda fills: all(fill.size >= 0 for fill in fills), "no fill is negative")
@ensure(no_fill_goes_unreported, "there is a trade if there is a fill")
@ensure(each_maker_gets_its_fill, "each order trades its fill")
@ensure(lambda taker, fills, result: size_for(taker, result) == sum(fill.size for fill in fills), "the taker gets all")
def trades_with(taker: str, side: Side, book: list[Order], fills: list[Fill]) -> list[Trade]:
    """One trade for each order that has a fill. `taker` is on `side` of them all."""
    return [
        trade(taker, side, order.id, fill.size, fill.price, fill.rule)
        for order, fill in zip(book, fills, strict=True)
        if fill.size > 0
    ]
