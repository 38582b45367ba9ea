"""What the session around a strategy needs from a mechanism for Complex Orders."""

from collections.abc import Collection, Mapping
from typing import Protocol, Self

from ruleproof.model.events import Event
from ruleproof.model.orders import Order
from ruleproof.model.reports import Report


class ComplexEngine(Protocol):
    """Holds the mechanism's state, and passes each event to its one pure transition. A shallow copy stands alone."""

    def step(self, event: Event) -> list[Report]:
        """Play a tick, a `LegsMove`, or an event that names no series.

        Only a tick moves the clock. The session ticks before and after every other event, and at each timer.
        Trades are in units of the strategy at net prices. Those with `LEGS` are at the cPBBO, and within its
        size taken together: the session makes them on the leg books, and then always sends a `LegsMove`,
        before any tick.
        """

    def next_timer(self) -> int | None:
        """When a tick is next due."""

    def book(self) -> list[Order]:
        """The Complex Orders that rest: bids and then offers, each in priority order."""

    def ids(self) -> set[str]:
        """The ids in use."""

    def awaited(self) -> set[str]:
        """The orders whose trades wait for the timer."""

    def hasten(self, names: Collection[str], time: int) -> None:
        """Make the timer due at this time, if any of these orders waits for it."""

    def give_back(self, earlier: Self, event: Event, sizes: Mapping[str, int]) -> None:
        """Undo so many units of what each order has traded since `earlier`, which is the engine before the event."""
