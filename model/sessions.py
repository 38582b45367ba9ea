"""What every mechanism's session offers to the code that drives it."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Protocol, Self, runtime_checkable

from ruleproof.model.book import after_fill, placed
from ruleproof.model.events import Enter, Event, Solicit
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Report, Trade


class BadEvent(Exception):
    """The event makes no sense at this point of a scenario, and has not been played.

    This is a fault of the input, such as an id that is in use. An order that the rule refuses is
    no such fault: it is reported as rejected.
    """

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field = field
        self.cause = cause


def check_ids(event: Event, taken: set[str]) -> None:
    if isinstance(event, Enter | Solicit) and event.id in taken:
        raise BadEvent("id", f"the id {event.id!r} is already in use")
    if isinstance(event, Solicit) and event.contra_id in taken | {event.id}:
        raise BadEvent("contra_id", f"the id {event.contra_id!r} is already in use")


class Resting(Protocol):
    """What every mechanism says of an order on its book."""

    @property
    def id(self) -> str: ...

    @property
    def side(self) -> Side: ...

    @property
    def size(self) -> int: ...

    @property
    def price(self) -> int: ...


class Session(Protocol):
    def play(self, event: Event) -> list[Report]:
        """Play one event, after any timer that runs out by its time."""

    def finish(self) -> list[Report]:
        """Let every running timer run out."""

    def book(self) -> Sequence[Resting]:
        """What rests on the book: bids and then offers, each in priority order."""


@runtime_checkable
class Follower(Session, Protocol):
    """A session that can go where an exchange went, so that an audit outlasts a difference."""

    def copy(self) -> Self:
        """A session in the same state, which goes its own way."""

    def follow(self, event: Event, trades: Sequence[Trade]) -> bool:
        """Play the event as if these were its trades. False if the book cannot be left as they leave it."""

    def ids(self) -> set[str]:
        """The ids in use."""

    def next_timer(self) -> int | None:
        """When a tick is next due."""

    def awaited(self) -> set[str]:
        """The orders whose trades wait for a timer."""

    def hasten(self, names: Collection[str], time: int) -> None:
        """Make the timers that these orders wait for due at this time."""


def traded(reports: Iterable[Report]) -> Counter[str]:
    """The size that each order trades."""
    sizes = Counter[str]()
    for report in reports:
        if isinstance(report, Trade):
            sizes[report.buy] += report.size
            sizes[report.sell] += report.size
    return sizes


def untraded(reports: Iterable[Report], trades: Iterable[Trade]) -> dict[str, int]:
    """By id, how much less an order has of the trades than of those in the reports."""
    sizes = traded(reports)
    sizes.subtract(traded(trades))
    return {name: size for name, size in sizes.items() if size}


def given_back(book: list[Order], earlier: Iterable[Order], sizes: Mapping[str, int]) -> list[Order]:
    """The book with these sizes added, or taken off. An order that has gone returns to its place, unless it expired."""
    held = {order.id for order in book}
    book = [after_fill(order, -sizes.get(order.id, 0)) for order in book]
    for order in {order.id: order for order in earlier}.values():
        if order.id not in held and not order.expires and (size := min(order.size, sizes.get(order.id, 0))) > 0:
            book = placed(book, replace(order, size=size, filled=order.filled + order.size - size))
    return [order for order in book if order.size > 0]
