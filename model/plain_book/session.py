"""Plays events on any number of symbols: it checks each event, and hands it to the book of its symbol."""

import copy
from collections.abc import Collection, Sequence
from typing import Any, Self

from ruleproof.model.events import Cancel, Event, Halt, Replace, Resume
from ruleproof.model.plain_book.book import Book
from ruleproof.model.plain_book.lifetime import admit, amend
from ruleproof.model.plain_book.orders import Open, Order, opened
from ruleproof.model.plain_book.rules import CHANGES, Rules
from ruleproof.model.reports import Cancelled, Rejected, Report, Trade, in_series
from ruleproof.model.sessions import BadEvent

EVENTS: tuple[type[Event], ...] = (Order, Cancel, Replace, Halt, Resume)


class PlainSession:
    """Shows each step the whole of the other side. Claims are searched and replayed on this one."""

    _is_whole = True

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._now = 0
        self._books: dict[str, Book] = {}
        self._orders: dict[str, Open] = {}
        self._is_halted = False  # for symbols that are yet to be named

    def play(self, event: Event) -> list[Report]:
        if event.time < self._now:
            raise BadEvent("time", "it is earlier than the event before")
        if isinstance(event, Order) and event.id in self._orders:
            raise BadEvent("id", f"the id {event.id!r} is already in use")
        self._now = event.time
        reports: list[Report] = []
        if isinstance(event, Order):
            book = self._book(event.series)
            done = admit(self._rules, event, book.next_arrival())
            if done.order is None:
                return [done.rejected] if done.rejected else []
            return _in(event.series, book.with_stops(book.enter(done.order)))
        if isinstance(event, Cancel | Replace):
            order = self._named(event)
            if order is None:
                return [Rejected(event.id, CHANGES, "no open order has this id")]
            book = self._books[order.series]
            reports = book.change(order, event) if isinstance(event, Replace) else [book.cancel(order)]
            return _in(order.series, book.with_stops(reports))
        if not isinstance(event, Halt | Resume):
            raise BadEvent("event", "this rulebook has no such event")
        for series, book in self._affected(event).items():
            if isinstance(event, Halt):
                book.is_halted = True
            elif book.is_halted:
                reports += _in(series, book.with_stops(book.resume()))
        return reports

    def finish(self) -> list[Report]:
        return []

    def book(self) -> list[Any]:
        """A stop is not on the book until it is triggered, nor is a market order that waits for a call."""
        sides = (side for book in self._books.values() for side in (book.bids, book.offers))
        return [order for side in sides for order in side if order.price is not None]

    def ids(self) -> set[str]:
        return set(self._orders)

    def next_timer(self) -> None:
        return None

    def awaited(self) -> set[str]:
        return set()

    def hasten(self, names: Collection[str], time: int) -> None:
        """There are no timers."""

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._orders = dict(self._orders)
        twin._books = {series: book.copy(twin._orders) for series, book in self._books.items()}
        return twin

    def follow(self, event: Event, trades: Sequence[Trade]) -> bool:
        """What the rule cancels is cancelled, unless it is a resting order that is said to trade."""
        twin, name = self.copy(), getattr(event, "id", "")
        reports, held, entering = twin.play(event), self._orders.get(name), None
        if any(isinstance(each, Rejected) for each in reports):
            entering = opened(event, 0) if isinstance(event, Order) and trades else None
        elif isinstance(event, Order):
            entering = opened(event, self._book(event.series).next_arrival())
        elif isinstance(event, Replace) and held is not None:
            book = self._books[held.series]
            new = amend(self._rules, held, event, book.next_arrival())
            if new is None or new.arrival == held.arrival:
                book.change(held, event)
            else:
                book.cancel(held)
                entering = new
        self._now, self._is_halted = twin._now, twin._is_halted
        parties = {party for each in trades for party in (each.buy, each.sell)}
        homes = {order.id: order.series for order in (*map(self._orders.get, parties), entering) if order is not None}
        for series, book in twin._books.items():
            own = [each for each in trades if series == homes.get(each.buy, homes.get(each.sell))]
            self._book(series).follow(entering if homes.get(name) == series else None, own, book.is_halted)
        for each in reports:
            order = self._orders.get(each.id) if isinstance(each, Cancelled) else None
            if order is not None and (order.id == name or order.id not in parties):
                self._books[order.series].cancel(order)
        return True

    def _named(self, request: Cancel | Replace) -> Open | None:
        order = self._orders.get(request.id)
        return order if order is not None and request.series in ("", order.series) else None

    def _book(self, series: str) -> Book:
        if series not in self._books:
            self._books[series] = Book(self._rules, series, self._orders, self._is_halted, self._is_whole)
        return self._books[series]

    def _affected(self, event: Halt | Resume) -> dict[str, Book]:
        """One that names no symbol is for all."""
        if event.series:
            return {event.series: self._book(event.series)}
        self._is_halted = isinstance(event, Halt)
        return self._books


class FastPlainSession(PlainSession):
    """Shows each step only what it can touch. Tests hold it to the reports and the book of the other session."""

    _is_whole = False


def _in(series: str, reports: list[Report]) -> list[Report]:
    return [in_series(each, series) if isinstance(each, Trade) else each for each in reports] if series else reports
