"""An options book that is kept for finding orders, so that an event costs time only for those that it touches."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from ruleproof.model.orders import Kind, Order, Side, cost, tier

Rank = tuple[int, int, int, str]
Changes = Mapping[str, Order | None]  # by id; None takes the order off


def rank(order: Order) -> Rank:
    """Lower is ahead, on one side."""
    return cost(order.side, order.price), tier(order), order.arrival, order.id


def in_order(orders: Iterable[Order]) -> list[Order]:
    """Each of the orders once: bids and then offers, in priority order."""
    distinct = {order.id: order for order in orders}.values()
    return sorted(distinct, key=lambda order: (order.side is Side.SELL, rank(order)))


@dataclass(slots=True)
class _Shelves:
    orders: dict[str, Order] = field(default_factory=dict)
    bids: list[Rank] = field(default_factory=list)  # These two leave out Responses.
    offers: list[Rank] = field(default_factory=list)
    expiring: set[str] = field(default_factory=set)

    def queue(self, side: Side) -> list[Rank]:
        return self.bids if side is Side.BUY else self.offers

    def change(self, changes: Changes) -> Changes:
        """Make the changes, and give those that undo them."""
        undoing = {}
        for name, new in changes.items():
            undoing[name] = old = self.orders.pop(name, None)
            if old is not None:
                self.expiring.discard(name)
                if old.kind is not Kind.RESPONSE:
                    queue = self.queue(old.side)
                    del queue[bisect_left(queue, rank(old))]
            if new is not None:
                self.orders[name] = new
                if new.expires:
                    self.expiring.add(name)
                if new.kind is not Kind.RESPONSE:
                    insort(self.queue(new.side), rank(new))
        return undoing


class IndexedBook:
    """A value that never changes, so a copy of a session can share it.

    A changed book takes over the shelves of the one that it came from, which keeps only the way back. If that one is
    read again, it builds its own.
    """

    __slots__ = ("_held",)

    def __init__(self, shelves: _Shelves | None = None) -> None:
        self._held: _Shelves | tuple[IndexedBook, Changes] = shelves or _Shelves()

    def changed(self, changes: Changes) -> "IndexedBook":
        shelves = self._shelves()
        newer = IndexedBook(shelves)
        self._held = newer, shelves.change(changes)
        return newer

    def orders(self) -> Mapping[str, Order]:
        """By id. Like `resting`, it is to be read before the book is next changed."""
        return self._shelves().orders

    def resting(self, side: Side) -> Iterator[Order]:
        """The orders and quotes on one side, in priority order."""
        shelves = self._shelves()
        return (shelves.orders[each[-1]] for each in shelves.queue(side))

    def expiring(self) -> list[Order]:
        shelves = self._shelves()
        return [shelves.orders[name] for name in shelves.expiring]

    def _shelves(self) -> _Shelves:
        held = self._held
        if isinstance(held, _Shelves):
            return held
        back: dict[str, Order | None] = {}
        while isinstance(held, tuple):
            newer, undoing = held
            back.update({name: old for name, old in undoing.items() if name not in back})
            held = newer._held
        self._held = own = _Shelves(dict(held.orders), list(held.bids), list(held.offers), set(held.expiring))
        own.change(back)
        return own
