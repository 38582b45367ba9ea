"""Orders by price and then by time, kept so that a step costs time only for what it can touch."""

import math
from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterable, Iterator

from ruleproof.model.orders import Side
from ruleproof.model.plain_book.orders import Open, Slice, accepts, cancels_incoming, is_barred
from ruleproof.model.plain_book.rules import Refill, Rules

_MOST_LAPS_APART = 100


def merit(order: Open) -> float:
    """Higher goes first. A stop stands by how soon the market reaches it."""
    if order.stop_price is not None:
        return -order.stop_price if order.side is Side.BUY else order.stop_price
    if order.price is None:
        return math.inf
    return order.price if order.side is Side.BUY else -order.price


class Ladder:
    def __init__(self) -> None:
        self._merits: list[float] = []  # the best is last
        self._levels: dict[float, OrderedDict[str, Open]] = {}

    def put(self, order: Open) -> None:
        """A new order goes to the back of its price, and a changed one keeps its place."""
        level = self._levels.get(key := merit(order))
        if level is None:
            level = self._levels[key] = OrderedDict()
            insort(self._merits, key)
        level[order.id] = order

    def remove(self, order: Open) -> None:
        level = self._levels[key := merit(order)]
        del level[order.id]
        if not level:
            del self._levels[key], self._merits[bisect_left(self._merits, key)]

    def best_price(self) -> int | None:
        """Market orders that wait for a call have none."""
        for key in reversed(self._merits):
            if key != math.inf:
                return abs(int(key))
        return None

    def copy(self) -> "Ladder":
        twin = Ladder()
        twin._merits, twin._levels = list(self._merits), {key: level.copy() for key, level in self._levels.items()}
        return twin

    def __bool__(self) -> bool:
        return bool(self._merits)

    def __iter__(self) -> Iterator[Open]:
        for key in reversed(self._merits):
            yield from self._levels[key].values()

    def queue(self, rules: Rules, order: Open, is_whole: bool) -> list[Slice]:
        """The turns that an arriving order meets: those of the whole side, or just as many as can matter."""
        found: list[Slice] = []
        left, is_in_place = order.size, rules.iceberg_refill is Refill.IN_PLACE
        for key in reversed(self._merits):
            price, icebergs = abs(int(key)), []
            if not accepts(order, price):
                left = 0
            for each in self._levels[key].values():
                if left <= 0 and not is_whole:
                    return found
                size = each.size if is_in_place else each.displayed_size
                found.append(Slice(each.id, price, size, each.aon, each.member, 0, each.arrival))
                if each.aon and size > left:
                    continue
                if is_barred(rules, order, each.member):
                    left = 0 if cancels_incoming(rules) else left
                    continue
                left -= size
                if size < each.size:
                    icebergs.append(each)
            for part in _later_laps(icebergs, price, left):
                if left <= 0 and not is_whole:
                    return found
                found.append(part)
                left -= part.size
        return found


def _later_laps(icebergs: Iterable[Open], price: int, left: int) -> Iterator[Slice]:
    """Very many whole laps are run as one, which gives each order the same. What `left` does not reach is one too."""
    reserves = [(each, each.display_size or 0, each.size - each.displayed_size) for each in icebergs]
    lap = 0
    while reserves:
        lap += 1
        laps = min(left // sum(step for _, step, _ in reserves), *(reserve // step for _, step, reserve in reserves))
        stride = laps if laps > _MOST_LAPS_APART else 1
        remaining, is_reached = [], left > 0
        for each, step, reserve in reserves:
            size = min(reserve, step * stride) if is_reached else reserve
            yield Slice(each.id, price, size, False, each.member, lap, each.arrival)
            left -= size
            if size < reserve:
                remaining.append((each, step, reserve - size))
        reserves = remaining
