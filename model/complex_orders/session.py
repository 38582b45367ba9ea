"""Plays events on one strategy under Rule 1080.07."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Self

from ruleproof.model.complex_orders.entry import as_order, find, replacement
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import has_timer, start_of_day, visible
from ruleproof.model.complex_orders.transitions import AnyEvent, step
from ruleproof.model.events import Enter, Event, Replace, Tick
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Report
from ruleproof.model.sessions import BadEvent, given_back
from ruleproof.model.solicitation.rules import Rules as SimpleRules
from ruleproof.model.strategies.market import LEGS
from ruleproof.model.strategies.session import StrategySession

# Each round of a tick ends a phase or fills an order. An engine that needs this many more is faulty.
SPARE_ROUNDS = 20


class ComplexOrderEngine:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._state = start_of_day()

    def step(self, event: Event) -> list[Report]:
        """A tick is repeated until it changes nothing, or trades with the legs and so must hear from them."""
        if not isinstance(event, AnyEvent):
            raise BadEvent("series", "this rulebook has no solicitation of a strategy, so the pair must name a leg")
        reports: list[Report] = []
        for _ in range(SPARE_ROUNDS + len(self._state.book)):
            before = replace(self._state, now=event.time)
            done = step(self._rules, self._state, event)
            self._state = done.state
            reports += [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]
            legged = any(LEGS in (trade.buy, trade.sell) for trade in done.trades)
            idle = done.state == before and not (done.trades or done.explanations)
            if legged or idle or not isinstance(event, Tick):
                return reports
        raise RuntimeError("the strategy never comes to rest")

    def next_timer(self) -> int | None:
        return self._state.ends_at if has_timer(self._state) else None

    def book(self) -> list[Order]:
        return sorted(visible(self._state), key=lambda order: order.side is Side.SELL)

    def ids(self) -> set[str]:
        return {order.id for order in (*self._state.book, self._state.auctioned) if order is not None}

    def awaited(self) -> set[str]:
        return self.ids() if has_timer(self._state) else set()

    def hasten(self, names: Collection[str], time: int) -> None:
        if not self.awaited().isdisjoint(names):
            self._state = replace(self._state, ends_at=time)

    def give_back(self, earlier: Self, event: Event, sizes: Mapping[str, int]) -> None:
        before = earlier._state
        known = [order for order in (*before.book, before.auctioned) if order is not None]
        if isinstance(event, Enter) and not event.sweep:
            known.append(as_order(self._rules, event, before.arrivals, 0))
        elif isinstance(event, Replace) and (old := find(before, event.id)) is not None:
            entry = replacement(old, event, old.size if event.size is None else event.size - old.filled)
            known.append(as_order(self._rules, entry, before.arrivals, old.filled))
        waiting = [order for order in known if self._state.auctioned is None or order.id != self._state.auctioned.id]
        self._state = replace(self._state, book=given_back(self._state.book, waiting, sizes))


def complex_order_session(rules: Rules) -> StrategySession:
    simple = SimpleRules(leftovers=rules.leftovers, legs_improve_by_increment=rules.legs_improve_by_increment)
    return StrategySession(simple, ComplexOrderEngine(rules))
