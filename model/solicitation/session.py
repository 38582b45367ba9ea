"""Plays events on one series under Rule 1081."""

import copy
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Self

from ruleproof.model.book import after_fills
from ruleproof.model.events import Enter, Event, Replace, Solicit, Tick
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.reports import Report, Trade
from ruleproof.model.sessions import BadEvent, check_ids, given_back, untraded
from ruleproof.model.solicitation.entry import as_order, find, replacement
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step, start_of_day
from ruleproof.model.solicitation.transitions import AnyEvent, step


class StateKeeper:
    """Holds the state between events, for a series or for a strategy."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._state = start_of_day()

    def book(self) -> list[Order]:
        resting = [order for order in self._state.book if order.kind is not Kind.RESPONSE]
        return sorted(resting, key=lambda order: order.side is Side.SELL)

    def next_timer(self) -> int | None:
        auction = self._state.auction
        return None if auction is None else auction.ends_at

    def ids(self) -> set[str]:
        return self.awaited() | {order.id for order in self._state.book}

    def awaited(self) -> set[str]:
        auction = self._state.auction
        return set() if auction is None else {auction.agency_id, auction.solicited_id}

    def hasten(self, names: Collection[str], time: int) -> None:
        auction = self._state.auction
        if auction is not None and not self.awaited().isdisjoint(names):
            self._state = replace(self._state, auction=replace(auction, ends_at=time))

    def give_back(self, earlier: Self, event: Event, sizes: Mapping[str, int]) -> None:
        """Undo so much of what each order has traded since `earlier`, which is a copy from before the event."""
        self._state = corrected(self._state, earlier._state, event, sizes)

    def _keep(self, done: Step) -> list[Report]:
        self._state = done.state
        return [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]


class SolicitationSession(StateKeeper):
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

    @property
    def state(self) -> State:
        return self._state

    def copy(self) -> Self:
        return copy.copy(self)

    def follow(self, event: Event, trades: Sequence[Trade]) -> bool:
        earlier = self.copy()
        self.give_back(earlier, event, untraded(self.play(event), trades))
        return True

    def fill(self, fills: list[int]) -> None:
        """Take off the book what a Complex Order has traded with each entry."""
        self._state = replace(self._state, book=after_fills(self._state.book, fills))

    def _step(self, event: AnyEvent) -> list[Report]:
        return self._keep(step(self._rules, self._state, event))


def corrected(state: State, earlier: State, event: Event, sizes: Mapping[str, int]) -> State:
    """The state with sizes given back to the orders that the event found on the book, or brought to it."""
    known = list(earlier.book)
    if isinstance(event, Enter) and event.price is not None:
        known.append(as_order(earlier, event, 0))
    elif isinstance(event, Replace) and (old := find(earlier, event.id)) is not None:
        known.append(as_order(earlier, replacement(old, event), old.filled))
    return replace(state, book=given_back(state.book, known, sizes))
