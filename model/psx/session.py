"""Plays events on PSX, for any number of securities. It stores the books, and leaves each choice to `transitions`."""

import copy
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

from ruleproof.model.events import Cancel, EquityOrder, Event, Replace, Security, TimeInForce
from ruleproof.model.orders import Side
from ruleproof.model.psx.entry import objection
from ruleproof.model.psx.ladder import Ladder, WholeLadder
from ruleproof.model.psx.parts import Part, Parts, open_size, reduced, size_of
from ruleproof.model.psx.rules import ORDER_HANDLING, Rules
from ruleproof.model.psx.transitions import Held, OrderEvent, Step, View, settle, step
from ruleproof.model.reports import Cancelled, Report, Trade, in_series
from ruleproof.model.sessions import BadEvent, traded

EVENTS: tuple[type[Event], ...] = (EquityOrder, Cancel, Replace, Security)
_NOTHING = Parts(None, None)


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
    """Shows each step the whole of both sides, sorted afresh. Claims are searched and replayed on this one."""

    _ladder: type[Ladder] = WholeLadder

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._now = 0
        self._arrivals = 0
        self._books: dict[str, tuple[Ladder, Ladder]] = {}  # by security: the bids, and the offers
        self._open: dict[str, tuple[EquityOrder, Ladder, int]] = {}  # by id: the order, its side and its price

    def play(self, event: Event) -> list[Report]:
        return self._play(event, may_trade=True)

    def finish(self) -> list[Report]:
        return []

    def book(self) -> list[RestingOrder]:
        """Each order stands where its first part does."""
        firsts: dict[str, RestingOrder] = {}
        for series, sides in self._books.items():
            for ladder in sides:
                for part in (part for part in ladder if part.id not in firsts):
                    parts = ladder.parts_of(part.id, part.price)
                    size, shown = open_size(parts), size_of(parts.shown)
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
        return twin

    def follow(self, event: Event, trades: Sequence[Trade]) -> bool:
        """The event meets nobody, and then every order loses what it is said to have traded."""
        self._play(event, may_trade=False)
        entered = self._arrivals if isinstance(event, EquityOrder | Replace) else None
        for name, size in traded(trades).items():
            if name in self._open:
                self._take(self._held(name), size, entered)
        return True

    def _take(self, held: Held, size: int, entered: int | None) -> None:
        """Shares come out of a resting order's display first. An incoming one traded before it displayed any."""
        ladder = self._open[held.order.id][1]
        parts = [part for part in (held.parts.shown, held.parts.hidden) if part is not None]
        is_incoming = parts[0].arrival == entered
        for part in reversed(parts) if is_incoming else parts:
            if part.sets_price and not is_incoming:
                ladder.oust(part.arrival)
            ladder.put(left := reduced(ladder.rules, part, min(size, part.size), False))
            size -= min(size, part.size)
        self._settle(left)

    def _play(self, event: Event, may_trade: bool) -> list[Report]:
        if event.time < self._now:
            raise BadEvent("time", "it is earlier than the event before")
        self._now = event.time
        if isinstance(event, EquityOrder) and event.id in self._open:
            raise BadEvent("id", f"the id {event.id!r} is already in use")
        if isinstance(event, OrderEvent):
            return self._step(event, may_trade)
        if not isinstance(event, Security):
            raise BadEvent("event", "this rulebook has no such event")
        if any(ladder.is_reached_by(None) for ladder in self._books.get(event.series, ())):
            raise BadEvent("algorithm", "a security's algorithm can change only while its book is empty")
        self._list(event.series, replace(self._rules, algorithm=event.algorithm))
        return []

    def _list(self, series: str, rules: Rules) -> tuple[Ladder, Ladder]:
        self._books[series] = self._ladder(rules, Side.BUY), self._ladder(rules, Side.SELL)
        return self._books[series]

    def _held(self, name: str) -> Held:
        order, ladder, price = self._open[name]
        return Held(order, ladder.parts_of(name, price))

    def _step(self, event: OrderEvent, may_trade: bool) -> list[Report]:
        self._arrivals += 1
        held = self._held(event.id) if event.id in self._open else None
        order = event if isinstance(event, EquityOrder) else held.order if held else None
        if order is None:
            return _reports(step(self._rules, View(None, [], [], self._arrivals), event), "")
        bids, offers = self._books.get(order.series) or self._list(order.series, self._rules)
        own, other = (bids, offers) if order.side is Side.BUY else (offers, bids)
        queue, rivals = [], []
        if not isinstance(event, Cancel):
            size, limit = event.size or order.size, order.price if event.price is None else event.price
            queue, rivals = other.queue(size, limit) if may_trade else [], own.rivals(limit, event.id)
        done = step(own.rules, View(held, queue, rivals, self._arrivals), event)
        if done.held is not held:
            self._store(event.id, own, held.parts if held else _NOTHING, done.held)
        have_traded: dict[str, Part] = {}
        for before, after in zip(queue, done.queue, strict=True):
            if after.size != before.size:
                have_traded[after.id] = after
                other.put(after)
            elif before.sets_price:
                other.put(after)
        for part in have_traded.values():
            self._settle(part)
        return _reports(done, order.series)

    def _settle(self, part: Part) -> None:
        """Settle the order of which this part has traded."""
        self._arrivals, name = self._arrivals + 1, part.id
        order, ladder, price = self._open[name]
        parts = ladder.parts_of(name, price)
        self._store(name, ladder, parts, settle(ladder.rules, order, parts, self._arrivals))

    def _store(self, name: str, ladder: Ladder, before: Parts, after: Held | None) -> None:
        parts = after.parts if after else _NOTHING
        ladder.swap(before.shown, parts.shown)
        ladder.swap(before.hidden, parts.hidden)
        if after is None or after.order.price is None:
            self._open.pop(name, None)
        else:
            self._open[name] = after.order, ladder, after.order.price


def _reports(done: Step, series: str) -> list[Report]:
    trades = [in_series(each, series) for each in done.trades] if series else done.trades
    return [*trades, *done.cancelled, *done.rejected]


_BUY, _DAY = Side.BUY, TimeInForce.DAY  # Looking a member up in its enumeration is slow.


class FastPsxSession(PsxSession):
    """Shows each step only the prices that it can reach. It goes straight to the end of the three commonest steps: a
    day order that meets nobody, a cancel, and the settling of an order with no reserve. Tests hold it to
    the reports and the book of the other session."""

    _ladder = Ladder

    def play(self, event: Event) -> list[Report]:
        if type(event) is EquityOrder:
            name, price, sides = event.id, event.price, self._books.get(event.series)
            if sides and price and event.tif is _DAY and (time := event.time) >= self._now and name not in self._open:
                if event.side is _BUY:
                    own, other = sides
                else:
                    other, own = sides
                if not other.is_reached_by(price) and objection(own.rules, event) is None:
                    self._now = time
                    self._arrivals = arrival = self._arrivals + 1
                    own.add(event, price, arrival)
                    self._open[name] = event, own, price
                    return []
        elif type(event) is Cancel and (found := self._open.get(name := event.id)):
            order, ladder, price = found
            if (time := event.time) >= self._now and (not event.series or event.series == order.series):
                self._now = time
                del self._open[name]
                return [Cancelled(name, ladder.remove(name, price), ORDER_HANDLING)]
        return self._play(event, True)

    def _settle(self, part: Part) -> None:
        if self._open[part.id][0].display_size is not None:
            super()._settle(part)
        elif not part.size:
            del self._open[part.id]


def fast_psx_session(rules: Rules) -> PsxSession:
    return FastPsxSession(rules)
