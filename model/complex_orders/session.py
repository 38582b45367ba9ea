"""Plays events on one strategy under Rule 1080.07."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import replace
from typing import Self

from ruleproof.model.complex_orders.all_or_none_search import TooManyWays, best_choice
from ruleproof.model.complex_orders.cross_fills import single_pass
from ruleproof.model.complex_orders.entry import as_order, find, replacement
from ruleproof.model.complex_orders.rules import Rules, Weighing
from ruleproof.model.complex_orders.state import Phase, State, has_timer, start_of_day, visible
from ruleproof.model.complex_orders.storage import IndexedBook, Storage, WholeBook
from ruleproof.model.complex_orders.transitions import AnyEvent, step
from ruleproof.model.complex_orders.volume import side_total
from ruleproof.model.events import Enter, Event, Replace, Tick
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Explanation, Report
from ruleproof.model.sessions import BadEvent, given_back
from ruleproof.model.solicitation.rules import Rules as SimpleRules
from ruleproof.model.strategies.market import LEGS
from ruleproof.model.strategies.session import StrategySession

# Each round of a tick ends a phase or fills an order. An engine that needs this many more is faulty.
SPARE_ROUNDS = 20

PAST_THE_BOUND = Explanation(
    "The all-or-none orders combine in too many ways to search, so they are weighed in one pass. More might trade.",
    "1080.07(d)(ii)(C)",
)


def proposal(rules: Rules, state: State, event: AnyEvent) -> list[str]:
    """The all-or-none orders to put forward, if the event may bring a cross after a timer, or the notice of one."""
    cpbbo, book = state.market.cpbbo, state.book
    notifies = state.phase is Phase.DELAY and event.time >= state.ends_at and not rules.single_order_opening
    is_due = isinstance(event, Tick) and (notifies or state.phase in (Phase.EVALUATION, Phase.AFTER_COLA))
    if not is_due or cpbbo is None or not any(order.aon for order in book):
        return []
    return best_choice(cpbbo, book, side_total(book, single_pass(rules, cpbbo, book), Side.BUY))


class ComplexOrderEngine:
    def __init__(self, rules: Rules, storage: type[Storage] = WholeBook) -> None:
        self._rules = rules
        self._state = start_of_day()  # all but the book
        self._book = storage()

    def __copy__(self) -> Self:
        twin = type(self)(self._rules)
        twin._state, twin._book = self._state, copy(self._book)
        return twin

    def step(self, event: Event) -> list[Report]:
        """A tick is repeated until it changes nothing, or trades with the legs and so must hear from them."""
        if not isinstance(event, AnyEvent):
            raise BadEvent("series", "this rulebook has no solicitation of a strategy, so the pair must name a leg")
        reports: list[Report] = []
        for _ in range(SPARE_ROUNDS + len(self._book.ids())):
            before = replace(self._state, book=self._book.touched(self._rules, self._state, event))
            try:
                chosen = proposal(self._rules, before, event)
            except TooManyWays:
                chosen = []
                reports += [PAST_THE_BOUND] if self._rules.opening_all_or_none is Weighing.MOST else []
            done = step(self._rules, before, event, chosen)
            self._book.exchange(before.book, done.state.book)
            self._state = replace(done.state, book=[])
            reports += [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]
            legged = any(LEGS in (trade.buy, trade.sell) for trade in done.trades)
            idle = not (done.trades or done.explanations or done.cancelled) and done.state.phase is before.phase
            if legged or idle or not isinstance(event, Tick):
                return reports
        raise RuntimeError("the strategy never comes to rest")

    def _whole(self) -> State:
        return replace(self._state, book=self._book.orders())

    def next_timer(self) -> int | None:
        return self._state.ends_at if has_timer(self._state) else None

    def book(self) -> list[Order]:
        return visible(self._whole())

    def ids(self) -> set[str]:
        held = self._state.auctioned
        return {*self._book.ids(), *(() if held is None else (held.id,))}

    def awaited(self) -> set[str]:
        return self.ids() if has_timer(self._state) else set()

    def hasten(self, names: Collection[str], time: int) -> None:
        if not self.awaited().isdisjoint(names):
            self._state = replace(self._state, ends_at=time)

    def give_back(self, earlier: Self, event: Event, sizes: Mapping[str, int]) -> None:
        before = earlier._whole()
        known = [order for order in (*before.book, before.auctioned) if order is not None]
        if isinstance(event, Enter) and not event.sweep:
            known.append(as_order(self._rules, event, before.arrivals, 0))
        elif isinstance(event, Replace) and (old := find(before, event.id)) is not None:
            entry = replacement(old, event, old.size if event.size is None else event.size - old.filled)
            known.append(as_order(self._rules, entry, before.arrivals, old.filled))
        waiting = [order for order in known if self._state.auctioned is None or order.id != self._state.auctioned.id]
        book = self._book.orders()
        self._book.exchange(book, given_back(book, waiting, sizes))


def complex_order_session(rules: Rules, storage: type[Storage] = WholeBook) -> StrategySession:
    simple = SimpleRules(leftovers=rules.leftovers, legs_improve_by_increment=rules.legs_improve_by_increment)
    return StrategySession(simple, ComplexOrderEngine(rules, storage))


def indexed_session(rules: Rules) -> StrategySession:
    return complex_order_session(rules, IndexedBook)
