"""Who trades on the CBOOK: with an arriving order, and with the legs."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.crossing import ceiling_of, floor_of
from ruleproof.invariants.complex_orders.decisions import CBOOK, LEGGING
from ruleproof.invariants.complex_orders.priority import passed_over
from ruleproof.invariants.options import accepts, has_priority, share_pro_rata
from ruleproof.model.complex_orders.cbook import legging, match
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo, Implied, StrategyMarket

claim = Claims(CBOOK)
legging_claim = Claims(LEGGING)


def it_trades(result: list[int]) -> bool:
    return any(got > 0 for got in result)


def someone_waits(book: list[Order], result: list[int]) -> bool:
    return any(waiting.arrival != trading.arrival for waiting, trading in passed_over(book, result))


def keeps_priority(book: list[Order], fills: list[int]) -> bool:
    return not any(has_priority(a, b) and not share_pro_rata(a, b) for a, b in passed_over(book, fills))


def could_trade(cpbbo: Cpbbo, one: Order, other: Order) -> bool:
    """Whether some price that spread priority allows is within both limits."""
    bid, offer = (one.price, other.price) if one.side is Side.BUY else (other.price, one.price)
    return one.side is not other.side and max(offer, floor_of(cpbbo)) <= min(bid, ceiling_of(cpbbo))


def could_cross(cpbbo: Cpbbo, book: list[Order]) -> bool:
    """Whether two non-contingent orders could trade."""
    return any(could_trade(cpbbo, one, other) and not one.aon and not other.aon for one in book for other in book)


@claim(
    "cbook-trades-in-priority",
    "1080.07(f)(iii)",
    bites=someone_waits,
    readings=("cbook", "complex-tiers"),
    unfold=(match,),
)
def cbook_trades_in_priority(book: list[Order], result: list[int]) -> bool:
    """An arriving order trades with no resting order while one with priority over it, not all-or-none and not
    sharing pro rata with it, is left unfilled."""
    return keeps_priority(book, result)


@claim("cbook-trades-keep-to-terms", "1080.07(f)(iii), (b)(v)", bites=it_trades, readings=("cbook",), unfold=(match,))
def cbook_trades_keep_to_terms(cpbbo: Cpbbo, book: list[Order], incoming: Order, result: list[int]) -> bool:
    """An arriving order trades only with orders that it can meet at a price that spread priority allows, within
    its size and theirs, and with all-or-none honoured on both sides."""
    return (sum(result) in (0, incoming.size) if incoming.aon else sum(result) <= incoming.size) and all(
        got == 0
        or (could_trade(cpbbo, order, incoming) and (got == order.size if order.aon else 0 < got <= order.size))
        for order, got in zip(book, result, strict=True)
    )


@claim("cbook-arrival-takes-all-it-can", "1080.07(f)(iii)", bites=it_trades, readings=("cbook",), unfold=(match,))
def cbook_arrival_takes_all_it_can(cpbbo: Cpbbo, book: list[Order], incoming: Order, result: list[int]) -> bool:
    """An arriving order is filled, or takes every non-contingent order that it can meet. If it is all-or-none,
    it goes unfilled only when those are too few."""
    if sum(result) == incoming.size:
        return True
    if incoming.aon:
        return sum(o.size for o in book if could_trade(cpbbo, o, incoming) and not o.aon) < incoming.size
    return all(o.aon or got == o.size for o, got in zip(book, result, strict=True) if could_trade(cpbbo, o, incoming))


def legs_against(cpbbo: Cpbbo, side: Side) -> Implied:
    return cpbbo.ask if side is Side.BUY else cpbbo.bid


def may_leg(market: StrategyMarket, order: Order) -> bool:
    cpbbo = market.cpbbo
    return (
        cpbbo is not None
        and market.stock_seller is None
        and not order.aon
        and legs_against(cpbbo, order.side).size > 0
        and accepts(order, legs_against(cpbbo, order.side).price)
    )


@legging_claim(
    "legging-in-priority",
    "1080.07(f)(iii)(A)",
    bites=someone_waits,
    readings=("complex-legging", "complex-tiers"),
    unfold=(legging,),
)
def legging_in_priority(book: list[Order], result: list[int]) -> bool:
    """No order trades with the legs while one with priority over it, not all-or-none and not sharing pro rata
    with it, is left unfilled."""
    return keeps_priority(book, result)


@legging_claim(
    "legging-takes-what-the-legs-offer",
    "1080.07(f)(iii)(A)",
    bites=it_trades,
    readings=("complex-legging",),
    unfold=(legging,),
)
def legging_takes_what_the_legs_offer(
    cpbbo: Cpbbo, market: StrategyMarket, book: list[Order], side: Side, result: list[int]
) -> bool:
    """Only orders that reach the cPBBO trade with the legs, within their sizes. Either they use up its size,
    or all of them are filled."""
    offered, shares = legs_against(cpbbo, side).size, list(zip(book, result, strict=True))
    return (
        sum(result) <= offered
        and all(got == 0 or (0 < got <= o.size and o.side is side and may_leg(market, o)) for o, got in shares)
        and (sum(result) == offered or all(got == o.size for o, got in shares if o.side is side and may_leg(market, o)))
    )
