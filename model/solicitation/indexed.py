"""The session for long runs: the same step, which is given only the orders that its event can touch.

Nothing here is proved. A test holds it against the plain session.
"""

from collections.abc import Callable, Iterator
from itertools import islice, takewhile

from ruleproof.model.book import reaches
from ruleproof.model.events import Cancel, Enter, Event, Replace, Solicit, Tick
from ruleproof.model.indexed_book import IndexedBook, in_order
from ruleproof.model.orders import PUBLIC_CUSTOMERS, Kind, Order, Side, cost, is_displayed, opposite, tier
from ruleproof.model.reports import Report
from ruleproof.model.solicitation.auction import reason_to_end
from ruleproof.model.solicitation.entry import replacement
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.session import SolicitationSession, StateKeeper
from ruleproof.model.solicitation.state import Auction, State, with_book


def best(book: IndexedBook, side: Side, wanted: Callable[[Order], bool] = is_displayed) -> list[Order]:
    return list(islice(filter(wanted, book.resting(side)), 1))


def reaching(book: IndexedBook, side: Side, price: int) -> Iterator[Order]:
    return takewhile(lambda order: reaches(order, price), book.resting(side))


def within_reach(book: IndexedBook, entry: Enter, is_sure: Callable[[Order], bool]) -> Iterator[Order]:
    """The orders that an entry reaches, until those that are sure to trade can fill it and no pool is cut short."""
    left, pool = entry.size, None
    for order in book.resting(opposite(entry.side)):
        if entry.price is not None and not reaches(order, entry.price):
            return
        if left <= 0 and (pool != (order.price, tier(order)) or tier(order) == PUBLIC_CUSTOMERS):
            return
        yield order
        left, pool = left - (order.size if is_sure(order) else 0), (order.price, tier(order))


def at_the_end(book: IndexedBook, auction: Auction) -> list[Order]:
    """All that can trade, block the cross, move a price or be cancelled, and the best bid and offer."""
    side, contra = auction.side, opposite(auction.side)
    a_cent_short = cost(side, cost(side, auction.stop_price) + 1)
    return [
        *book.expiring(),
        *reaching(book, contra, auction.stop_price),
        *reaching(book, side, a_cent_short),
        *best(book, contra),
        *best(book, side),
        *best(book, side, lambda order: is_displayed(order) and order.kind is Kind.ORDER),
    ]


class IndexedKeeper(StateKeeper):
    """The book is in the index. That in `_state` is whatever the last step left, and is never read."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        self._book = IndexedBook()

    @property
    def state(self) -> State:
        return self._among(in_order(self._book.orders().values()))

    def ids(self) -> set[str]:
        return self.awaited().union(self._book.orders())

    def _restore(self, state: State) -> None:
        self._state, self._book = state, IndexedBook().changed({order.id: order for order in state.book})

    def _store(self, seen: State, after: State) -> None:
        self._state = after
        if after.book is not seen.book:
            changes: dict[str, Order | None] = {order.id: None for order in seen.book}
            held = self._book.orders()
            for order in after.book:
                if held.get(order.id) is order:
                    del changes[order.id]
                else:
                    changes[order.id] = order
            self._book = self._book.changed(changes)

    def _touched_by(self, event: Event) -> list[Order]:
        book, auction = self._book, self._state.auction
        if isinstance(event, Enter):
            return self._named(event.id) + self._met_by(event)
        if isinstance(event, Cancel):
            return self._named(event.id)
        if isinstance(event, Replace):
            old = self._named(event.id)
            return old + self._met_by(replacement(old[0], event)) if old else []
        if isinstance(event, Solicit):
            stop = event.contra_price
            blocking = [] if stop is None else [order for side in Side for order in reaching(book, side, stop)]
            return self._named(event.id) + self._named(event.contra_id) + blocking
        return at_the_end(book, auction) if isinstance(event, Tick) and auction is not None else []

    def _seen_by(self, event: Event) -> State:
        touched = self._touched_by(event)
        return self._among(in_order(touched) if len(touched) > 1 else touched)

    def _among(self, orders: list[Order]) -> State:
        return with_book(self._state, orders, self._state.arrivals)

    def _named(self, name: str) -> list[Order]:
        order = self._book.orders().get(name)
        return [] if order is None else [order]

    def _met_by(self, entry: Enter) -> list[Order]:
        if entry.kind is Kind.RESPONSE:
            return best(self._book, Side.BUY) + best(self._book, Side.SELL)
        return list(within_reach(self._book, entry, is_displayed))

    def _is_due(self, state: State, time: int) -> bool:
        return reason_to_end(state, time) is not None

    def _passes_quietly(self, time: int) -> bool:
        """Move the clock, unless that ends an auction. By `auction-ends-when-due`, a tick would do no more."""
        state = self._state
        if state.auction is not None and self._is_due(self._among(best(self._book, state.auction.side)), time):
            return False
        if time != state.now:
            self._state = State(time, state.conditions, state.away, [], state.auction, state.arrivals)
        return True


class IndexedSession(IndexedKeeper, SolicitationSession):
    def _tick(self, time: int) -> list[Report]:
        return [] if self._passes_quietly(time) else super()._tick(time)
