"""One book as a feed shows it: the open orders, and the queue at each price."""

from bisect import bisect_left, insort
from collections import OrderedDict, deque
from collections.abc import Iterator
from typing import Any

from ruleproof.files.feeds.messages import BUY, SELL, Amount, Id, Veil

MOST_GONE_KEPT = 128


class Order:
    """`merit` is its price times its side. `row` is where it joined its queue, and `seen` where it was last named."""

    __slots__ = ("id", "is_late", "merit", "row", "seen", "side", "size", "veil")

    def __init__(self, name: Id, side: int, merit: Any, size: Amount, row: int, veil: Veil | None) -> None:
        self.id, self.side, self.merit, self.size, self.row, self.veil = name, side, merit, size, row, veil
        self.seen = row
        self.is_late = False  # whether an order with a higher number entered the file before it

    @property
    def price(self) -> Any:
        return None if self.merit is None else self.merit * self.side

    def is_ahead_of(self, other: "Order") -> bool:
        return (self.merit, other.row) > (other.merit, self.row)


class Book:
    """An order under a veil is open, but is in no queue."""

    def __init__(self) -> None:
        self.orders: dict[Id, Order] = {}
        self.levels: dict[int, dict[Amount, OrderedDict[Order, None]]] = {BUY: {}, SELL: {}}  # by side, then merit
        self.merits: dict[int, list[Amount]] = {BUY: [], SELL: []}  # the best is last
        self.gone: deque[Id] = deque(maxlen=MOST_GONE_KEPT)  # the latest to leave

    def put(self, order: Order) -> None:
        self.orders[order.id] = order
        if order.veil is None:
            levels = self.levels[order.side]
            if (level := levels.get(order.merit)) is None:
                level = levels[order.merit] = OrderedDict()
                insort(self.merits[order.side], order.merit)
            level[order] = None

    def remove(self, order: Order) -> None:
        del self.orders[order.id]
        self.gone.append(order.id)
        if order.veil is None:
            level = self.levels[order.side][order.merit]
            del level[order]
            if not level:
                merits = self.merits[order.side]
                del self.levels[order.side][order.merit], merits[bisect_left(merits, order.merit)]

    def cut(self, order: Order, size: Amount) -> None:
        """Take so much off an order, which keeps its place."""
        if size < order.size:
            order.size -= size
        else:
            self.remove(order)

    def rename(self, order: Order, name: Id) -> None:
        """The order keeps its place."""
        if name != order.id and name in self.orders:
            self.remove(self.orders[name])
        del self.orders[order.id]
        order.id, self.orders[name] = name, order

    def is_first(self, order: Order) -> bool:
        side = order.side
        return order.merit == self.merits[side][-1] and next(iter(self.levels[side][order.merit])) is order

    def queue(self, side: int) -> Iterator[Order]:
        for merit in reversed(self.merits[side]):
            yield from self.levels[side][merit]
