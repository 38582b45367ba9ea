"""What every mechanism's session offers to the code that drives it."""

from collections.abc import Sequence
from typing import Protocol

from ruleproof.model.events import Enter, Event, Solicit
from ruleproof.model.orders import Side
from ruleproof.model.reports import Report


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
