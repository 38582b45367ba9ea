"""What rests on the book, and how it ranks."""

from dataclasses import dataclass

from ruleproof.model.events import Algorithm
from ruleproof.model.orders import Side, cost
from ruleproof.model.psx.rules import Rules


@dataclass(frozen=True, slots=True)
class Part:
    """An order's displayed or non-displayed shares. Only a Reserve Order has both parts."""

    id: str
    side: Side
    price: int
    size: int
    displayed: bool
    min_qty: int  # 0 if it has no minimum
    sets_price: bool  # whether it will be the Price-Setting Order if it is the best such order when it trades
    arrival: int  # a serial number: lower is earlier


@dataclass(frozen=True, slots=True)
class Parts:
    """All that rests of one order."""

    shown: Part | None
    hidden: Part | None


def size_of(part: Part | None) -> int:
    return 0 if part is None else part.size


def open_size(parts: Parts) -> int:
    return size_of(parts.shown) + size_of(parts.hidden)


# The pro rata algorithm's tiers at one price, first to last.
DISPLAYED_ROUND, DISPLAYED_ODD, HIDDEN_ROUND, WITH_MINIMUM, HIDDEN_ODD = range(5)


def tier(rules: Rules, part: Part) -> int:
    is_round = part.size >= rules.round_lot
    if part.displayed:
        return DISPLAYED_ROUND if is_round else DISPLAYED_ODD
    if part.min_qty > 0:
        return WITH_MINIMUM
    return HIDDEN_ROUND if is_round else HIDDEN_ODD


def rank(rules: Rules, part: Part) -> tuple[int, int, int, int]:
    """Lower goes first. Pro rata serves a tier by size, or by the smallest minimum, before it looks at time."""
    price = cost(part.side, part.price)
    if rules.algorithm is Algorithm.PRICE_TIME:
        return price, 0 if part.displayed else 1, 0, part.arrival
    return price, tier(rules, part), part.min_qty if part.min_qty > 0 else -part.size, part.arrival


def reduced(rules: Rules, part: Part, shares: int, ousted: bool) -> Part:
    """A minimum falls with the size. An odd lot cannot be a Price-Setting Order."""
    size = part.size - shares
    sets_price = part.sets_price and not ousted and size >= rules.round_lot
    return Part(part.id, part.side, part.price, size, part.displayed, min(part.min_qty, size), sets_price, part.arrival)
