"""What holds whenever an order arrives in continuous trading."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.plain_book.decisions import ARRIVAL
from ruleproof.model.plain_book.matching import Arrival
from ruleproof.model.plain_book.orders import Open, Slice
from ruleproof.model.plain_book.rules import MATCHING

claim = Claims(ARRIVAL)


def it_trades(result: Arrival) -> bool:
    return any(fill > 0 for fill in result.fills)


@claim("no-allocation-above-size", MATCHING, bites=it_trades)
def no_allocation_above_size(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """No order, arriving or resting, trades more than its size."""
    return sum(result.fills) <= order.size and all(0 <= result.fills[i] <= part.size for i, part in enumerate(queue))
