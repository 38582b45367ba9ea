"""Plays events on one strategy and its legs under Rule 1081."""

from ruleproof.model.complex_solicitation.transitions import AnyEvent, step
from ruleproof.model.events import Event
from ruleproof.model.reports import Report
from ruleproof.model.sessions import BadEvent
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.session import StateKeeper
from ruleproof.model.solicitation.state import State
from ruleproof.model.strategies.market import LegsMove, StrategyMarket
from ruleproof.model.strategies.session import StrategySession


class SolicitationEngine(StateKeeper):
    """The `ComplexEngine` of Rule 1081."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        self._market = StrategyMarket()

    def step(self, event: Event) -> list[Report]:
        if not isinstance(event, AnyEvent):
            raise BadEvent("series", "this event must name the series of a leg")
        seen = self._seen_by(event)
        done = step(self._rules, seen, self._market, event)
        if isinstance(event, LegsMove):
            self._market = event.market
        return self._keep(seen, done)

    def _seen_by(self, event: AnyEvent) -> State:
        return self._state


def complex_solicitation_session(rules: Rules) -> StrategySession:
    """The same settings govern the strategy's auctions and those in each leg."""
    return StrategySession(rules, SolicitationEngine(rules))
