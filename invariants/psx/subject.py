"""What a question about PSX is about: an execution, of an order that was accepted, among Reserve Orders too."""

from dataclasses import replace
from itertools import combinations

from ruleproof.invariants.claims import Assumption
from ruleproof.invariants.gathering import Gathering
from ruleproof.invariants.psx import staging
from ruleproof.invariants.psx.decisions import EXECUTION
from ruleproof.model.events import EquityOrder, Event
from ruleproof.model.psx.entry import objection
from ruleproof.model.psx.execution import execute
from ruleproof.model.psx.parts import Part
from ruleproof.model.psx.rules import Rules


def was_accepted(rules: Rules, order: EquityOrder) -> bool:
    return objection(rules, order) is None


def prices_are_positive(order: EquityOrder, queue: list[Part]) -> bool:
    return (order.price is None or order.price > 0) and all(part.price > 0 for part in queue)


def only_reserves_have_two_parts(queue: list[Part]) -> bool:
    return all(
        early.displayed and not late.displayed and early.price == late.price and late.min_qty == 0
        for early, late in combinations(queue, 2)
        if early.id == late.id
    )


def _events(rules: Rules, order: EquityOrder, queue: list[Part]) -> list[Event]:
    """A reserve joins the entry of its displayed part."""
    shown = {part.id for part in queue if part.displayed}
    reserves = {part.id: part.size for part in queue if not part.displayed and part.id in shown}
    fronts = sorted((part for part in queue if part.displayed or part.id not in shown), key=lambda part: part.arrival)
    behind = {f"resting{n}": reserves[part.id] for n, part in enumerate(fronts) if part.id in reserves}
    return [
        replace(each, size=each.size + behind[each.id], display_size=each.size)
        if isinstance(each, EquityOrder) and each.id in behind
        else each
        for each in staging.events_to_execution(rules, order, fronts)
    ]


def reserves_are_fresh(queue: list[Part]) -> bool:
    return all((one.id == other.id) == (one.arrival == other.arrival) for one, other in combinations(queue, 2))


def has_no_reserve(queue: list[Part]) -> bool:
    return all(one.id != other.id for one, other in combinations(queue, 2))


WHOLE_EXECUTION = replace(
    EXECUTION,
    assumptions=(
        *EXECUTION.assumptions,
        Assumption("The incoming order was accepted.", was_accepted, "orders-accepted-by-the-rule"),
        Assumption("Prices are above zero.", prices_are_positive, "the checks on input"),
        Assumption(
            "Only a Reserve Order has two parts: a displayed one, and behind it at the same price the reserve.",
            only_reserves_have_two_parts,
            "order-rests-as-entered, reserve-replenishes-the-display",
        ),
    ),
    events=_events,
    preferences=(EXECUTION.preferences[0], reserves_are_fresh, *EXECUTION.preferences[1:], has_no_reserve),
    gathering=Gathering((execute,)),
)
