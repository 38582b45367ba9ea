"""What the exchange remembers about one series between events."""

from dataclasses import dataclass

from ruleproof.model.book import Quotation
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Broadcast, Cancelled, Explanation, Rejected, Trade


@dataclass(frozen=True, slots=True)
class Conditions:
    open: bool = True
    halted: bool = False
    closes_at: int | None = None
    increment: int = 1
    mini: bool = False
    other_auction: bool = False  # PIXL or any other, in this series


@dataclass(frozen=True, slots=True)
class Auction:
    """The pair, once accepted. `side` and `limit` are the Agency Order's."""

    agency_id: str
    solicited_id: str
    side: Side
    size: int
    limit: int
    stop_price: int
    ends_at: int
    short: bool = False  # bears only on a strategy with a stock leg


@dataclass(frozen=True, slots=True)
class State:
    now: int
    conditions: Conditions
    away: Quotation
    book: list[Order]  # with the running auction's Responses in their places, unseen
    auction: Auction | None
    arrivals: int


@dataclass(frozen=True, slots=True)
class Step:
    """The state after one event, and what the exchange reported."""

    state: State
    explanations: list[Explanation]
    trades: list[Trade]
    cancelled: list[Cancelled]
    rejected: list[Rejected]
    broadcasts: list[Broadcast]


def start_of_day() -> State:
    return State(0, Conditions(), Quotation(None, None), [], None, 0)


def with_book(state: State, book: list[Order], arrivals: int) -> State:
    """As `replace` would give it, in a third of the time."""
    return State(state.now, state.conditions, state.away, book, state.auction, arrivals)


def quietly(state: State) -> Step:
    return Step(state, [], [], [], [], [])


def is_trading(state: State) -> bool:
    conditions = state.conditions
    closed = conditions.closes_at is not None and state.now >= conditions.closes_at
    return conditions.open and not conditions.halted and not closed
