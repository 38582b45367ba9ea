"""Stepping stones to the claims about the call and about self-trades. Each is proved before it is used."""

from ruleproof.invariants.plain_book.words import could_trade, no_limit_trades_more, size_at
from ruleproof.model.plain_book.call import Uncrossing
from ruleproof.model.plain_book.matching import Arrival, down_the_queue
from ruleproof.model.plain_book.orders import Open, Slice
from ruleproof.model.plain_book.rules import Rules, SelfTrade


def all_is_bought(bids: list[Open], offers: list[Open], price: int, result: Uncrossing) -> bool:
    """All that could trade at the price is bought."""
    return sum(result.bought) == could_trade(bids, offers, price)


def all_is_sold(bids: list[Open], offers: list[Open], price: int, result: Uncrossing) -> bool:
    """All that could trade at the price is sold."""
    return sum(result.sold) == could_trade(bids, offers, price)


def _ends_there(orders: list[Open], fills: list[int]) -> bool:
    return all(sum(fills) <= sum(fills[:i]) + fills[i] for i, order in enumerate(orders) if fills[i] < order.size)


def fills_end_at_an_order_that_is_left(bids: list[Open], offers: list[Open], result: Uncrossing) -> bool:
    """Nothing trades behind an order that is not filled."""
    return _ends_there(bids, result.bought) and _ends_there(offers, result.sold)


def _fits_ahead(orders: list[Open], fills: list[int]) -> bool:
    return all(o.price is None or sum(fills[:i]) <= size_at(orders[:i], o.price) for i, o in enumerate(orders))


def bids_ahead_accept_its_price(bids: list[Open], result: Uncrossing) -> bool:
    """What trades ahead of a bid is within the size ahead of it at its price."""
    return _fits_ahead(bids, result.bought)


def offers_ahead_accept_its_price(offers: list[Open], result: Uncrossing) -> bool:
    """What trades ahead of an offer is within the size ahead of it at its price."""
    return _fits_ahead(offers, result.sold)


def _exceeds(orders: list[Open], fills: list[int]) -> bool:
    return all(
        o.price is None or size_at(orders, o.price) > sum(fills) for i, o in enumerate(orders) if fills[i] < o.size
    )


def more_was_there_than_traded(bids: list[Open], offers: list[Open], result: Uncrossing) -> bool:
    """At the price of an order that is left, its side had more than trades."""
    return _exceeds(bids, result.bought) and _exceeds(offers, result.sold)


def demand_grows_as_the_price_falls(bids: list[Open], offers: list[Open]) -> bool:
    """As much is bid at an offer's price as at that of a bid which crosses it."""
    return all(
        size_at(bids, offer.price) >= size_at(bids, bid.price)
        for bid in bids
        for offer in offers
        if bid.price is not None and offer.price is not None and bid.price >= offer.price
    )


def each_counts_at_its_own_price(bids: list[Open], offers: list[Open]) -> bool:
    """A side has some size at each of its limits."""
    return all(bid.price is None or size_at(bids, bid.price) > 0 for bid in bids) and all(
        offer.price is None or size_at(offers, offer.price) > 0 for offer in offers
    )


def nothing_could_trade(bids: list[Open], offers: list[Open], result: int | None) -> bool:
    """Without a price, nothing could trade at any limit."""
    return result is not None or no_limit_trades_more(bids, offers, 0)


NO_PRICE = (each_counts_at_its_own_price, demand_grows_as_the_price_falls, nothing_could_trade)
UNCROSSING = (
    all_is_bought,
    all_is_sold,
    fills_end_at_an_order_that_is_left,
    bids_ahead_accept_its_price,
    offers_ahead_accept_its_price,
    more_was_there_than_traded,
    demand_grows_as_the_price_falls,
)


def takes_no_more_on_the_way(rules: Rules, order: Open, queue: list[Slice], result: Arrival) -> bool:
    """Ahead of an order that is cancelled, no more trades than could."""
    takes = down_the_queue(rules, order, queue)
    return all(sum(result.fills[:i]) <= sum(takes[:i]) for i, is_ousted in enumerate(result.ousted) if is_ousted)


def ends_at_its_own_order(rules: Rules, result: Arrival) -> bool:
    """Where both are cancelled, nothing trades behind the resting one."""
    return rules.self_trade is not SelfTrade.CANCEL_BOTH or all(
        sum(result.fills) <= sum(result.fills[:i]) for i, is_ousted in enumerate(result.ousted) if is_ousted
    )


OUSTING = (takes_no_more_on_the_way, ends_at_its_own_order)
