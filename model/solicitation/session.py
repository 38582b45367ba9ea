"""Plays events on one series under Rule 1081."""

from ruleproof.model.events import Enter, Event, Solicit, Tick
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.reports import Report
from ruleproof.model.sessions import BadEvent
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import start_of_day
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
        self._check_ids(event)
        return reports + self._step(event) + self._step(tick)

    def finish(self) -> list[Report]:
        auction = self._state.auction
        return [] if auction is None else self._step(Tick(time=auction.ends_at))

    def book(self) -> list[Order]:
        resting = [order for order in self._state.book if order.kind is not Kind.RESPONSE]
        return sorted(resting, key=lambda order: order.side is Side.SELL)

    def _step(self, event: AnyEvent) -> list[Report]:
        done = step(self._rules, self._state, event)
        self._state = done.state
        return [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]

    def _check_ids(self, event: AnyEvent) -> None:
        if not isinstance(event, Enter | Solicit):
            return
        taken = {order.id for order in self._state.book}
        if self._state.auction is not None:
            taken |= {self._state.auction.agency_id, self._state.auction.solicited_id}
        if event.id in taken:
            raise BadEvent("id", f"the id {event.id!r} is already in use")
        if isinstance(event, Solicit) and event.contra_id in taken | {event.id}:
            raise BadEvent("contra_id", f"the id {event.contra_id!r} is already in use")
