"""Orders, who sent them, and how they rank."""

from dataclasses import dataclass, replace
from enum import Enum


class Side(Enum):
    BUY = "buy"
    SELL = "sell"


class Capacity(Enum):
    """Whose account an order is for. A market maker or specialist is one assigned in the series."""

    CUSTOMER = "customer"
    PROFESSIONAL = "professional"
    BROKER_DEALER = "broker_dealer"
    FIRM = "firm"
    AWAY_MARKET_MAKER = "away_market_maker"
    MARKET_MAKER = "market_maker"
    SPECIALIST = "specialist"


class Kind(Enum):
    ORDER = "order"
    QUOTE = "quote"
    RESPONSE = "response"


@dataclass(frozen=True, slots=True)
class Order:
    """Interest that the exchange holds: an order, one side of a quote, or a Response."""

    id: str
    side: Side
    size: int  # what is still open
    price: int
    capacity: Capacity
    kind: Kind
    aon: bool
    expires: bool  # with the running auction
    arrival: int  # a serial number: lower is earlier
    filled: int
    sweep: bool = False  # These marks bear only on Complex Orders.
    short: bool = False
    dna: bool = False
    member: str = ""


# Tiers at one price, first to last.
PUBLIC_CUSTOMERS = 0
MARKET_MAKERS = 1
OTHERS = 2
PROFESSIONAL_ALL_OR_NONE = 3


def opposite(side: Side) -> Side:
    return Side.SELL if side is Side.BUY else Side.BUY


def cost(side: Side, price: int) -> int:
    """A price on `side`, signed so that lower is better for whoever trades against it."""
    return price if side is Side.SELL else -price


def is_market_maker(capacity: Capacity) -> bool:
    return capacity in (Capacity.MARKET_MAKER, Capacity.SPECIALIST)


def is_displayed(order: Order) -> bool:
    """Whether the order counts toward the PBBO. All-or-none orders and Responses do not."""
    return order.kind is not Kind.RESPONSE and not order.aon


def tier(order: Order) -> int:
    """1081(ii)(E)(1), 1014(g)(vii), 1000(b)(14): a professional ranks as a broker-dealer."""
    if order.capacity is Capacity.CUSTOMER:
        return PUBLIC_CUSTOMERS
    if order.aon:
        return PROFESSIONAL_ALL_OR_NONE
    return MARKET_MAKERS if is_market_maker(order.capacity) else OTHERS


def ranks_ahead(first: Order, second: Order) -> bool:
    """Of two orders on one side, the better price leads, then the earlier tier, then the earlier arrival."""
    if first.price != second.price:
        return cost(first.side, first.price) < cost(second.side, second.price)
    if tier(first) != tier(second):
        return tier(first) < tier(second)
    return first.arrival < second.arrival


def mirrored(order: Order) -> Order:
    """The order as it looks with buying and selling exchanged, so that a rule is written for one side."""
    return replace(order, side=opposite(order.side), price=-order.price)
