"""An order as it is sent, as the venue holds it, and as the other side meets it."""

from dataclasses import dataclass
from enum import Enum

from ruleproof.model.events import Event
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.rules import Rules, SelfTrade


class Tif(Enum):
    DAY = "day"
    GTC = "gtc"
    IOC = "ioc"
    FOK = "fok"


@dataclass(frozen=True, kw_only=True)
class Order(Event):
    """No price means a market order. With a `stop_price` it is a stop, and with a `display_size` an iceberg."""

    id: str
    side: Side
    size: int
    price: int | None = None
    tif: Tif = Tif.DAY
    aon: bool = False
    post_only: bool = False
    stop_price: int | None = None
    display_size: int | None = None


@dataclass(frozen=True, slots=True)
class Open:
    """An order that can still trade. It loses its `stop_price` when it is triggered."""

    id: str
    side: Side
    size: int  # what is still open
    price: int | None
    tif: Tif
    aon: bool
    post_only: bool
    stop_price: int | None
    display_size: int | None
    member: str
    series: str
    displayed_size: int
    filled: int
    arrival: int  # a serial number: lower is earlier


@dataclass(frozen=True, slots=True)
class Slice:
    """What a resting order offers in one turn. Only an iceberg has turns after the first, which is lap 0."""

    id: str
    price: int
    size: int
    aon: bool
    member: str
    lap: int
    arrival: int


def display(display_size: int | None, size: int) -> int:
    return size if display_size is None else min(display_size, size)


def opened(order: Order, arrival: int) -> Open:
    return Open(
        order.id,
        order.side,
        order.size,
        order.price,
        order.tif,
        order.aon,
        order.post_only,
        order.stop_price,
        order.display_size,
        order.member,
        order.series,
        display(order.display_size, order.size),
        0,
        arrival,
    )


def accepts(order: Open, price: int) -> bool:
    """Whether its limit lets it trade at the price."""
    return order.price is None or (price <= order.price if order.side is Side.BUY else price >= order.price)


def is_immediate(order: Open) -> bool:
    return order.tif in (Tif.IOC, Tif.FOK)


def is_barred(rules: Rules, order: Open, member: str) -> bool:
    """Whether it may not trade with this member. Orders that name no member belong to no one."""
    return rules.self_trade is not SelfTrade.ALLOW and member != "" and member == order.member


def cancels_incoming(rules: Rules) -> bool:
    return rules.self_trade in (SelfTrade.CANCEL_INCOMING, SelfTrade.CANCEL_BOTH)


def cancels_resting(rules: Rules) -> bool:
    return rules.self_trade in (SelfTrade.CANCEL_RESTING, SelfTrade.CANCEL_BOTH)
