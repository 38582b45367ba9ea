"""What a feed may have left unsaid: orders older than the file, and orders that left while out of its range."""

from bisect import bisect_left
from itertools import islice, takewhile

from ruleproof.audit.feeds.book import Book, Order
from ruleproof.files.feeds.messages import BUY, SELL, Amount

_MOST_DROPPED_AT_ONCE = 50
_LEVELS_TRUSTED = 3  # A file of more than one level has five or more, as a rule, and older orders may hold some.


class Horizon:
    def __init__(self, book: Book) -> None:
        self._book = book
        self.has_older = False  # The file has named an order that it never added.
        self.has_strays = False  # It has moved such an order, which may now be at any price.
        self._swept: dict[int, Amount | None] = {BUY: None, SELL: None}  # No older order has a merit above this.
        self._trusted = 1  # how many of the best prices are taken to be in the file's range
        self._sunk: dict[tuple[int, Amount], int] = {}  # by side and merit: the last row at which it lay deep

    def met_older(self, side: int, merit: Amount | None) -> None:
        self.has_older = True
        if side and merit is not None and (swept := self._swept[side]) is not None and merit > swept:
            self._swept[side] = merit

    def sweep(self, side: int, merit: Amount) -> None:
        """An execution at a price shows that nothing is left at a better one."""
        swept = self._swept[side]
        self._swept[side] = merit if swept is None else min(swept, merit)

    def is_swept(self, side: int, merit: Amount) -> bool:
        swept = self._swept[side]
        return swept is not None and merit > swept

    def watch(self, order: Order) -> None:
        """In a shallow feed, after a new order. One behind an order that is surely there shows more than one price."""
        book, merits = self._book, self._book.merits[order.side]
        depth = len(merits) - 1 - bisect_left(merits, order.merit)
        if depth and self._trusted == 1 and not self.may_be_gone(next(reversed(book.levels[order.side][merits[-1]]))):
            self._trusted = _LEVELS_TRUSTED
        if len(merits) > self._trusted:
            self._sunk[order.side, order.merit if depth >= self._trusted else merits[-self._trusted - 1]] = order.row
        # An order that this one would have traded with has left.
        if self.has_older and (others := book.merits[-order.side]) and others[-1] >= -order.merit:
            crossed = takewhile(lambda each: each.merit >= -order.merit, book.queue(-order.side))
            for each in list(filter(self.may_be_gone, islice(crossed, _MOST_DROPPED_AT_ONCE))):
                book.remove(each)
                book.gone.pop()

    def may_be_gone(self, order: Order) -> bool:
        return order.seen <= self._sunk.get((order.side, order.merit), -1)
