"""What a scenario can tell an engine."""

from dataclasses import dataclass
from enum import Enum

from ruleproof.model.orders import Capacity, Kind, Side


class TimeInForce(Enum):
    DAY = "day"
    GTC = "gtc"
    IOC = "ioc"
    OPENING = "opening"


class OrderType(Enum):
    LIMIT = "limit"
    STOP = "stop"
    STOP_LIMIT = "stop_limit"


class Algorithm(Enum):
    PRICE_TIME = "price_time"
    PRO_RATA = "pro_rata"
    PRICE_SETTER = "price_setter"  # pro rata, with the variation for Price-Setting Orders


@dataclass(frozen=True, kw_only=True)
class Event:
    time: int = 0
    member: str = ""
    series: str = ""  # the leg or security whose book it goes to; empty for a strategy itself, or the only book


@dataclass(frozen=True, kw_only=True)
class Tick(Event):
    """Time passes."""


@dataclass(frozen=True, kw_only=True)
class Away(Event):
    """The other markets' best bid and offer. None means that there is none."""

    bid: int | None = None
    ask: int | None = None


@dataclass(frozen=True, kw_only=True)
class Market(Event):
    """A change in the series' trading conditions. None leaves a condition as it is."""

    open: bool | None = None
    closes_at: int | None = None
    increment: int | None = None
    mini: bool | None = None
    other_auction: bool | None = None
    price_test: bool | None = None  # Rule 201 of Regulation SHO, for a stock leg


@dataclass(frozen=True, kw_only=True)
class Enter(Event):
    """A new order, quote or Response. No price means a market order."""

    kind: Kind = Kind.ORDER
    id: str
    side: Side
    size: int
    price: int | None = None
    capacity: Capacity
    aon: bool = False
    tif: TimeInForce = TimeInForce.DAY
    sweep: bool = False  # a market maker's Response, sent as a one-sided quotation
    dna: bool = False  # do not auction
    short: bool = False  # its sale of stock is marked short, and not short exempt


@dataclass(frozen=True, kw_only=True)
class Solicit(Event):
    """An Agency Order and, in the `contra_` fields, the Solicited Order whose price is the stop price."""

    id: str
    side: Side
    size: int
    price: int | None = None
    capacity: Capacity
    aon: bool = True
    tif: TimeInForce = TimeInForce.DAY
    order_type: OrderType = OrderType.LIMIT
    contra_id: str
    contra_size: int
    contra_price: int | None = None
    contra_capacity: Capacity
    contra_aon: bool = True
    contra_tif: TimeInForce = TimeInForce.DAY
    contra_order_type: OrderType = OrderType.LIMIT
    notice: bool = True  # the customer has had the written notification of 1081(i)(H)
    short: bool = False  # whichever of the two sells stock is marked short, and not short exempt


@dataclass(frozen=True, kw_only=True)
class Cancel(Event):
    id: str


@dataclass(frozen=True, kw_only=True)
class Replace(Event):
    """New terms for an order. `size` is its new total, fills included. None keeps a term."""

    id: str
    size: int | None = None
    price: int | None = None


@dataclass(frozen=True, kw_only=True)
class Halt(Event):
    """Trading in the series stops."""


@dataclass(frozen=True, kw_only=True)
class Resume(Event):
    """The halt is over."""


@dataclass(frozen=True, kw_only=True)
class Leg(Event):
    """One leg of the strategy, as its buyer trades it. A ratio counts contracts, or hundreds of shares."""

    side: Side
    ratio: int = 1
    stock: bool = False


@dataclass(frozen=True, kw_only=True)
class EquityOrder(Event):
    """A new order for shares. No price means a market order. With a `display_size` it is a Reserve Order."""

    id: str
    side: Side
    size: int
    price: int | None = None
    tif: TimeInForce = TimeInForce.DAY
    displayed: bool = True  # A Minimum Quantity Order never is.
    display_size: int | None = None
    min_qty: int | None = None


@dataclass(frozen=True, kw_only=True)
class Security(Event):
    """The exchange chooses the algorithm for the security that `series` names."""

    algorithm: Algorithm


@dataclass(frozen=True, kw_only=True)
class ReportedTrade(Event):
    """What an exchange says that it did, between the orders with these ids. No engine plays it."""

    buy: str
    sell: str
    size: int
    price: int | None = None
