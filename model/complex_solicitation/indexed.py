"""The engine for long runs, whose step is given only the Complex Orders that its event can touch."""

from ruleproof.model.complex_solicitation.auction import reason_to_end
from ruleproof.model.complex_solicitation.entry import may_meet
from ruleproof.model.complex_solicitation.session import SolicitationEngine
from ruleproof.model.events import Enter, Event, Tick
from ruleproof.model.orders import Kind, Order, Side, opposite
from ruleproof.model.reports import Report
from ruleproof.model.solicitation.indexed import IndexedKeeper, reaching, within_reach
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State
from ruleproof.model.strategies.market import LegsMove, implied
from ruleproof.model.strategies.session import StrategySession


class IndexedEngine(IndexedKeeper, SolicitationEngine):
    def step(self, event: Event) -> list[Report]:
        return [] if isinstance(event, Tick) and self._passes_quietly(event.time) else super().step(event)

    def _is_due(self, state: State, time: int) -> bool:
        return reason_to_end(state, self._market, time) is not None

    def _touched_by(self, event: Event) -> list[Order]:
        if not isinstance(event, LegsMove) or (cpbbo := event.market.cpbbo) is None:
            return super()._touched_by(event)
        return [order for side in Side for order in reaching(self._book, side, implied(cpbbo, opposite(side)).price)]

    def _met_by(self, entry: Enter) -> list[Order]:
        market, cpbbo = self._market, self._market.cpbbo
        if entry.kind is Kind.RESPONSE or cpbbo is None:
            return []
        return list(within_reach(self._book, entry, lambda o: not o.aon and may_meet(o, entry, market, cpbbo)))


def indexed_session(rules: Rules) -> StrategySession:
    return StrategySession(rules, IndexedEngine(rules))
