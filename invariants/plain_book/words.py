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
    limit = order.price
    return limit is None or (limit >= price if order.side is Side.BUY else limit <= price)


def is_better_for(order: Open, price: int, other: int) -> bool:
    return price < other if order.side is Side.BUY else price > other


def is_earlier(first: Slice, second: Slice) -> bool:
    return first.lap < second.lap or (first.lap == second.lap and first.arrival < second.arrival)


def is_ahead(order: Open, first: Slice, second: Slice) -> bool:
    return is_better_for(order, first.price, second.price) or (
        first.price == second.price and is_earlier(first, second)
    )


def is_keener(first: Open, second: Open) -> bool:
    """Of two orders on one side, whether the first has the better price. A market order has the best."""
    if first.price is None or second.price is None:
        return second.price is not None
    return first.price > second.price if first.side is Side.BUY else first.price < second.price


def cross(one: Open, other: Open) -> bool:
    """Of a bid and an offer, in either order, whether some price suits both."""
    return other.price is None or is_within_limit(one, other.price)


def forbids_self_trades(rules: Rules) -> bool:
    return rules.self_trade is not SelfTrade.ALLOW


def is_own(order: Open, member: str) -> bool:
    return order.member != "" and order.member == member


def may_rest(order: Open) -> bool:
    return order.tif is Tif.DAY or order.tif is Tif.GTC


def size_at(orders: list[Open], price: int) -> int:
    return sum(order.size if is_within_limit(order, price) else 0 for order in orders)


def could_trade(bids: list[Open], offers: list[Open], price: int) -> int:
    return min(size_at(bids, price), size_at(offers, price))


def no_limit_trades_more(bids: list[Open], offers: list[Open], size: int) -> bool:
    return all(bid.price is None or could_trade(bids, offers, bid.price) <= size for bid in bids) and all(
        offer.price is None or could_trade(bids, offers, offer.price) <= size for offer in offers
    )
