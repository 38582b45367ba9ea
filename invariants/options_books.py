"""What the options mechanisms share: their clauses, and how an order on their books is told and entered again."""

from collections.abc import Sequence
from typing import Any

from ruleproof.model import orders, prorata
from ruleproof.model.events import Enter
from ruleproof.model.orders import Capacity, Order

CLAUSES = (orders.tier, prorata.leftover_claim)
TIMERS = {"1081": "auction-ends-when-due", "": "timers-run-their-course"}

_CAPACITIES = {Capacity.CUSTOMER: "public customer", Capacity.BROKER_DEALER: "broker-dealer"}


def who(capacity: Capacity) -> str:
    return _CAPACITIES.get(capacity, capacity.value.replace("_", " "))


def marks(order: Order) -> list[str]:
    return [who(order.capacity), *["all-or-none"] * order.aon]


def entry_of(order: Order, **changes: Any) -> Enter:
    """The event that brings the order, on its plain terms."""
    terms = {name: getattr(order, name) for name in ("kind", "id", "side", "size", "price", "capacity", "aon")}
    return Enter(**terms | changes)


def restated(book: Sequence[Order], is_careful: bool) -> list[Enter]:
    """The legs come before the Complex Orders, which need their prices."""
    return [
        entry_of(order, series=getattr(order, "series", ""), member=order.member, dna=order.dna, short=order.short)
        for order in sorted(book, key=lambda order: (not hasattr(order, "series"), order.arrival))
    ]
