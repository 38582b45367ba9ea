"""Words that every options mechanism has. They are built on `orders`, which each mechanism defines."""

from dataclasses import dataclass
from typing import Annotated

from ruleproof.invariants.options import MAKERS, is_customer
from ruleproof.invariants.vocabulary.words import Count, Field, Kind, PriceOrNone, Size, by_name
from ruleproof.model import orders as model


@dataclass(frozen=True, slots=True)
class Entry:
    """An order, quote or response, and what it got. Users' invariants read these fields, so none may change."""

    buys: bool
    size: int
    price: int
    at_market: bool
    customer: bool
    market_maker: bool
    all_or_none: bool
    response: bool
    traded: int
    trade_price: int
    capacity: str
    side: str
    traded_in_all: int
    displayed: bool

    @property
    def aon(self) -> bool:
        return self.all_or_none

    @property
    def limit(self) -> int | None:
        return None if self.at_market else self.price


Entries = Annotated[list[Entry], Kind.ORDERS]


_CAPACITIES = tuple((each, each.value) for each in model.Capacity)

FIELDS = by_name(
    Field(
        "capacity", "capacity", Kind.TEXT, "Whose account it is for.", choices=tuple(text for _, text in _CAPACITIES)
    ),
    Field("side", "side", Kind.TEXT, "Whether it buys or sells.", choices=("buy", "sell")),
    Field("price", "limit", Kind.PRICE, "Its limit. A market order has none.", may_be_missing=True),
    Field("size", "size", Kind.SIZE, "Its open size when the auction ends."),
    Field("aon", "aon", Kind.FLAG, "It is all-or-none."),
    Field("response", "response", Kind.FLAG, "It is a response or a sweep."),
    Field("traded", "traded_in_all", Kind.SIZE, "All that it trades when the auction ends."),
)


def with_allocated(meaning: str) -> dict[str, Field]:
    """The fields, where orders go on trading after the allocation."""
    return FIELDS | by_name(Field("allocated", "traded", Kind.SIZE, meaning))


def entry(order: model.Order, traded: int, trade_price: int, at_market: bool = False, besides: int = 0) -> Entry:
    return Entry(
        buys=order.side is model.Side.BUY,
        size=order.size,
        price=order.price,
        at_market=at_market,
        customer=is_customer(order),
        market_maker=order.capacity in MAKERS,
        all_or_none=order.aon,
        response=order.kind is model.Kind.RESPONSE,
        traded=traded,
        trade_price=trade_price if traded > 0 else 0,
        capacity=next((text for each, text in _CAPACITIES if order.capacity is each), ""),
        side="buy" if order.side is model.Side.BUY else "sell",
        traded_in_all=traded + besides,
        displayed=not (order.kind is model.Kind.RESPONSE or order.aon or at_market),
    )


def orders_present(orders: Entries) -> Count:
    """How many entries `orders` has."""
    return len(orders)


def orders_traded(orders: Entries) -> Count:
    """How many of `orders` trade."""
    return sum(1 for order in orders if order.traded > 0)


def customer_traded(orders: Entries) -> Size:
    """What public customers among them trade."""
    return sum(order.traded for order in orders if order.customer)


def market_maker_traded(orders: Entries) -> Size:
    """What Phlx market makers among them trade, the specialist included."""
    return sum(order.traded for order in orders if order.market_maker)


def others_traded(orders: Entries) -> Size:
    """What the rest of them trade: professionals, broker-dealers, firms and away market makers."""
    return sum(order.traded for order in orders if not order.customer and not order.market_maker)


def aon_traded(orders: Entries) -> Size:
    """What all-or-none orders among them trade."""
    return sum(order.traded for order in orders if order.all_or_none)


def response_traded(orders: Entries) -> Size:
    """What responses and sweeps among them trade."""
    return sum(order.traded for order in orders if order.response)


def best_bid(orders: Entries) -> PriceOrNone:
    """The book's highest limit to buy, before any trade. Responses and all-or-none orders do not count."""
    return max((order.price for order in orders if order.buys and order.displayed), default=None)


def best_offer(orders: Entries) -> PriceOrNone:
    """The book's lowest limit to sell, counted in the same way."""
    return min((order.price for order in orders if not order.buys and order.displayed), default=None)


def customer_bid(orders: Entries) -> PriceOrNone:
    """As `best_bid`, among public customers."""
    return max((order.price for order in orders if order.buys and order.customer and order.displayed), default=None)


def customer_offer(orders: Entries) -> PriceOrNone:
    """As `best_offer`, among public customers."""
    return min((order.price for order in orders if not order.buys and order.customer and order.displayed), default=None)


TRADED = (
    orders_traded,
    customer_traded,
    market_maker_traded,
    others_traded,
    aon_traded,
    response_traded,
)
PRESENT = (orders_present, best_bid, best_offer, customer_bid, customer_offer)
