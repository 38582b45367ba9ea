"""Plays events on one series under Rule 1081."""

from dataclasses import replace

from ruleproof.model.book import after_fills
from ruleproof.model.events import Enter, Event, Solicit, Tick
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.reports import Report
from ruleproof.model.sessions import BadEvent, check_ids
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, start_of_day
from ruleproof.model.solicitation.transitions import AnyEvent, step


class SolicitationSession:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._state = start_of_day()

    def play(self, event: Event) -> list[Report]:
        if not isinstance(event, AnyEvent):
            raise BadEvent("event", "this rulebook has no such event")
        if event.time < self._state.now:
            raise BadEvent("time", "it is earlier than the event before")
        tick = Tick(time=event.time)
        reports = self._step(tick)
        if isinstance(event, Enter | Solicit):
            check_ids(event, self.ids())
        return reports + self._step(event) + self._step(tick)

    def finish(self) -> list[Report]:
        due = self.next_timer()
        return [] if due is None else self._step(Tick(time=due))

    def book(self) -> list[Order]:
        resting = [order for order in self._state.book if order.kind is not Kind.RESPONSE]
        return sorted(resting, key=lambda order: order.side is Side.SELL)

    @property
    def state(self) -> State:
        return self._state

    def next_timer(self) -> int | None:
        auction = self._state.auction
        return None if auction is None else auction.ends_at

    def ids(self) -> set[str]:
        auction = self._state.auction
        pair = set() if auction is None else {auction.agency_id, auction.solicited_id}
        return pair | {order.id for order in self._state.book}

    def fill(self, fills: list[int]) -> None:
        """Take off the book what a Complex Order has traded with each entry."""
        self._state = replace(self._state, book=after_fills(self._state.book, fills))

    def _step(self, event: AnyEvent) -> list[Report]:
        done = step(self._rules, self._state, event)
        self._state = done.state
        return [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]
