"""Plays events on one strategy and its legs under Rule 1081."""

from collections.abc import Collection, Mapping
from typing import Self

from ruleproof.model.complex_solicitation.transitions import AnyEvent, step
from ruleproof.model.events import Event
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.reports import Report
from ruleproof.model.sessions import BadEvent
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.session import corrected, hastened, pair_ids
from ruleproof.model.solicitation.state import start_of_day
from ruleproof.model.strategies.market import LegsMove, StrategyMarket
from ruleproof.model.strategies.session import StrategySession


class SolicitationEngine:
    """The `ComplexEngine` of Rule 1081."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._state = start_of_day()
        self._market = StrategyMarket()

    def step(self, event: Event) -> list[Report]:
        if not isinstance(event, AnyEvent):
            raise BadEvent("series", "this event must name the series of a leg")
        done = step(self._rules, self._state, self._market, event)
        self._state = done.state
        if isinstance(event, LegsMove):
            self._market = event.market
        return [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]

    def next_timer(self) -> int | None:
        auction = self._state.auction
        return None if auction is None else auction.ends_at

    def book(self) -> list[Order]:
        resting = [order for order in self._state.book if order.kind is not Kind.RESPONSE]
        return sorted(resting, key=lambda order: order.side is Side.SELL)

    def ids(self) -> set[str]:
        return self.awaited() | {order.id for order in self._state.book}

    def awaited(self) -> set[str]:
        return pair_ids(self._state)

    def hasten(self, names: Collection[str], time: int) -> None:
        self._state = hastened(self._state, names, time)

    def give_back(self, earlier: Self, event: Event, sizes: Mapping[str, int]) -> None:
        self._state = corrected(self._state, earlier._state, event, sizes)


def complex_solicitation_session(rules: Rules) -> StrategySession:
    """The same settings govern the strategy's auctions and those in each leg."""
    return StrategySession(rules, SolicitationEngine(rules))
