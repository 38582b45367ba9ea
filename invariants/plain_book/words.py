"""The terms in which claims about the plain book are made. None of them uses the engine's own tests."""

from ruleproof.model.orders import Side
from ruleproof.model.plain_book.orders import Open, Slice, Tif
from ruleproof.model.plain_book.rules import Rules, SelfTrade


def is_sound(order: Open) -> bool:
    """What is true of every open order."""
    most = order.display_size
    return (
        0 < order.displayed_size <= order.size
        and order.filled >= 0
        and (order.price is None or order.price > 0)
        and (order.displayed_size == order.size if most is None else order.displayed_size <= most and not order.aon)
    )


def is_within_limit(order: Open, price: int) -> bool:
    if order.price is None:
        return True
    return not (price > order.price if order.side is Side.BUY else price < order.price)


def is_better_for(order: Open, price: int, other: int) -> bool:
    return price < other if order.side is Side.BUY else price > other


def is_earlier(first: Slice, second: Slice) -> bool:
    return first.lap < second.lap or (first.lap == second.lap and first.arrival < second.arrival)


def is_ahead(order: Open, first: Slice, second: Slice) -> bool:
    return is_better_for(order, first.price, second.price) or (
        first.price == second.price and is_earlier(first, second)
    )


def forbids_self_trades(rules: Rules) -> bool:
    return rules.self_trade is not SelfTrade.ALLOW


def is_own(order: Open, member: str) -> bool:
    return order.member != "" and order.member == member


def may_rest(order: Open) -> bool:
    return order.tif is Tif.DAY or order.tif is Tif.GTC
