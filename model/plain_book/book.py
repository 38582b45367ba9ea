"""One symbol's orders. It stores what the pure steps decide, and repeats those steps while stops are triggered."""

import copy
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, takewhile
from typing import Self

from ruleproof.model.events import Replace
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.call import Uncrossing, call_price, uncross
from ruleproof.model.plain_book.ladder import Ladder
from ruleproof.model.plain_book.lifetime import Tape, amend, is_triggered, settle
from ruleproof.model.plain_book.matching import arrive, gather
from ruleproof.model.plain_book.orders import Open, accepts, display, is_barred, is_immediate
from ruleproof.model.plain_book.rules import CALL, CHANGES, SELF_TRADE, STOPS, CallTie, MarketRemainder, Rules
from ruleproof.model.reports import Cancelled, Explanation, Report, Trade


class Book:
    """If it `is_whole`, each step sees the whole side. `orders` holds the open orders of every symbol, by id."""

    def __init__(self, rules: Rules, series: str, orders: dict[str, Open], is_halted: bool, is_whole: bool) -> None:
        self._rules, self._series, self._orders, self._is_whole = rules, series, orders, is_whole
        self.is_halted = is_halted
        self.bids, self.offers, self._buy_stops, self._sell_stops = (Ladder() for _ in range(4))
        self._last: int | None = None
        self._serial = 0

    def copy(self, orders: dict[str, Open]) -> Self:
        twin = copy.copy(self)
        twin._orders, twin.bids, twin.offers = orders, self.bids.copy(), self.offers.copy()
        twin._buy_stops, twin._sell_stops = self._buy_stops.copy(), self._sell_stops.copy()
        return twin

    def next_arrival(self) -> int:
        self._serial += 1
        return self._serial

    def enter(self, order: Open) -> list[Report]:
        if order.stop_price is None:
            return self._gather(order) if self.is_halted else self._arrive(order)
        self._store(None, order)
        return [Explanation(f"{order.id} waits for its stop price.", STOPS)]

    def cancel(self, order: Open, rule: str = CHANGES) -> Cancelled:
        self._store(order, None)
        return Cancelled(order.id, order.size, rule)

    def change(self, order: Open, request: Replace) -> list[Report]:
        new = amend(self._rules, order, request, self.next_arrival())
        if new is None:
            return [self.cancel(order)]
        self._store(order, new if new.arrival == order.arrival else None)
        return [] if new.arrival == order.arrival else self.enter(new)

    def resume(self) -> list[Report]:
        """All-or-none orders sit the call out."""
        if not self.is_halted:
            return []
        self.is_halted = False
        bids, offers = ([each for each in side if not each.aon] for side in (self.bids, self.offers))
        price = call_price(self._rules, bids, offers, self._call_prices(bids, offers), self._last)
        reports: list[Report] = []
        if price is not None:
            done, self._last = uncross(self._rules, bids, offers, price), price
            reports += _paired(bids, offers, done, price)
            for order, fill in zip([*bids, *offers], [*done.bought, *done.sold], strict=True):
                if fill:
                    self._settle(order, fill)
        return reports + self._cancel_market_orders()

    def with_stops(self, reports: list[Report]) -> list[Report]:
        """The reports, and those of the stops that they set off. Stops triggered together come in by time."""
        waiting = deque(self._triggered(reports))
        while waiting:
            order = waiting.popleft()
            more = self._arrive(replace(order, stop_price=None, arrival=self.next_arrival()))
            reports += [Explanation(f"{order.id} is triggered.", STOPS), *more]
            waiting += self._triggered(more)
        return reports

    def follow(self, entering: Open | None, trades: Sequence[Trade], is_halted: bool) -> None:
        """Go where these trades lead. Each order loses what it is said to trade, and nothing else trades."""
        self.is_halted, self._last = is_halted, trades[-1].price if trades else self._last
        sizes, prices = Counter[str](), {}
        for each in trades:
            sizes.update({each.buy: each.size, each.sell: each.size})
            prices[each.buy] = prices[each.sell] = each.price
        if entering is not None and entering.stop_price is not None:
            self._store(None, entering)
        stops = [each for side in (self._buy_stops, self._sell_stops) for each in side if each.id in sizes]
        for order in stops:
            self._store(order, None)
        stops += self._triggered(trades)
        for name, size in sizes.items():
            if (held := self._orders.get(name)) is not None and held.series == self._series:
                self._settle(held, min(size, held.size))
        for order in [*([entering] if entering is not None and entering.stop_price is None else []), *stops]:
            left, may_rest = order.size - sizes[order.id], self._rules.market_remainder is MarketRemainder.REST
            price = order.price or (prices.get(order.id) if may_rest else None)
            if left > 0 and not is_immediate(order) and (price is not None or is_halted):
                order = replace(order, size=left, price=price, stop_price=None, filled=order.filled + sizes[order.id])
                shown = display(order.display_size, left)
                self._store(None, replace(order, displayed_size=shown, arrival=self.next_arrival()))
        if not is_halted:
            self._cancel_market_orders()

    def _arrive(self, order: Open) -> list[Report]:
        other = self.offers if order.side is Side.BUY else self.bids
        if not self._is_whole and order.price is not None and not is_immediate(order):
            best = other.best_price()
            if best is None or not accepts(order, best):  # The commonest step needs no deciding.
                self._store(None, order)
                return []
        queue = other.queue(self._rules, order, self._is_whole)
        done = arrive(self._rules, order, queue)
        reports: list[Report] = [*done.trades]
        fills: dict[str, int] = {}  # in the order in which each last used up a slice, which is that of their refills
        for part, fill, is_ousted in zip(queue, done.fills, done.ousted, strict=True):
            if is_ousted:
                reports.append(self.cancel(self._orders[part.id], SELF_TRADE))
            elif fill:
                fills[part.id] = fill + (fills.pop(part.id, 0) if fill == part.size else fills.get(part.id, 0))
                self._last = part.price
        for name, fill in fills.items():
            self._settle(self._orders[name], fill)
        self._store(None, done.rests)
        return reports if done.cancelled is None else [*reports, done.cancelled]

    def _gather(self, order: Open) -> list[Report]:
        side = self.offers if order.side is Side.BUY else self.bids
        others = list(side) if self._is_whole else []
        if not self._is_whole and is_barred(self._rules, order, order.member):
            crossed = takewhile(lambda other: other.price is None or accepts(order, other.price), side)
            others = [other for other in crossed if other.member == order.member]
        done = gather(self._rules, order, others)
        ousted = [other for other, is_ousted in zip(others, done.ousted, strict=True) if is_ousted]
        reports: list[Report] = [self.cancel(other, SELF_TRADE) for other in ousted]
        if done.cancelled is not None:
            return [*reports, done.cancelled]
        self._store(None, order)
        return reports

    def _call_prices(self, bids: list[Open], offers: list[Open]) -> list[int]:
        """Every limit, and perhaps the last price. Running totals leave out those that cannot trade the most."""
        limits = {each.price for each in (*bids, *offers) if each.price is not None}
        if self._last is not None and (not limits or self._rules.call_tie is CallTie.NEAREST_LAST):
            limits.add(self._last)
        prices = sorted(limits)
        if self._is_whole:
            return prices
        volumes = list(map(min, _depths(bids, prices[::-1])[::-1], _depths(offers, prices)))
        most = max(volumes, default=0)
        return [price for price, volume in zip(prices, volumes, strict=True) if volume == most > 0]

    def _cancel_market_orders(self) -> list[Report]:
        left = [each for side in (self.bids, self.offers) for each in takewhile(lambda o: o.price is None, side)]
        return [self.cancel(each, CALL) for each in left]

    def _triggered(self, reports: Sequence[Report]) -> list[Open]:
        """Take them off their ladders."""
        if self.is_halted or not (self._buy_stops or self._sell_stops):
            return []
        prices = [each.price for each in reports if isinstance(each, Trade)]
        last, (bid, ask) = self._last, (side.best_price() for side in (self.bids, self.offers))
        tape = Tape(last, min(prices, default=last), max(prices, default=last), bid, ask)

        def is_due(order: Open) -> bool:
            return is_triggered(self._rules, order.side, order.stop_price or 0, tape)

        pick = filter if self._is_whole else takewhile
        found = [*pick(is_due, self._buy_stops), *pick(is_due, self._sell_stops)]
        for order in found:
            self._store(order, None)
        return sorted(found, key=lambda order: order.arrival)

    def _settle(self, order: Open, fill: int) -> None:
        self._store(order, settle(self._rules, order, fill, self.next_arrival()))

    def _store(self, old: Open | None, new: Open | None) -> None:
        if old is not None and (new is None or new.arrival != old.arrival):
            self._ladder(old).remove(old)
            del self._orders[old.id]
        if new is not None:
            self._ladder(new).put(new)
            self._orders[new.id] = new

    def _ladder(self, order: Open) -> Ladder:
        if order.stop_price is None:
            return self.bids if order.side is Side.BUY else self.offers
        return self._buy_stops if order.side is Side.BUY else self._sell_stops


def _depths(orders: list[Open], prices: list[int]) -> list[int]:
    """The size at each price or better. The prices come best first."""
    sizes = Counter[int | None]()
    for order in orders:
        sizes[order.price] += order.size
    return list(accumulate((sizes[price] for price in prices), initial=sizes[None]))[1:]


def _paired(bids: list[Open], offers: list[Open], done: Uncrossing, price: int) -> Iterator[Trade]:
    """The best bid meets the best offer, and so on down both sides."""
    sellers = deque((offer.id, size) for offer, size in zip(offers, done.sold, strict=True) if size)
    for bid, wanted in zip(bids, done.bought, strict=True):
        while wanted:
            seller, offered = sellers.popleft()
            yield Trade(bid.id, seller, size := min(wanted, offered), price, CALL)
            wanted -= size
            if size < offered:
                sellers.appendleft((seller, offered - size))
