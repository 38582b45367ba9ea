"""Plays events on PSX, for any number of securities."""

import copy
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

from ruleproof.model.events import Cancel, EquityOrder, Event, Replace, Security
from ruleproof.model.orders import Side
from ruleproof.model.psx.entry import amend, objection, post, replenish
from ruleproof.model.psx.execution import execute
from ruleproof.model.psx.ladder import Ladder, WholeLadder
from ruleproof.model.psx.parts import Parts, reduced, size_of
from ruleproof.model.psx.rules import ORDER_HANDLING, Rules
from ruleproof.model.reports import Cancelled, LegTrade, Rejected, Report, Trade
from ruleproof.model.sessions import BadEvent, traded

EVENTS: tuple[type[Event], ...] = (EquityOrder, Cancel, Replace, Security)


@dataclass(frozen=True, slots=True)
class RestingOrder:
    """An order on the book, with its parts taken together."""

    series: str
    id: str
    side: Side
    size: int
    price: int
    displayed_size: int
    min_qty: int
    sets_price: bool


class PsxSession:
    def __init__(self, rules: Rules, ladder: type[Ladder] = WholeLadder) -> None:
        self._rules, self._ladder = rules, ladder
        self._now = 0
        self._arrivals = 0
        self._books: dict[str, tuple[Ladder, Ladder]] = {}  # by security: the bids, and the offers
        self._open: dict[str, tuple[EquityOrder, Ladder, int]] = {}  # by id: the order as entered, its side, its price
        self._filled: dict[str, int] = {}  # for those open orders that have traded
        self._imposed: int | None = None  # what the incoming order trades, when that is not for the rule to say

    def play(self, event: Event) -> list[Report]:
        if (time := event.time) < self._now:
            raise BadEvent("time", "it is earlier than the event before")
        self._now = time
        if type(event) is EquityOrder:
            if event.id in self._open:
                raise BadEvent("id", f"the id {event.id!r} is already in use")
            return self._enter(event, 0)
        if type(event) is Cancel or type(event) is Replace:
            held = self._open.get(event.id)
            if held is None or (event.series and event.series != held[0].series):
                return [Rejected(event.id, ORDER_HANDLING, "no open order has this id")]
            if type(event) is Replace:
                return self._replace(event, *held)
            self._forget(event.id)
            return [Cancelled(event.id, held[1].remove(event.id, held[2]), ORDER_HANDLING)]
        if type(event) is not Security:
            raise BadEvent("event", "this rulebook has no such event")
        if any(ladder.is_reached_by(None) for ladder in self._books.get(event.series, ())):
            raise BadEvent("algorithm", "a security's algorithm can change only while its book is empty")
        self._list(event.series, replace(self._rules, algorithm=event.algorithm))
        return []

    def finish(self) -> list[Report]:
        return []

    def book(self) -> list[RestingOrder]:
        """Each order stands where its first part does."""
        firsts: dict[str, RestingOrder] = {}
        for series, sides in self._books.items():
            for ladder in sides:
                for part in (part for part in ladder if part.id not in firsts):
                    parts = ladder.parts_of(part.id, part.price)
                    size, shown = size_of(parts.shown) + size_of(parts.hidden), size_of(parts.shown)
                    firsts[part.id] = RestingOrder(
                        series, part.id, part.side, size, part.price, shown, part.min_qty, part.sets_price
                    )
        return list(firsts.values())

    def ids(self) -> set[str]:
        return set(self._open)

    def next_timer(self) -> None:
        return None

    def awaited(self) -> set[str]:
        return set()

    def hasten(self, names: Collection[str], time: int) -> None:
        """PSX has no timers."""

    def copy(self) -> Self:
        twin = copy.copy(self)
        twins = {ladder: ladder.copy() for sides in self._books.values() for ladder in sides}
        twin._books = {series: (twins[bids], twins[offers]) for series, (bids, offers) in self._books.items()}
        twin._open = {name: (order, twins[ladder], price) for name, (order, ladder, price) in self._open.items()}
        twin._filled = dict(self._filled)
        return twin

    def follow(self, event: Event, trades: Sequence[Trade]) -> bool:
        sizes, arrivals = traded(trades), self._arrivals
        taker = event.id if isinstance(event, EquityOrder | Replace) else ""
        self._imposed = sizes[taker]
        try:
            self.play(event)
        finally:
            self._imposed = None
        for name, size in sizes.items():
            if name in self._open and (name != taker or self._arrivals == arrivals):
                self._take(name, size)
        return True

    def _take(self, name: str, size: int) -> None:
        """Shares come out of a resting order's display first."""
        _, ladder, price = self._open[name]
        parts = ladder.parts_of(name, price)
        self._filled[name] = self._filled.get(name, 0) + size
        for part in (part for part in (parts.shown, parts.hidden) if part is not None):
            if part.sets_price:
                ladder.oust(part.arrival)
            ladder.put(reduced(ladder.rules, part, min(size, part.size), False))
            size -= min(size, part.size)
        self._tidy(name, ladder, ladder.parts_of(name, price))

    def _list(self, series: str, rules: Rules) -> tuple[Ladder, Ladder]:
        self._books[series] = self._ladder(rules, Side.BUY), self._ladder(rules, Side.SELL)
        return self._books[series]

    def _forget(self, name: str) -> None:
        del self._open[name]
        self._filled.pop(name, None)

    def _enter(self, order: EquityOrder, filled: int) -> list[Report]:
        bids, offers = self._books.get(order.series) or self._list(order.series, self._rules)
        own, other = (bids, offers) if order.side is Side.BUY else (offers, bids)
        refusal = objection(own.rules, order)
        if refusal is not None:
            return [Rejected(order.id, refusal.rule, refusal.reason)]
        reports: list[Report] = []
        left = order.size
        if self._imposed is not None:
            left -= self._imposed
        elif other.is_reached_by(order.price):
            left -= self._trade(order, other, reports)
        if left <= 0:
            return reports
        self._arrivals += 1
        parts = post(own.rules, order, left, self._arrivals, own.rivals(order.price))
        if not parts:
            return [*reports, Cancelled(order.id, left, ORDER_HANDLING)]
        for part in parts:
            own.put(part)
        self._open[order.id] = order, own, part.price
        if filled or left < order.size:
            self._filled[order.id] = filled + order.size - left
        return reports

    def _trade(self, order: EquityOrder, other: Ladder, reports: list[Report]) -> int:
        """Add the trades to the reports, and say how many shares they come to."""
        queue = other.queue(order.size, order.price)
        done = execute(other.rules, order, queue)
        prices: dict[str, int] = {}
        for before, fill, rule, part in zip(queue, done.fills, done.paragraphs, done.after, strict=True):
            if fill or before.sets_price:
                other.put(part)
            if fill:
                buy, sell = (order.id, part.id) if order.side is Side.BUY else (part.id, order.id)
                terms = buy, sell, fill, part.price, rule
                reports.append(LegTrade(*terms, order.series) if order.series else Trade(*terms))
                self._filled[part.id] = self._filled.get(part.id, 0) + fill
                prices[part.id] = part.price
        for name, price in prices.items():
            self._tidy(name, other, other.parts_of(name, price))
        return sum(done.fills)

    def _tidy(self, name: str, ladder: Ladder, parts: Parts) -> None:
        """After an order has lost shares: forget it if it is gone, and replenish it if it has a reserve."""
        if parts.shown is None and parts.hidden is None:
            self._forget(name)
        elif parts.hidden is not None and (display_size := self._open[name][0].display_size) is not None:
            self._arrivals += 1
            topped_up = replenish(ladder.rules, size_of(parts.shown), parts.hidden, display_size, self._arrivals)
            if topped_up is not None:
                ladder.requeue(topped_up.front)
                ladder.put(topped_up.reserve)

    def _replace(self, request: Replace, order: EquityOrder, ladder: Ladder, price: int) -> list[Report]:
        filled, before = self._filled.get(order.id, 0), ladder.parts_of(order.id, price)
        change = amend(ladder.rules, order, filled, before, request)
        if change.again is not None:
            refusal = objection(ladder.rules, change.again)
            if refusal is not None:
                return [Rejected(order.id, refusal.rule, refusal.reason)]
            ladder.remove(order.id, price)
            self._forget(order.id)
            return self._enter(change.again, filled)
        kept = [part for part in (change.parts.shown, change.parts.hidden) if part is not None]
        for part in kept:
            ladder.put(part)
        if any(part.size for part in kept):
            return []
        self._forget(order.id)
        return [Cancelled(order.id, size_of(before.shown) + size_of(before.hidden), ORDER_HANDLING)]


def fast_psx_session(rules: Rules) -> PsxSession:
    return PsxSession(rules, Ladder)
