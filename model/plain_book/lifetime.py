"""How an order is admitted, triggered, changed and refilled."""

from dataclasses import dataclass, replace

from ruleproof.model.events import Replace
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.orders import Open, Order, display, opened
from ruleproof.model.plain_book.rules import ORDER_TYPES, KeepsPlace, Refill, ReplaceSize, Rules, StopTrigger
from ruleproof.model.reports import Rejected


@dataclass(frozen=True, slots=True)
class Admission:
    order: Open | None
    rejected: Rejected | None


def admit(rules: Rules, order: Order, arrival: int) -> Admission:
    if order.aon and order.display_size is not None:
        return Admission(None, Rejected(order.id, ORDER_TYPES, "an all-or-none order cannot be an iceberg"))
    return Admission(opened(order, arrival), None)


@dataclass(frozen=True, slots=True)
class Tape:
    """What can trigger a stop. `low` and `high` span the trades just made, or without any are the last price."""

    last: int | None
    low: int | None
    high: int | None
    bid: int | None
    ask: int | None


def is_triggered(rules: Rules, side: Side, stop_price: int, tape: Tape) -> bool:
    is_buy, price = side is Side.BUY, tape.last
    if rules.stop_trigger is StopTrigger.ANY_TRADE:
        price = tape.high if is_buy else tape.low
    if rules.stop_trigger is StopTrigger.QUOTE:
        price = tape.ask if is_buy else tape.bid
    return price is not None and (price >= stop_price if is_buy else price <= stop_price)


def amend(rules: Rules, order: Open, request: Replace, arrival: int) -> Open | None:
    """None if nothing is left. An order that is given the new `arrival` comes in again, and may trade."""
    size = order.size
    if request.size is not None:
        size = request.size - (order.filled if rules.replace_size is ReplaceSize.TOTAL else 0)
    if size <= 0:
        return None
    price = order.price if request.price is None else request.price
    policy = rules.replace_keeps_place
    if price == order.price and (
        policy is KeepsPlace.SAME_PRICE or (policy is KeepsPlace.SIZE_CUT and size <= order.size)
    ):
        shown = size if order.display_size is None else min(order.displayed_size, size)
        return replace(order, size=size, displayed_size=shown)
    return replace(order, size=size, price=price, displayed_size=display(order.display_size, size), arrival=arrival)


def settle(rules: Rules, order: Open, fill: int, arrival: int) -> Open | None:
    """A resting order after it has traded. An iceberg whose slice is used up shows what is left of a later one."""
    size, filled = order.size - fill, order.filled + fill
    if size == 0:
        return None
    if order.display_size is None or fill < order.displayed_size:
        return replace(order, size=size, filled=filled, displayed_size=order.displayed_size - fill)
    shown = min(size, order.display_size - (fill - order.displayed_size) % order.display_size)
    place = arrival if rules.iceberg_refill is Refill.BACK else order.arrival
    return replace(order, size=size, filled=filled, displayed_size=shown, arrival=place)
