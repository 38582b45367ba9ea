"""The functions that the claims about PSX are about, and what each takes as given."""

from itertools import combinations

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.psx import samples, staging
from ruleproof.invariants.psx.words import has_setters, is_better, is_displayed_round_lot, listed
from ruleproof.model.events import EquityOrder, Replace, TimeInForce
from ruleproof.model.psx.entry import amend, objection, post, replenish
from ruleproof.model.psx.execution import execute
from ruleproof.model.psx.parts import Part, Parts, rank
from ruleproof.model.psx.rules import Rules
from ruleproof.model.psx.transitions import Held, OrderEvent, View, settle, step


def is_possible(rules: Rules, part: Part) -> bool:
    return (
        0 <= part.min_qty <= part.size
        and not (part.displayed and part.min_qty > 0)
        and (not part.sets_price or (has_setters(rules) and is_displayed_round_lot(rules, part)))
    )


def order_is_well_formed(order: EquityOrder) -> bool:
    shown, minimum = order.display_size, order.min_qty
    return order.size > 0 and (shown is None or shown > 0) and (minimum is None or minimum > 0)


def queue_is_possible(rules: Rules, queue: list[Part]) -> bool:
    return all(part.size > 0 and is_possible(rules, part) for part in queue)


def ranks_ahead(rules: Rules, first: Part, second: Part) -> bool:
    """As Python compares the engine's two ranks."""
    (a, b, c, d), (e, f, g, h) = rank(rules, first), rank(rules, second)
    return a < e or (a == e and (b < f or (b == f and (c < g or (c == g and d < h)))))


def queue_is_ranked(rules: Rules, order: EquityOrder, queue: list[Part]) -> bool:
    return all(part.side is not order.side for part in queue) and all(
        ranks_ahead(rules, early, late) for early, late in combinations(queue, 2)
    )


def candidates_bettered_each_other(queue: list[Part]) -> bool:
    return all(
        is_better(early, late.price) and early.arrival > late.arrival
        for early, late in combinations(queue, 2)
        if early.sets_price and late.sets_price
    )


WELL_FORMED = Assumption("The order's sizes are positive.", order_is_well_formed, "the checks on input")
POSSIBLE = (
    "A resting order has shares, any minimum is within them and on a non-displayed order, "
    "and only a displayed round lot is a candidate Price-Setting Order."
)
KEPT_POSSIBLE = "order-rests-as-entered, shares-conserved, minimum-quantity-reduced, price-setting-status-kept-or-lost"

EXECUTION = Decision(
    name="execution",
    function=execute,
    assumptions=(
        WELL_FORMED,
        Assumption(POSSIBLE, queue_is_possible, KEPT_POSSIBLE),
        Assumption(
            "The security trades under this rulebook's algorithm, and not one that a scenario chose for it. "
            "The queue is the other side of its book, sorted by the engine's ranking.",
            queue_is_ranked,
            "the session, which sorts it",
        ),
        Assumption(
            "Of two candidate Price-Setting Orders, the later has the better price.",
            candidates_bettered_each_other,
            "one-price-setter-at-a-price",
        ),
    ),
    events=staging.events_to_execution,
    preferences=(staging.execution_is_reachable, staging.execution_looks_real),
    cases=("order.side",),
)

ADMISSION = Decision("admission", objection, (WELL_FORMED,), staging.events_to_admission, (staging.is_priced,))


def something_is_left(order: EquityOrder, size: int) -> bool:
    return 0 < size <= order.size


def rivals_are_possible(rules: Rules, order: EquityOrder, rivals: list[Part]) -> bool:
    return queue_is_possible(rules, rivals) and all(rival.side is order.side for rival in rivals)


POSTING = Decision(
    name="posting",
    function=post,
    assumptions=(
        WELL_FORMED,
        Assumption("Some of the order is left.", something_is_left, "no-allocation-above-size"),
        Assumption(f"The rivals are on the order's own side. {POSSIBLE}", rivals_are_possible, KEPT_POSSIBLE),
    ),
    events=staging.events_to_posting,
    preferences=(staging.posting_is_reachable,),
)


def is_a_reserve(shown: int, reserve: Part, display_size: int) -> bool:
    is_plain = not reserve.displayed and not reserve.sets_price and reserve.min_qty == 0
    return is_plain and reserve.size > 0 and display_size > 0 and 0 <= shown <= display_size


REPLENISHING = Decision(
    name="replenishing",
    function=replenish,
    assumptions=(
        Assumption(
            "The reserve has shares and no minimum, and no more than the display size is displayed.",
            is_a_reserve,
            "order-rests-as-entered",
        ),
    ),
    events=staging.events_to_replenishing,
    preferences=(staging.replenishing_is_reachable,),
)


def is_one_order(rules: Rules, order: EquityOrder, filled: int, parts: Parts, request: Replace) -> bool:
    return (
        len(listed(parts)) > 0
        and (parts.shown is None or parts.shown.displayed)
        and (parts.hidden is None or not parts.hidden.displayed)
        and queue_is_possible(rules, listed(parts))
        and all(part.price == order.price for part in listed(parts))
        and (order.min_qty is None or parts.shown is None)
        and filled >= 0
        and (request.size is None or request.size > 0)
    )


AMENDING = Decision(
    name="amending",
    function=amend,
    assumptions=(
        WELL_FORMED,
        Assumption(
            "The order rests at its price, as a displayed part, a non-displayed part, or one of each.",
            is_one_order,
            "order-rests-as-entered",
        ),
    ),
    events=staging.events_to_amending,
    preferences=(staging.amending_is_reachable,),
)


def are_its_parts(rules: Rules, order: EquityOrder, parts: Parts) -> bool:
    """The order is one that may rest, and these could be what is left of it."""
    shown, hidden, most = parts.shown, parts.hidden, order.display_size
    is_hidden = not order.displayed or order.min_qty is not None
    return (
        order_is_well_formed(order)
        and order.price is not None
        and order.tif in (TimeInForce.DAY, TimeInForce.GTC)
        and not (is_hidden and most is not None)
        and queue_is_possible(rules, listed(parts))
        and all((part.id, part.side) == (order.id, order.side) and part.price == order.price for part in listed(parts))
        and sum(part.size for part in listed(parts)) <= order.size
        and (shown is None or (shown.displayed and not is_hidden and (most is None or shown.size <= most)))
        and (hidden is None or (not hidden.displayed and (hidden.min_qty > 0) == (order.min_qty is not None)))
    )


def is_open(rules: Rules, held: Held | None) -> bool:
    return held is None or (len(listed(held.parts)) > 0 and are_its_parts(rules, held.order, held.parts))


def event_is_well_formed(view: View, event: OrderEvent) -> bool:
    if isinstance(event, EquityOrder):
        return view.held is None and order_is_well_formed(event)
    return not isinstance(event, Replace) or event.size is None or event.size > 0


def its_order_is_open(rules: Rules, view: View) -> bool:
    return is_open(rules, view.held)


def view_is_the_events(view: View, event: OrderEvent) -> bool:
    if isinstance(event, EquityOrder):
        return all(part.side is not event.side for part in view.queue)
    held = view.held
    return held is None or (held.order.id == event.id and all(part.side is not held.order.side for part in view.queue))


def other_side_is_possible(rules: Rules, view: View) -> bool:
    return queue_is_possible(rules, view.queue)


STAYS_OPEN = "open-orders-stay-possible, traded-order-is-settled"

EVENT = Decision(
    name="event",
    function=step,
    assumptions=(
        Assumption("Sizes are positive, and a new order's id is free.", event_is_well_formed, "the checks on input"),
        Assumption("What rests of an open order fits its terms and its size.", its_order_is_open, STAYS_OPEN),
        Assumption(POSSIBLE, other_side_is_possible, f"{STAYS_OPEN}, {KEPT_POSSIBLE}"),
        Assumption(
            "The step is shown the order that has the event's id, and the other side of that order's book.",
            view_is_the_events,
            "the session, which looks them up",
        ),
    ),
    events=staging.events_to_step,
    preferences=(staging.step_is_reachable,),
    samples=samples.STEPS,
)

SETTLING = Decision(
    name="settling",
    function=settle,
    assumptions=(
        Assumption(
            "What rests of the order, if anything does, fits its terms and its size.",
            are_its_parts,
            f"{STAYS_OPEN}, shares-conserved, minimum-quantity-reduced",
        ),
    ),
    events=staging.events_to_settling,
    preferences=(staging.settling_is_reachable,),
)
