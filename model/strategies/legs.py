"""A strategy's legs, and the best prices in each."""

from dataclasses import dataclass

from ruleproof.model.orders import Capacity, Order, Side, cost, is_displayed, opposite

FEWEST_LEGS = 2
MOST_LEGS = 6


@dataclass(frozen=True, slots=True)
class Best:
    """A leg's best bid or best offer. A price of 0 means that there is none."""

    price: int
    size: int
    customer: bool


@dataclass(frozen=True, slots=True)
class LegMarket:
    """A leg as the strategy's buyer trades it, with its PBBO. Stock has its NBBO, of no size."""

    side: Side
    ratio: int
    stock: bool
    bid: Best
    ask: Best
    tick: int = 1  # the cents by which a price in it must better its market to pass a customer
    series: str = ""


def best(rules: object, book: list[Order], side: Side) -> Best:
    """One side of a series' PBBO. All-or-none orders and Responses are no part of it."""
    lowest = min((cost(side, order.price) for order in book if order.side is side and is_displayed(order)), default=0)
    price = cost(side, lowest)
    return Best(
        price,
        sum(order.size for order in book if stands_at(order, side, price)),
        any(order.capacity is Capacity.CUSTOMER for order in book if stands_at(order, side, price)),
    )


def stands_at(order: Order, side: Side, price: int) -> bool:
    return order.side is side and is_displayed(order) and order.price == price


def has_market(leg: LegMarket) -> bool:
    return 0 < leg.bid.price < leg.ask.price


def side_in_leg(leg: LegMarket, side: Side) -> Side:
    """What a party on `side` of the strategy does in the leg."""
    return leg.side if side is Side.BUY else opposite(leg.side)


def behind(leg: LegMarket, side: Side) -> Best:
    """The leg's part in `side` of the cPBBO."""
    return leg.bid if side_in_leg(leg, side) is Side.BUY else leg.ask


def edge(leg: LegMarket, side: Side) -> int:
    """What the leg adds to `side` of the cPBBO."""
    bid, ask = leg.ratio * leg.bid.price, leg.ratio * leg.ask.price
    if side is Side.BUY:
        return bid if leg.side is Side.BUY else -ask
    return ask if leg.side is Side.BUY else -bid


def room(leg: LegMarket) -> int:
    """How far the net price moves as the leg goes from one side of its market to the other."""
    return edge(leg, Side.SELL) - edge(leg, Side.BUY)


def whole_step(leg: LegMarket) -> int:
    """How far the net price moves when every contract of the leg moves by its tick."""
    return leg.ratio * leg.tick


def in_stock(legs: list[LegMarket], cents: list[int]) -> int:
    return sum(each if leg.stock else 0 for leg, each in zip(legs, cents, strict=True))


def in_options(legs: list[LegMarket], cents: list[int]) -> int:
    return sum(0 if leg.stock else each for leg, each in zip(legs, cents, strict=True))
