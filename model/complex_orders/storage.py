"""Where a session keeps the CBOOK between steps: whole, or with an index that finds the orders that a step can touch.

Either hands a step bids and then offers, each in priority order. Tests hold the index against the whole book.
"""

from bisect import bisect_left, insort
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import takewhile

from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.orders import limit_of
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, has_timer, legs_are_trading
from ruleproof.model.complex_orders.transitions import AnyEvent
from ruleproof.model.events import Cancel, Enter, Replace, Tick
from ruleproof.model.orders import Order, Side, cost, opposite, tier
from ruleproof.model.strategies.market import implied


class WholeBook:
    def __init__(self) -> None:
        self._orders: list[Order] = []

    def orders(self) -> list[Order]:
        return self._orders

    def ids(self) -> Collection[str]:
        return [order.id for order in self._orders]

    def touched(self, rules: Rules, state: State, event: AnyEvent) -> list[Order]:
        return self._orders

    def exchange(self, before: list[Order], after: list[Order]) -> None:
        """Take back what a step was given, as it left it."""
        self._orders = sorted(after, key=lambda order: order.side is Side.SELL)


def _place(order: Order) -> tuple[bool, int, int, int]:
    return order.side is Side.SELL, cost(order.side, order.price), tier(order), order.arrival


class IndexedBook:
    def __init__(self) -> None:
        self._sides: dict[Side, list[Order]] = {Side.BUY: [], Side.SELL: []}
        self._by_id: dict[str, Order] = {}
        self._expiring: set[str] = set()
        self._sweeps: dict[tuple[str, Side, int], str] = {}  # a member's one sweep at each price

    def __copy__(self) -> "IndexedBook":
        twin = IndexedBook()
        twin._sides = {side: list(orders) for side, orders in self._sides.items()}
        twin._by_id, twin._expiring, twin._sweeps = dict(self._by_id), set(self._expiring), dict(self._sweeps)
        return twin

    def orders(self) -> list[Order]:
        return self._sides[Side.BUY] + self._sides[Side.SELL]

    def ids(self) -> Collection[str]:
        return self._by_id.keys()

    def touched(self, rules: Rules, state: State, event: AnyEvent) -> list[Order]:
        """Enough of the book for the step to do just what it would do with all of it."""
        found: list[Order] = []
        if isinstance(event, Tick):
            found += self._for_a_tick(rules, replace(state, now=event.time))
        elif isinstance(event, Enter):
            found += self._met_by(state, event.member, event.side, limit_of(event.side, event.price), event.size)
        elif isinstance(event, Cancel | Replace) and (old := self._by_id.get(event.id)) is not None:
            found.append(old)
            if isinstance(event, Replace):
                limit = old.price if event.price is None else event.price
                found += self._met_by(state, old.member, old.side, limit, event.size or old.size)
        return sorted({order.id: order for order in found}.values(), key=_place)

    def exchange(self, before: list[Order], after: list[Order]) -> None:
        old, new = ({order.id: order for order in orders} for orders in (before, after))
        for order in before:
            if new.get(order.id) is not order:
                side = self._sides[order.side]
                del side[bisect_left(side, _place(order), key=_place)]
                del self._by_id[order.id]
                self._expiring.discard(order.id)
                if order.sweep:
                    self._sweeps.pop((order.member, order.side, order.price), None)
        for order in after:
            if old.get(order.id) is not order:
                insort(self._sides[order.side], order, key=_place)
                self._by_id[order.id] = order
                if order.expires:
                    self._expiring.add(order.id)
                if order.sweep and order.member:
                    self._sweeps[order.member, order.side, order.price] = order.id

    def _met_by(self, state: State, member: str, side: Side, limit: int, size: int) -> Iterator[Order]:
        if (sweep := self._sweeps.get((member, side, limit))) is not None:
            yield self._by_id[sweep]
        if state.phase is Phase.OPEN:
            enough = self._enough_for(size, opposite(side), state.arrivals)
            yield from takewhile(lambda order: reaches(order, limit), enough)

    def _enough_for(self, size: int, side: Side, arrival: int) -> Iterator[Order]:
        """From the best price on, whole prices, until non-contingent orders from before `arrival` fill the size."""
        price = None
        for order in self._sides[side]:
            if size <= 0 and order.price != price:
                return
            price, size = order.price, size - (0 if order.aon or order.arrival >= arrival else order.size)
            yield order

    def _reaching(self, side: Side, price: int) -> Iterator[Order]:
        return takewhile(lambda order: reaches(order, price), self._sides[side])

    def _for_a_tick(self, rules: Rules, state: State) -> Iterator[Order]:
        is_trading = legs_are_trading(state)
        if state.phase is Phase.SHUT or (is_trading and has_timer(state) and state.now < state.ends_at):
            return
        yield from (self._by_id[name] for name in self._expiring)
        held = state.auctioned
        if state.phase is Phase.DELAY or (held is not None and rules.cola_customers_first_at_best_price):
            yield from self.orders()
        elif held is not None:
            # Beyond the order's limit too, because the best other price sets the midpoints.
            yield from self._enough_for(held.size, opposite(held.side), held.arrival)
        elif is_trading and state.market.cpbbo is not None:
            for side in Side:
                yield from self._reaching(side, implied(state.market.cpbbo, opposite(side)).price)
                for best in self._sides[opposite(side)][:1]:
                    yield from self._reaching(side, best.price)


Storage = WholeBook | IndexedBook
