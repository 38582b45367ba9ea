"""A Complex Order that trades with the leg books."""

from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import is_firm, share_pro_rata
from ruleproof.invariants.strategies.decisions import LEG_FILLS, LEGGING
from ruleproof.invariants.strategies.words import is_bought
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.legging import Component, Taken
from ruleproof.model.strategies.legs import LegMarket
from ruleproof.model.strategies.market import LEGS

claim = Claims(LEGGING)
fill_claim = Claims(LEG_FILLS)


def something_legs(legs: list[LegMarket], made: Trade) -> bool:
    return len(legs) >= 2 and made.size > 0


@claim("legging-keeps-the-ratio", "1080.07(a)(i)", bites=something_legs, readings=("legging",))
def legging_keeps_the_ratio(legs: list[LegMarket], made: Trade, result: list[Component]) -> bool:
    """An order that legs trades every leg in its ratio, buying at the best offer and selling at the best bid."""
    buys = made.sell == LEGS
    return len(result) == len(legs) and all(
        part.size == made.size * leg.ratio
        and (part.taker, part.series, part.rule) == (made.buy if buys else made.sell, leg.series, made.rule)
        and (part.side is Side.BUY) == (is_bought(leg) == buys)
        and part.price == (leg.ask.price if part.side is Side.BUY else leg.bid.price)
        for leg, part in zip(legs, result, strict=True)
    )


def is_contra(order: Order, component: Component) -> bool:
    return order.side is not component.side and is_firm(order) and order.price == component.price


def an_order_trades(result: Taken) -> bool:
    return any(fill > 0 for fill in result.fills)


@fill_claim("legging-takes-only-the-pbbo", "1080.07(a)(iv)", bites=an_order_trades, readings=("legging",))
def legging_takes_only_the_pbbo(book: list[Order], component: Component, result: Taken) -> bool:
    """A leg trades only with non-contingent interest at its price, and in full unless that interest runs out."""
    fills = list(zip(book, result.fills, strict=True))
    return (
        all(0 <= fill <= (order.size if is_contra(order, component) else 0) for order, fill in fills)
        and sum(result.fills) <= component.size
        and (sum(result.fills) == component.size or all(fill == o.size for o, fill in fills if is_contra(o, component)))
    )


@fill_claim("legging-keeps-leg-priority", "1014(g)(vii)", bites=an_order_trades, readings=("legging",))
def legging_keeps_leg_priority(book: list[Order], component: Component, result: Taken) -> bool:
    """In a leg, nobody trades with a Complex Order until those ahead, customers first, are filled."""
    return all(
        late_fill == 0 or early_fill == early.size or not is_contra(early, component) or share_pro_rata(early, late)
        for (early, early_fill), (late, late_fill) in combinations(zip(book, result.fills, strict=True), 2)
    )


@fill_claim("legging-is-reported-as-filled", "1014(g)(vii)", bites=an_order_trades, readings=("legging",))
def legging_is_reported_as_filled(book: list[Order], component: Component, result: Taken) -> bool:
    """Each order that loses contracts in a leg is reported as trading just those with the Complex Order, on its own
    side and at its own price. No other trade is reported."""
    return [(each.buy, each.sell, each.size, each.price, each.rule, each.series) for each in result.trades] == [
        (
            order.id if order.side is Side.BUY else component.taker,
            order.id if order.side is Side.SELL else component.taker,
            fill,
            order.price,
            component.rule,
            component.series,
        )
        for order, fill in zip(book, result.fills, strict=True)
        if fill != 0
    ]
