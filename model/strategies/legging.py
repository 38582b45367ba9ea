"""A Complex Order trading with the orders and quotes that make up the cPBBO."""

from dataclasses import dataclass, replace

from ruleproof.model.allocation import allocate
from ruleproof.model.book import interest
from ruleproof.model.orders import Order, Side, opposite
from ruleproof.model.prorata import Leftovers
from ruleproof.model.reports import LegTrade, Trade
from ruleproof.model.strategies.legs import LegMarket, behind, side_in_leg, stands_at
from ruleproof.model.strategies.market import LEGS


@dataclass(frozen=True, slots=True)
class Component:
    """What the Complex Order `taker` takes from one leg's book."""

    taker: str
    series: str
    side: Side
    size: int
    price: int
    rule: str


@dataclass(frozen=True, slots=True)
class Taken:
    fills: list[int]  # for each order on the leg's book
    trades: list[LegTrade]


def legger(made: Trade) -> tuple[str, Side]:
    """The Complex Order in a trade with the legs, and its side."""
    return (made.buy, Side.BUY) if made.sell == LEGS else (made.sell, Side.SELL)


def components(rules: object, legs: list[LegMarket], made: Trade) -> list[Component]:
    """1080.07(a)(i): every leg trades at once, in ratio, each at its best price."""
    taker, side = legger(made)
    return [
        Component(taker, leg.series, side_in_leg(leg, side), made.size * leg.ratio, price, made.rule)
        for leg in legs
        for price in [behind(leg, opposite(side)).price]
    ]


def leg_trade(wanted: Component, other: str) -> LegTrade:
    buy, sell = (wanted.taker, other) if wanted.side is Side.BUY else (other, wanted.taker)
    return LegTrade(buy, sell, wanted.size, wanted.price, wanted.rule, wanted.series)


def take_from(rules: object, book: list[Order], component: Component, leftovers: Leftovers) -> Taken:
    """1014(g)(vii): what each order on a leg's book trades. Only those in the PBBO take part."""
    queue = [interest(order, stands_at(order, opposite(component.side), component.price)) for order in book]
    fills = allocate(component.size, queue, leftovers)
    shares = [(order.id, fill) for order, fill in zip(book, fills, strict=True) if fill > 0]
    return Taken(fills, [leg_trade(replace(component, size=fill), name) for name, fill in shares])
