"""What holds of a halt, and of the call auction that ends it."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.plain_book.decisions import CALL, HALT, PRICING
from ruleproof.invariants.plain_book.lemmas import NO_PRICE, UNCROSSING, all_is_bought
from ruleproof.invariants.plain_book.self_trades import could_self_trade, crosses_its_own
from ruleproof.invariants.plain_book.words import (
    could_trade,
    cross,
    is_keener,
    is_own,
    is_within_limit,
    may_rest,
    no_limit_trades_more,
    size_at,
)
from ruleproof.model.plain_book import rules as headings
from ruleproof.model.plain_book.call import Uncrossing
from ruleproof.model.plain_book.matching import Gathering
from ruleproof.model.plain_book.orders import Open
from ruleproof.model.plain_book.rules import CallTie, Rules, SelfTrade

claim, halt_claim, pricing_claim = Claims(CALL), Claims(HALT), Claims(PRICING)
_READ = ("call",)


def it_waits(result: Gathering) -> bool:
    return result.cancelled is None


@halt_claim("orders-wait-for-the-call", headings.CALL, bites=it_waits, readings=("call", "self-trade"))
def orders_wait_for_the_call(rules: Rules, order: Open, others: list[Open], result: Gathering) -> bool:
    """In a halt an order waits, unless it is IOC, fill-or-kill or an all-or-none market order. Otherwise orders are
    cancelled, whole, just as `self_trade` says of those that could meet their member's own."""
    can_wait, policy = may_rest(order) and not (order.aon and order.price is None), rules.self_trade
    is_prevented = policy in (SelfTrade.CANCEL_INCOMING, SelfTrade.CANCEL_BOTH) and crosses_its_own(order, others)
    ousts, cancelled = can_wait and policy in (SelfTrade.CANCEL_RESTING, SelfTrade.CANCEL_BOTH), result.cancelled
    return (
        (cancelled is None) == (can_wait and not is_prevented)
        and (cancelled is None or (cancelled.id, cancelled.size) == (order.id, order.size))
        and all(result.ousted[i] == (ousts and could_self_trade(order, other)) for i, other in enumerate(others))
    )


def has_a_price(result: int | None) -> bool:
    return result is not None


@pricing_claim("call-price-trades-the-most", headings.CALL, bites=has_a_price, readings=_READ)
def call_price_trades_the_most(bids: list[Open], offers: list[Open], result: int | None) -> bool:
    """At no order's limit could more trade than at the call's price. It has none just if nothing could trade."""
    most = 0 if result is None else could_trade(bids, offers, result)
    return (result is None or most > 0) and no_limit_trades_more(bids, offers, most)


@pricing_claim("no-call-only-if-no-cross", headings.CALL, bites=has_a_price, readings=_READ, lemmas=NO_PRICE)
def no_call_only_if_no_cross(bids: list[Open], offers: list[Open], result: int | None) -> bool:
    """The call trades unless, all-or-none orders aside, every bid is below every offer."""
    return result is not None or not any(limits_cross(bid, offer) for bid in bids for offer in offers)


def limits_cross(bid: Open, offer: Open) -> bool:
    return bid.price is not None and offer.price is not None and bid.price >= offer.price


def is_preferred(rules: Rules, bids: list[Open], offers: list[Open], last: int | None, one: int, other: int) -> bool:
    if rules.call_tie is CallTie.HIGHEST:
        return one >= other
    ours, theirs = 0, 0
    if rules.call_tie is CallTie.LEAST_IMBALANCE:
        ours, theirs = (
            abs(size_at(bids, one) - size_at(offers, one)),
            abs(size_at(bids, other) - size_at(offers, other)),
        )
    if rules.call_tie is CallTie.NEAREST_LAST and last is not None:
        ours, theirs = abs(one - last), abs(other - last)
    return ours < theirs or (ours == theirs and one <= other)


@pricing_claim("call-breaks-ties-as-set", headings.CALL, bites=has_a_price, readings=_READ)
def call_breaks_ties_as_set(
    rules: Rules, bids: list[Open], offers: list[Open], prices: list[int], last: int | None, result: int | None
) -> bool:
    """Of the prices that would trade as much, the call takes the one that `call_tie` prefers, and then the lowest."""
    return result is None or (
        any(price == result for price in prices)
        and all(
            is_preferred(rules, bids, offers, last, result, price)
            for price in prices
            if could_trade(bids, offers, price) == could_trade(bids, offers, result)
        )
    )


def it_trades(result: Uncrossing) -> bool:
    return sum(result.bought) > 0


def keep_to_their_terms(orders: list[Open], fills: list[int], price: int) -> bool:
    return all(0 <= fills[i] <= (each.size if is_within_limit(each, price) else 0) for i, each in enumerate(orders))


@claim("call-trades-at-one-price", headings.CALL, bites=it_trades, readings=_READ)
def call_trades_at_one_price(bids: list[Open], offers: list[Open], price: int, result: Uncrossing) -> bool:
    """The call's one price is within the limit of every order that trades. As much is bought as is sold, and no order
    trades more than its size."""
    return (
        sum(result.bought) == sum(result.sold)
        and keep_to_their_terms(bids, result.bought, price)
        and keep_to_their_terms(offers, result.sold, price)
    )


@claim("call-trades-the-most-volume", headings.CALL, bites=it_trades, readings=_READ, lemmas=(all_is_bought,))
def call_trades_the_most_volume(bids: list[Open], offers: list[Open], result: Uncrossing) -> bool:
    """At no order's limit could more trade than the call trades."""
    return no_limit_trades_more(bids, offers, sum(result.bought))


def are_served_in_turn(orders: list[Open], fills: list[int]) -> bool:
    return all(
        fills[j] == ahead.size
        for i, order in enumerate(orders)
        if fills[i] > 0
        for j, ahead in enumerate(orders)
        if is_keener(ahead, order) or (ahead.price == order.price and ahead.arrival < order.arrival)
    )


@claim("call-keeps-price-and-time-priority", headings.CALL, bites=it_trades, readings=_READ)
def call_keeps_priority(bids: list[Open], offers: list[Open], result: Uncrossing) -> bool:
    """On each side of the call, nobody trades until every better-priced order, and every earlier one at its price, is
    filled. Market orders have the best price."""
    return are_served_in_turn(bids, result.bought) and are_served_in_turn(offers, result.sold)


@claim("call-leaves-no-cross", headings.CALL, bites=it_trades, readings=("call", "all-or-none"), lemmas=UNCROSSING)
def call_leaves_no_cross(bids: list[Open], offers: list[Open], result: Uncrossing) -> bool:
    """After the call, all-or-none orders aside, every bid that is left is below every offer that is left."""
    return all(
        result.bought[i] == bid.size or result.sold[j] == offer.size
        for i, bid in enumerate(bids)
        for j, offer in enumerate(offers)
        if limits_cross(bid, offer)
    )


def no_member_is_crossed(bids: list[Open], offers: list[Open]) -> bool:
    return not any(is_own(bid, offer.member) and cross(bid, offer) for bid in bids for offer in offers)


@claim(
    "no-self-trade-in-the-call",
    headings.SELF_TRADE,
    when=no_member_is_crossed,
    bites=it_trades,
    readings=("self-trade",),
)
def no_self_trade_in_the_call(bids: list[Open], offers: list[Open], result: Uncrossing) -> bool:
    """If no member's own bid and offer cross, as prevention ensures, no member both buys and sells in the call."""
    return not any(
        is_own(bid, offer.member) and result.bought[i] > 0 and result.sold[j] > 0
        for i, bid in enumerate(bids)
        for j, offer in enumerate(offers)
    )
