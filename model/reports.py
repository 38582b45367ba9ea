"""What an engine says has happened. Each report carries the rule paragraph behind it."""

from dataclasses import dataclass

from ruleproof.model.events import TimeInForce
from ruleproof.model.orders import Side


@dataclass(frozen=True, slots=True)
class Trade:
    buy: str
    sell: str
    size: int
    price: int
    rule: str


@dataclass(frozen=True, slots=True)
class LegTrade(Trade):
    """A trade in one series of a strategy."""

    series: str


def in_series(trade: Trade, series: str) -> LegTrade:
    return LegTrade(trade.buy, trade.sell, trade.size, trade.price, trade.rule, series)


@dataclass(frozen=True, slots=True)
class ComplexTrade(Trade):
    """A trade between two Complex Orders, in units of the strategy at a net price, and its executions."""

    legs: tuple[LegTrade, ...]


@dataclass(frozen=True, slots=True)
class Cancelled:
    id: str
    size: int
    rule: str


@dataclass(frozen=True, slots=True)
class Refusal:
    """Why the rule does not accept something."""

    rule: str
    reason: str


@dataclass(frozen=True, slots=True)
class Rejected:
    id: str
    rule: str
    reason: str


@dataclass(frozen=True, slots=True)
class Broadcast:
    """A message to all participants. None marks a term that the message leaves out."""

    name: str
    time: int
    size: int
    price: int | None
    rule: str
    side: Side | None = None
    aon: bool | None = None
    tif: TimeInForce | None = None


@dataclass(frozen=True, slots=True)
class Explanation:
    """A decision of the engine that no other report shows, such as why an auction ended."""

    text: str
    rule: str


Report = Trade | Cancelled | Rejected | Broadcast | Explanation
