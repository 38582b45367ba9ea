"""One series' limit order book: a single list, in which each side stands in priority order."""

from dataclasses import dataclass, replace

from ruleproof.model.allocation import allocate
from ruleproof.model.orders import (
    MARKET_MAKERS,
    OTHERS,
    Capacity,
    Kind,
    Order,
    Side,
    cost,
    is_displayed,
    opposite,
    ranks_ahead,
    tier,
)
from ruleproof.model.prorata import Leftovers
from ruleproof.model.queues import Interest
from ruleproof.model.reports import Trade


@dataclass(frozen=True, slots=True)
class Quotation:
    """A best bid and offer. None means that there is none."""

    bid: int | None
    ask: int | None


def reaches(order: Order, price: int) -> bool:
    """Whether the order's limit lets it trade at the price."""
    return cost(order.side, order.price) <= cost(order.side, price)


def displays_better(book: list[Order], side: Side, price: int) -> bool:
    """Whether the PBBO on `side` is strictly better than the price."""
    return any(
        order.side is side and is_displayed(order) and cost(side, order.price) < cost(side, price) for order in book
    )


def within_nbbo(book: list[Order], away: Quotation, price: int) -> bool:
    """Whether the price is at or inside the best bid and offer of Phlx and of the other markets."""
    if (away.bid is not None and price < away.bid) or (away.ask is not None and price > away.ask):
        return False
    return not displays_better(book, Side.BUY, price) and not displays_better(book, Side.SELL, price)


def customer_stands_at(book: list[Order], side: Side, price: int) -> bool:
    """Whether a public customer's non-contingent order on `side` of the book is at the price or better."""
    return any(
        order.side is side and order.capacity is Capacity.CUSTOMER and is_displayed(order) and reaches(order, price)
        for order in book
    )


def interest(order: Order, takes_part: bool) -> Interest:
    return Interest(
        cost=cost(order.side, order.price),
        tier=tier(order),
        size=order.size if takes_part else 0,
        aon=order.aon,
        pro_rata=tier(order) in (MARKET_MAKERS, OTHERS),
    )


def is_marketable_against(resting: Order, side: Side, limit: int | None) -> bool:
    return (
        resting.side is opposite(side)
        and resting.kind is not Kind.RESPONSE
        and (limit is None or reaches(resting, limit))
    )


def match(book: list[Order], incoming: Order, limit: int | None, leftovers: Leftovers) -> list[int]:
    """1014(g)(vii): what each resting order trades with an incoming one. No limit means a market order."""
    queue = [interest(order, is_marketable_against(order, incoming.side, limit)) for order in book]
    fills = allocate(incoming.size, queue, leftovers)
    if incoming.aon and sum(fills) < incoming.size:
        return [0 for _ in book]
    return fills


def trade(taker: str, side: Side, maker: str, size: int, price: int, rule: str) -> Trade:
    """A trade in which `taker` is on `side`."""
    return Trade(taker, maker, size, price, rule) if side is Side.BUY else Trade(maker, taker, size, price, rule)


def after_fill(order: Order, fill: int) -> Order:
    return order if fill == 0 else replace(order, size=order.size - fill, filled=order.filled + fill)


def after_fills(book: list[Order], fills: list[int]) -> list[Order]:
    return [after_fill(order, fill) for order, fill in zip(book, fills, strict=True) if fill < order.size]


def placed(book: list[Order], new: Order) -> list[Order]:
    """The book with a new order at its place in the queue."""
    before = [order for order in book if not (order.side is new.side and ranks_ahead(new, order))]
    behind = [order for order in book if order.side is new.side and ranks_ahead(new, order)]
    return [*before, new, *behind]
