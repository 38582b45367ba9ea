"""A run of executions, and how it departs from price and time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Any

from ruleproof.audit.feeds.book import Book, Order
from ruleproof.files.feeds.messages import Amount, Id

_MOST_PASSED_OVER = 50

Shares = dict[Order, Amount]


@dataclass(slots=True)
class Fill:
    row: int
    time: int
    id: Id
    order: Order | None  # None if it has left the book
    side: int
    size: Amount
    price: Any
    more: Any  # as in its message
    limit: Any  # the taker's, if it is known


def totals(fills: Sequence[Fill]) -> Shares:
    got: Shares = {}
    for fill in fills:
        if fill.order is not None:
            got[fill.order] = got.get(fill.order, 0) + fill.size
    return got


def passed_over(book: Book, got: Shares) -> list[Order]:
    """The first orders that are left open, though an order behind them trades."""
    last = min(got, key=lambda order: (order.merit, -order.row))
    ahead = takewhile(lambda order: order is not last, book.queue(last.side))
    return list(islice((order for order in ahead if got.get(order, 0) < order.size), _MOST_PASSED_OVER))


def may_lead(order: Order, other: Order) -> bool:
    """Whether an order that entered the file late may rightly stand ahead of another, as its number says."""
    return order.is_late and order.merit == other.merit and order.id < other.id  # type: ignore[operator]


def in_turn(queue: Iterator[Order], size: Amount, is_there: Callable[[Order], bool]) -> Shares:
    due: Shares = {}
    for order in filter(is_there, queue):
        due[order] = min(size, order.size)
        if not (size := size - due[order]):
            break
    return due


def by_time(fills: Sequence[Fill]) -> list[list[Fill]]:
    """Those of a taker who is named are one group."""
    groups: list[list[Fill]] = []
    for fill in fills:
        if not groups or (groups[-1][-1].time != fill.time and not isinstance(fill.more, str)):
            groups.append([])
        groups[-1].append(fill)
    return groups


def by_repeats(fills: Sequence[Fill]) -> list[list[Fill]]:
    """An order that trades again may have met another taker."""
    groups: list[list[Fill]] = [[]]
    seen: set[Id] = set()
    for fill in fills:
        if fill.id in seen:
            groups.append([])
            seen.clear()
        seen.add(fill.id)
        groups[-1].append(fill)
    return groups
