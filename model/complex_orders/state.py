"""What the exchange remembers about one strategy between events."""

from dataclasses import dataclass
from enum import Enum

from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Kind, Order
from ruleproof.model.reports import Broadcast, Cancelled, Explanation, Rejected, Trade
from ruleproof.model.strategies.market import StrategyMarket


class Phase(Enum):
    SHUT = "shut"  # a leg has not opened, is halted or has closed
    DELAY = "delay"  # the legs are open, and the COOP waits for their prices to settle
    COOP = "coop"  # the COOP Timer runs
    EVALUATION = "evaluation"  # it has run out, and the opening's trades are being made
    CROSSED = "crossed"  # the opening has had its one cross, and what is left may leg
    OPEN = "open"
    COLA = "cola"  # the COLA Timer runs
    AFTER_COLA = "after_cola"  # the COLA-eligible order has had its turn, and the rest is being crossed


@dataclass(frozen=True, slots=True)
class State:
    now: int
    market: StrategyMarket
    phase: Phase
    ends_at: int  # when the phase's timer runs out, if it has one
    needs_opening: bool  # whether a COOP is owed once the legs trade
    auctioned: Order | None  # the COLA-eligible order, held apart from the book
    book: list[Order]  # with the running auction's sweeps and responses in their places, unseen
    arrivals: int
    last_auctioned: Order | None = None  # the COLA-eligible order whose turn has ended, until the strategy is open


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
    return State(0, StrategyMarket(), Phase.OPEN, 0, False, None, [], 0)


def quietly(state: State) -> Step:
    return Step(state, [], [], [], [], [])


def explaining(state: State, text: str, rule: str) -> Step:
    return Step(state, [Explanation(text, rule)], [], [], [], [])


def legs_are_trading(state: State) -> bool:
    market = state.market
    return market.open and not market.halted and (market.closes_at is None or state.now < market.closes_at)


def in_final_seconds(rules: Rules, state: State) -> bool:
    """1080.07(f)(i)(F): the close is too near for a COLA."""
    closes_at = state.market.closes_at
    return closes_at is not None and closes_at - state.now <= rules.closing_ms


def has_timer(state: State) -> bool:
    return state.phase in (Phase.DELAY, Phase.COOP, Phase.COLA)


def visible(state: State) -> list[Order]:
    """1080.07(d)(ii)(B)(3), (e)(iv): participants see orders, and neither sweeps nor responses."""
    return [order for order in state.book if order.kind is not Kind.RESPONSE]
