"""Rule 1080.07(e)(vi)(B) and (C) together: each member's share in the tier where a COLA-eligible order runs out."""

from ruleproof.model.complex_orders.live_shares import by_time, divided
from ruleproof.model.complex_orders.live_shares_promises import can_take
from ruleproof.model.complex_orders.live_specialist import (
    BY_SIZE,
    ENHANCED,
    FORTY_PERCENT,
    Share,
    claims_by_size,
    entitlement,
    is_specialist_sweep,
    specialist_first,
    specialists,
)
from ruleproof.model.complex_orders.live_tier_promises import (
    divides_the_quantity,
    incoming_go_by_time,
    leaves_no_room,
    shares_are_fair,
    sweeps_lead_the_tier,
)
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Capacity, Order, is_market_maker


def paragraph_of(offer: Order) -> str:
    """(B): public customers, then market makers, then everyone else."""
    if offer.capacity is Capacity.CUSTOMER:
        return "1080.07(e)(vi)(B)(1)"
    return BY_SIZE if is_market_maker(offer.capacity) else "1080.07(e)(vi)(B)(3)"


def cites_what_operates(rules: Rules, book: list[Order], sizes: list[int], result: list[Share]) -> bool:
    has_room = not leaves_no_room(rules, book, sizes)
    return all(
        share.rule == paragraph_of(order)
        or (is_specialist_sweep(order) and share.rule == FORTY_PERCENT and rules.specialist_forty_percent)
        or (is_specialist_sweep(order) and share.rule == ENHANCED and has_room)
        for order, share in zip(book, result, strict=True)
    )


@require(lambda book, quantity, sizes: len(sizes) == len(book) and can_take(quantity, sizes), "the tier can take it")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(divides_the_quantity, "the shares add up, each within its size")
@ensure(cites_what_operates, "only the specialist's sweeps cite an entitlement, and only one that can operate")
@ensure(sweeps_lead_the_tier, "sweeps that go first are filled before an order trades")
@ensure(incoming_go_by_time, "incoming orders that rank by time do so")
@ensure(shares_are_fair, "the specialist gets its due, and the rest goes by size")
def tier_shares(
    rules: Rules, auctioned: Order, book: list[Order], quantity: int, sizes: list[int], at_cpbbo: bool
) -> list[Share]:
    """(C): the tier shares as one if the specialist's proportion, (1), is more than its entitlement."""
    due = entitlement(rules, book, quantity, sizes)
    plain = divided(rules, book, quantity, sizes)
    as_one = claims_by_size(rules, at_cpbbo) and sum(specialists(book, plain)) > due.size
    first = plain if as_one else specialist_first(rules, book, quantity, sizes, due.size)
    shares = by_time(auctioned, book, sizes, first) if rules.incoming_in_time_order else first
    return [
        Share(share, due.rule if is_specialist_sweep(order) and share > 0 and not as_one else paragraph_of(order))
        for order, share in zip(book, shares, strict=True)
    ]
