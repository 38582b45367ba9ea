"""What holds of one order as it is accepted, triggered, changed and filled."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.plain_book.decisions import ADMISSION, AMENDING, SETTLING, TRIGGER
from ruleproof.invariants.plain_book.words import is_sound
from ruleproof.model.events import Replace
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.lifetime import Admission, Tape
from ruleproof.model.plain_book.orders import Open, Order
from ruleproof.model.plain_book.rules import (
    CHANGES,
    MATCHING,
    ORDER_TYPES,
    STOPS,
    KeepsPlace,
    Refill,
    ReplaceSize,
    Rules,
    StopTrigger,
)

admission_claim, amending_claim = Claims(ADMISSION), Claims(AMENDING)
settling_claim, trigger_claim = Claims(SETTLING), Claims(TRIGGER)


def shows_a_whole_slice(order: Open) -> bool:
    return order.displayed_size == order.size or order.displayed_size == order.display_size


@admission_claim("orders-accepted-as-sent", ORDER_TYPES)
def orders_accepted_as_sent(order: Order, arrival: int, result: Admission) -> bool:
    """Every order is accepted on just the terms that were sent, but for an all-or-none iceberg, which is rejected."""
    held = result.order
    if order.aon and order.display_size is not None:
        return held is None and result.rejected is not None and result.rejected.id == order.id
    return (
        held is not None
        and result.rejected is None
        and (held.id, held.side, held.size, held.tif) == (order.id, order.side, order.size, order.tif)
        and (held.aon, held.post_only, held.member, held.series)
        == (order.aon, order.post_only, order.member, order.series)
        and (held.price, held.stop_price, held.display_size) == (order.price, order.stop_price, order.display_size)
        and (held.filled, held.arrival) == (0, arrival)
        and is_sound(held)
        and shows_a_whole_slice(held)
    )


def it_stays(result: Open | None) -> bool:
    return result is not None


@amending_claim("replace-sets-the-terms", CHANGES, bites=it_stays, readings=("replace",))
def replace_sets_the_terms(rules: Rules, order: Open, request: Replace, result: Open | None) -> bool:
    """A replace changes just the size and the price that it names, and the size is read as `replace_size` says. It
    ends the order only if that leaves nothing."""
    counted = order.filled if rules.replace_size is ReplaceSize.TOTAL else 0
    if result is None:
        return request.size is not None and request.size <= counted
    price = order.price if request.price is None else request.price
    return (
        (result.size == order.size if request.size is None else result.size + counted == request.size)
        and replace(result, size=order.size, displayed_size=order.displayed_size, arrival=order.arrival)
        == replace(order, price=price)
        and is_sound(result)
    )


@amending_claim("replace-keeps-its-place-as-set", CHANGES, bites=it_stays, readings=("replace",))
def replace_keeps_its_place_as_set(rules: Rules, order: Open, arrival: int, result: Open | None) -> bool:
    """A new price always goes to the back of the queue, and a new size as `replace_keeps_place` says. An iceberg that
    keeps its place shows what it did, or all that is left."""
    if result is None:
        return True
    policy = rules.replace_keeps_place
    if (
        result.price != order.price
        or policy is KeepsPlace.NEVER
        or (policy is KeepsPlace.SIZE_CUT and result.size > order.size)
    ):
        return result.arrival == arrival and shows_a_whole_slice(result)
    is_iceberg = order.display_size is not None
    return result.arrival == order.arrival and (
        not is_iceberg or result.displayed_size == min(order.displayed_size, result.size)
    )


@settling_claim("traded-order-is-settled", MATCHING, bites=it_stays)
def traded_order_is_settled(order: Open, fill: int, result: Open | None) -> bool:
    """A resting order loses just what it trades, keeps its terms, and leaves the book just when nothing is left."""
    if result is None:
        return fill == order.size
    expected = replace(order, size=order.size - fill, filled=order.filled + fill)
    return is_sound(result) and replace(result, displayed_size=order.displayed_size, arrival=order.arrival) == expected


def is_refilled(order: Open, fill: int, result: Open | None) -> bool:
    return result is not None and fill >= order.displayed_size


@settling_claim("iceberg-refills-as-set", ORDER_TYPES, bites=is_refilled, readings=("iceberg",))
def iceberg_refills_as_set(rules: Rules, order: Open, fill: int, arrival: int, result: Open | None) -> bool:
    """An order keeps its place until what it displays is used up. Then an iceberg shows what is left of its next slice,
    never more than its display size, and stands where `iceberg_refill` says."""
    if result is None:
        return True
    beyond, most = fill - order.displayed_size, order.display_size
    if beyond < 0:
        return result.arrival == order.arrival and result.displayed_size == -beyond
    return (
        most is not None
        and result.displayed_size <= most
        and (beyond >= most or result.displayed_size == min(result.size, most - beyond))
        and result.arrival == (arrival if rules.iceberg_refill is Refill.BACK else order.arrival)
    )


def it_is_triggered(result: bool) -> bool:
    return result


@trigger_claim("stop-waits-for-its-price", STOPS, bites=it_is_triggered, readings=("stop",))
def stop_waits_for_its_price(rules: Rules, side: Side, stop_price: int, tape: Tape, result: bool) -> bool:
    """A stop is triggered just when the price that `stop_trigger` names exists, and has reached its stop price: from
    below for a buy, and from above for a sell."""
    for_buys, for_sells = tape.last, tape.last
    if rules.stop_trigger is StopTrigger.ANY_TRADE:
        for_buys, for_sells = tape.high, tape.low
    if rules.stop_trigger is StopTrigger.QUOTE:
        for_buys, for_sells = tape.ask, tape.bid
    if side is Side.BUY:
        return result != (for_buys is None or for_buys < stop_price)
    return result != (for_sells is None or for_sells > stop_price)
