"""Rule 1080.07(d)(ii)(C): crossing all the interest in a strategy at one price.

This opens the strategy. By (e)(viii)(C)(3) it also crosses what a COLA leaves.
"""

from dataclasses import dataclass

from ruleproof.model.complex_orders.cross_choice import most_that_trades
from ruleproof.model.complex_orders.cross_classes import shared_by_class
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.volume import depth
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


@dataclass(frozen=True, slots=True)
class Cross:
    price: int | None  # None if nothing trades
    fills: list[int]  # one for each entry of the book


def limits_meet(book: list[Order]) -> bool:
    """A quick test: unless a bid reaches an offer, there is nothing to cross."""
    best_offer = min((order.price for order in book if order.side is Side.SELL), default=None)
    return best_offer is not None and any(order.side is Side.BUY and order.price >= best_offer for order in book)


def midpoint(low: int, high: int, rounds_down: bool) -> int:
    return (low + high) // 2 if rounds_down else (low + high + 1) // 2


def execution_price(cpbbo: Cpbbo, book: list[Order], fills: list[int]) -> int:
    """(C)(2): the middle of the prices that suit all who trade and pass no interest that is left.

    A half cent rounds down if more is offered than bid, and otherwise up.
    """
    lowest, highest = lowest_price(cpbbo), highest_price(cpbbo)
    traded = [order for order, fill in zip(book, fills, strict=True) if fill > 0]
    last_offer = max(lowest, max((order.price for order in traded if order.side is Side.SELL), default=lowest))
    last_bid = min(highest, min((order.price for order in traded if order.side is Side.BUY), default=highest))
    left = [0 if order.aon else order.size - fill for order, fill in zip(book, fills, strict=True)]
    waiting = [order for order, fill in zip(book, fills, strict=True) if fill < order.size and not order.aon]
    next_bid = max((order.price for order in waiting if order.side is Side.BUY), default=last_offer)
    next_offer = min((order.price for order in waiting if order.side is Side.SELL), default=last_bid)
    more_offered = depth(book, left, Side.SELL, last_bid) > depth(book, left, Side.BUY, last_offer)
    low, high = max(last_offer, min(next_bid, last_bid)), min(last_bid, max(next_offer, last_offer))
    return midpoint(low, high, more_offered)


def cross(rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str]) -> Cross:
    """(C)(1), (2): who trades, and at what price. `chosen` names the all-or-none orders that a search puts forward."""
    fills = most_that_trades(rules, cpbbo, book, chosen)
    if max(fills, default=0) <= 0:
        return Cross(None, fills)
    price = execution_price(cpbbo, book, fills)
    return Cross(price, shared_by_class(rules, book, fills, price) if rules.opening_class_before_limit else fills)
