"""What holds of every execution, under every algorithm."""

from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.psx.decisions import EXECUTION
from ruleproof.invariants.psx.words import (
    by_size,
    by_time,
    class_of,
    is_better,
    is_in_reach,
    is_served,
    leads_the_candidates,
    outcomes,
)
from ruleproof.model.events import EquityOrder
from ruleproof.model.psx.execution import Execution
from ruleproof.model.psx.parts import Part
from ruleproof.model.psx.rules import Rules

claim = Claims(EXECUTION)


def it_trades(result: Execution) -> bool:
    return any(fill > 0 for fill in result.fills)


def one_trades_and_one_waits(queue: list[Part], result: Execution) -> bool:
    return it_trades(result) and any(fill == 0 for _, fill in outcomes(queue, result))


@claim("no-allocation-above-size", "3307", bites=it_trades)
def no_allocation_above_size(order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """No order, incoming or resting, trades more than its size."""
    return sum(result.fills) <= order.size and all(0 <= fill <= part.size for part, fill in outcomes(queue, result))


@claim("shares-conserved", "3307", bites=it_trades)
def shares_conserved(queue: list[Part], result: Execution) -> bool:
    """A resting order loses just the shares that it trades, and keeps its price, its display and its time."""
    return all(
        new.size == old.size - fill
        and (new.id, new.side, new.price, new.displayed, new.arrival)
        == (old.id, old.side, old.price, old.displayed, old.arrival)
        for old, fill, new in zip(queue, result.fills, result.after, strict=True)
    )


@claim("no-limit-price-broken", "3307", bites=one_trades_and_one_waits, readings=("execution-price",))
def no_limit_price_broken(order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Only orders whose price is within the incoming order's limit trade."""
    return all(is_in_reach(order, part) for part, fill in outcomes(queue, result) if fill > 0)


@claim("price-priority", "3307", bites=one_trades_and_one_waits, readings=("minimum-quantity",))
def price_priority(queue: list[Part], result: Execution) -> bool:
    """Nobody trades until every better-priced order is filled, or passed over for its minimum."""
    return all(
        is_served(better, got)
        for part, fill in outcomes(queue, result)
        if fill > 0
        for better, got in outcomes(queue, result)
        if is_better(better, part.price)
    )


@claim("display-priority", "3307", bites=one_trades_and_one_waits, readings=("reserve",))
def display_priority(queue: list[Part], result: Execution) -> bool:
    """At one price, no non-displayed or reserve share trades until every displayed share has."""
    return all(
        got == shown.size
        for part, fill in outcomes(queue, result)
        if fill > 0 and not part.displayed
        for shown, got in outcomes(queue, result)
        if shown.displayed and shown.price == part.price
    )


@claim("time-priority", "3307, price/time", bites=one_trades_and_one_waits, applies=by_time)
def time_priority(queue: list[Part], result: Execution) -> bool:
    """Of two orders at one price, both displayed or both not, the later trades only once the earlier is filled or
    passed over for its minimum."""
    return all(
        is_served(earlier, got)
        for part, fill in outcomes(queue, result)
        if fill > 0
        for earlier, got in outcomes(queue, result)
        if earlier.price == part.price and earlier.displayed == part.displayed and earlier.arrival < part.arrival
    )


def a_minimum_is_met(queue: list[Part], result: Execution) -> bool:
    return any(part.min_qty > 0 and fill > 0 for part, fill in outcomes(queue, result))


@claim("minimum-quantity-honoured", "3307, minimum quantity", bites=a_minimum_is_met, readings=("minimum-quantity",))
def minimum_quantity_honoured(order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """A Minimum Quantity Order, incoming or resting, trades its minimum or more, or nothing."""
    traded = sum(result.fills)
    return (traded == 0 or traded >= (order.min_qty or 0)) and all(
        fill == 0 or fill >= part.min_qty for part, fill in outcomes(queue, result)
    )


@claim("minimum-quantity-reduced", "3307, minimum quantity", bites=a_minimum_is_met)
def minimum_quantity_reduced(queue: list[Part], result: Execution) -> bool:
    """A minimum changes only when fewer shares than that are left, and then becomes the shares that are left."""
    return all(
        new.min_qty == (new.size if new.size < old.min_qty else old.min_qty)
        for old, new in zip(queue, result.after, strict=True)
    )


def is_not_held_back(order: EquityOrder, result: Execution) -> bool:
    return order.min_qty is None or sum(result.fills) > 0


def shares_are_left(order: EquityOrder, result: Execution) -> bool:
    return it_trades(result) and sum(result.fills) < order.size


@claim("no-marketable-pair-left", "3307", when=is_not_held_back, bites=shares_are_left, readings=("minimum-quantity",))
def no_marketable_pair_left(order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """If the incoming order has shares left, and its own minimum has not held it back, all that is left within its
    limit is Minimum Quantity Orders that ask for more than those shares."""
    left = order.size - sum(result.fills)
    return left == 0 or all(part.size == 0 or part.min_qty > left for part in result.after if is_in_reach(order, part))


def no_minimum_rests(queue: list[Part]) -> bool:
    return all(part.min_qty == 0 for part in queue)


@claim("as-much-trades-as-can", "3307", when=no_minimum_rests, bites=it_trades)
def as_much_trades_as_can(order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Where no resting order has a minimum, the lesser of the order's size and the size within its limit trades,
    unless that is short of the order's own minimum."""
    most = min(order.size, sum(part.size for part in queue if is_in_reach(order, part)))
    return sum(result.fills) == (most if most >= (order.min_qty or 0) else 0)


def a_minimum_is_passed_over(queue: list[Part], result: Execution) -> bool:
    return any(
        early.min_qty > 0 and early_fill == 0 and late_fill > 0
        for (early, early_fill), (_, late_fill) in combinations(outcomes(queue, result), 2)
    )


@claim(
    "passed-over-only-for-its-minimum",
    "3307, minimum quantity",
    when=is_not_held_back,
    bites=a_minimum_is_passed_over,
    readings=("minimum-quantity",),
)
def passed_over_only_for_its_minimum(order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """A resting Minimum Quantity Order within the limit trades if those ahead of it leave its minimum."""
    return all(
        result.fills[i] > 0 or order.size - sum(result.fills[:i]) < part.min_qty
        for i, part in enumerate(queue)
        if part.min_qty > 0 and is_in_reach(order, part)
    )


def _subject(rules: Rules, part: Part, queue: list[Part]) -> str:
    if not by_size(rules):
        return "3307, price/time"
    if leads_the_candidates(part, queue):
        return "3307, Price-Setting Order"
    if part.displayed:
        return "3307(b)(2)(A)" if class_of(rules, part) == 1 else "3307, displayed odd lots"
    if part.min_qty > 0:
        return "3307, minimum quantity"
    return "3307, non-displayed round lots" if class_of(rules, part) == 3 else "3307, non-displayed odd lots"


@claim("trades-cite-their-paragraph", "3307", bites=it_trades)
def trades_cite_their_paragraph(rules: Rules, queue: list[Part], result: Execution) -> bool:
    """Each trade cites the part of the rule under which the resting order had its turn."""
    return all(
        cited == _subject(rules, part, queue)
        for part, fill, cited in zip(queue, result.fills, result.paragraphs, strict=True)
        if fill > 0
    )
