"""Following one book of a feed, message by message. Executions that need a closer look gather into a run."""

from collections.abc import Callable
from typing import Any

from ruleproof.audit.feeds.book import Book, Order
from ruleproof.audit.feeds.horizon import Horizon
from ruleproof.audit.feeds.judging import Judge
from ruleproof.audit.feeds.mirror import Mirror
from ruleproof.audit.feeds.runs import Fill
from ruleproof.audit.feeds.wording import Clerk
from ruleproof.audit.result import Count
from ruleproof.files.feeds.messages import UNIT, Amount, Feed, Id, Message, Unchecked, Veil

_LONGEST_PAUSE_IN_A_RUN = UNIT // 1000
_LONGEST_RUN = 100_000


class Watch:
    def __init__(self, feed: Feed, book: Book, clerk: Clerk) -> None:
        self._feed, self._book, self._orders, self._audit = feed, book, book.orders, clerk.audit
        self._horizon = Horizon(book)
        self._judge = Judge(book, self._horizon, clerk)
        self._is_first_come, self._is_shallow = not isinstance(book, Mirror), feed.is_shallow
        self._highest: Any = 0 if feed.is_numbered else None  # of the orders' numbers
        self._is_halted = False
        self._checked = self._crossed = 0
        self.run: list[Fill] = []  # They are not yet off the book.

    def settle(self) -> None:
        run, self.run = self.run, []
        if run:
            self._judge.settle(run)

    def close(self) -> None:
        """A run is left only if the audit stopped short, perhaps in its middle. Shares cannot be told from a part."""
        if self._is_first_come:
            self.settle()
        self._audit.unchecked[Unchecked.POOL] += len(self.run)
        self._judge.close()
        self._audit.counts.update({Count.CHECKED: self._checked, Count.CROSSED: self._crossed})

    def add(self, message: Message) -> None:
        row, _, _, _, name, side, size, price, veil = message
        book = self._book
        if name in self._orders:
            book.remove(self._orders[name])
            self._audit.counts[Count.REUSED] += veil is None
        if not size:
            return
        order = Order(name, side, None if price is None else price * side, size, row, veil)
        if self._highest is not None:
            if name > self._highest:
                self._highest = name
            else:
                order.is_late = name not in book.gone
        if (own := book.merits[1]) and (other := book.merits[-1]) and own[-1] >= -other[-1] and not self._is_halted:
            self._crossed += 1
        book.put(order)
        if self._is_shallow:
            self._horizon.watch(order)

    def delete(self, message: Message) -> None:
        if (order := self._orders.get(message[4])) is None:
            self._unknown(message)
        else:
            order.seen = message[0]
            self._book.remove(order)

    def reduce(self, message: Message) -> None:
        if (order := self._orders.get(message[4])) is None:
            self._unknown(message)
        else:
            order.seen = message[0]
            self._book.cut(order, message[6])

    def replace(self, message: Message) -> None:
        """The new order's side is the old one's, so one that replaces an older order stays unknown."""
        row, kind, book, time, name, _, size, price, new = message
        if (order := self._orders.get(name)) is None:
            self._unknown(message)
            self._horizon.has_strays = True
        else:
            self._book.remove(order)
            self.add((row, kind, book, time, new, order.side, size, price, None))

    def modify(self, message: Message) -> None:
        row, kind, book, time, name, side, size, price, new = message
        order = self._orders.get(name)
        if order is None:
            if side and price is not None and name in self._book.gone:  # A reserve has been shown.
                self.add((row, kind, book, time, name, side, size, price, None))
            else:
                self._unknown(message)
                self._horizon.has_strays = True
        elif size <= order.size and price in (None, order.price) and side in (0, order.side):
            order.seen = row
            self._book.cut(order, order.size - size)
            if new is not None and size:
                self._book.rename(order, new)
        else:
            self._book.remove(order)
            terms = side or order.side, size, order.price if price is None else price
            self.add((row, kind, book, time, name if new is None else new, *terms, order.veil))

    def halt(self, message: Message) -> None:
        self._is_halted = True

    def resume(self, message: Message) -> None:
        self._is_halted = False

    def clear(self, message: Message) -> None:
        for order in list(self._orders.values()):
            self._book.remove(order)
        self._book.gone.clear()

    def fill(self, message: Message) -> None:
        row, _, _, time, name, side, size, price, more = message
        order = self._orders.get(name)
        if order is not None:
            order.seen, side = row, order.side
            is_plain = more is None and order.veil is None and (price is None or price == order.price)
            is_quick = is_plain and self._is_first_come and not (self.run or self._is_halted)
            if is_quick and 0 < size <= order.size and self._book.is_first(order):
                self._checked += 1
                self._book.cut(order, size)
                return
        if not size:
            return
        if reason := self._excuse(order, name, size, price, more):
            if order is None:
                self._unknown(message)
            else:
                if self.run and order.veil is None:
                    self.settle()
                if name in self._orders:
                    self._book.cut(order, size)
            self._audit.unchecked[reason] += 1
            return
        if (run := self.run) and not self._goes_on(run[-1], time, name, side, more):
            self.settle()
            self.fill(message)
        else:
            taker = self._orders.get(more) if isinstance(more, str) else None
            self.run.append(Fill(row, time, name, order, side, size, price, more, taker and taker.price))

    def unseen(self, message: Message) -> None:
        self._audit.unchecked[message[8]] += 1

    def taken(self, message: Message) -> None:
        if (order := self._orders.get(message[4])) is not None:
            if self.run and order.side == self.run[-1].side:
                self.settle()
            if order.id in self._orders:
                self._book.cut(order, message[6])

    def ignore(self, message: Message) -> None:
        """It bears on no order."""

    def _goes_on(self, last: Fill, time: int, name: Id, side: int, more: object) -> bool:
        """Whether an execution may have the same taker as the last. By price and time, a taker meets an order once."""
        if side != last.side or more != last.more or len(self.run) >= _LONGEST_RUN:
            return False
        if self._is_first_come:
            return isinstance(more, str) or (time == last.time and name != last.id)
        return isinstance(more, str) or 0 <= time - last.time <= _LONGEST_PAUSE_IN_A_RUN

    def _excuse(self, order: Order | None, name: Id, size: Amount, price: Any, more: object) -> Unchecked | None:
        """Why an execution cannot be checked, if that is plain before its run is."""
        if more is Unchecked.CROSS or self._is_halted:
            return Unchecked.CROSS
        if order is None:
            if name not in self._book.gone:
                return Unchecked.OLDER
            return Unchecked.HIDDEN if more is Veil.PARTLY else more if isinstance(more, Unchecked) else None
        if order.veil is not None:
            if more is Unchecked.ONE_SIDED:
                return Unchecked.ONE_SIDED
            return Unchecked.OLDER if order.veil is Veil.IMMEDIATE and more is not None else Unchecked.HIDDEN
        if more is Veil.PARTLY and size > order.size:
            return Unchecked.HIDDEN
        if price is None or price == order.price:
            return None
        if self._feed.has_limits and (isinstance(more, str) or price * order.side > order.merit):
            return None
        return Unchecked.ONE_SIDED if more is Unchecked.ONE_SIDED else Unchecked.OTHER_PRICE

    def _unknown(self, message: Message) -> None:
        """A cancel may well come just after the last fill."""
        _, _, _, _, name, side, _, price, _ = message
        if name not in self._book.gone:
            self._horizon.met_older(side, None if price is None else price * side)


# By kind of message.
HANDLERS: tuple[Callable[[Watch, Message], None], ...] = (
    Watch.add,
    Watch.delete,
    Watch.reduce,
    Watch.replace,
    Watch.modify,
    Watch.halt,
    Watch.resume,
    Watch.clear,
    Watch.fill,
    Watch.unseen,
    Watch.taken,
    Watch.ignore,
)
