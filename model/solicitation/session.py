"""Plays events on one series under Rule 1081."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Self

from ruleproof.model.book import after_fills
from ruleproof.model.events import Enter, Event, Replace, Solicit, Tick
from ruleproof.model.orders import Order
from ruleproof.model.reports import Report, Trade
from ruleproof.model.sessions import BadEvent, given_back, untraded
from ruleproof.model.solicitation.entry import as_order, find, replacement
from ruleproof.model.solicitation.keeping import sent_out, shown, taken_id
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step, start_of_day
from ruleproof.model.solicitation.transitions import AnyEvent, step


class StateKeeper:
    """Holds the state between events, for a series or for a strategy."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._state = start_of_day()

    def __copy__(self) -> Self:
        """What `copy` would do, in a fifth of its time: an audit copies the session before every event."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    @property
    def state(self) -> State:
        return self._state

    def book(self) -> list[Order]:
        return shown(self._rules, self.state)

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
        self._restore(corrected(self.state, earlier.state, event, sizes))

    def _restore(self, state: State) -> None:
        self._state = state

    def _store(self, seen: State, after: State) -> None:
        self._state = after

    def _keep(self, seen: State, done: Step) -> list[Report]:
        """`seen` is the state that the step was given."""
        self._store(seen, done.state)
        return sent_out(self._rules, done)


class SolicitationSession(StateKeeper):
    def play(self, event: Event) -> list[Report]:
        if not isinstance(event, AnyEvent):
            raise BadEvent("event", "this rulebook has no such event")
        if event.time < self._state.now:
            raise BadEvent("time", "it is earlier than the event before")
        reports = self._tick(event.time)
        if isinstance(event, Tick):
            return reports
        seen = self._seen_by(event)
        if isinstance(event, Enter | Solicit) and (field := taken_id(self._rules, seen, event)):
            raise BadEvent(field, f"the id {getattr(event, field)!r} is already in use")
        reports = reports + self._keep(seen, step(self._rules, seen, event))
        return reports if self._state.auction is None else reports + self._tick(event.time)

    def finish(self) -> list[Report]:
        due = self.next_timer()
        return [] if due is None else self._tick(due)

    def copy(self) -> Self:
        return self.__copy__()

    def follow(self, event: Event, trades: Sequence[Trade]) -> bool:
        earlier = self.copy()
        self.give_back(earlier, event, untraded(self.play(event), trades))
        return True

    def fill(self, fills: list[int]) -> None:
        """Take off the book what a Complex Order has traded with each entry."""
        state = self.state
        self._restore(replace(state, book=after_fills(state.book, fills)))

    def _seen_by(self, event: AnyEvent) -> State:
        return self._state

    def _tick(self, time: int) -> list[Report]:
        seen = self._seen_by(tick := Tick(time=time))
        return self._keep(seen, step(self._rules, seen, tick))


def corrected(state: State, earlier: State, event: Event, sizes: Mapping[str, int]) -> State:
    """The state with sizes given back to the orders that the event found on the book, or brought to it."""
    known = list(earlier.book)
    if isinstance(event, Enter) and event.price is not None:
        known.append(as_order(earlier, event, 0))
    elif isinstance(event, Replace) and (old := find(earlier, event.id)) is not None:
        known.append(as_order(earlier, replacement(old, event), old.filled))
    return replace(state, book=given_back(state.book, known, sizes))
