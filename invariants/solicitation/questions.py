"""The Commission's questions in Section IV of Release 34-74167. Each claim covers buys and sells.

A question gives two claims. The first says that the fault never happens: it fails as filed, and holds under the
remedy. The second says, of the orders alone, exactly when it happens.
"""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import is_firm
from ruleproof.invariants.solicitation.allocation import (
    all_or_none_customer_fits,
    allocation_runs,
    book_shows_better,
    can_fill,
    crossed,
    customer_beside,
    enough_counts,
    gain,
    has_sufficient_size,
    improves,
    is_willing_customer,
    opens_the_stop_price,
)
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.model.orders import Kind
from ruleproof.model.solicitation.conclusion import Allocation, Ending, Outcome
from ruleproof.model.solicitation.rules import OnHalt, Rules

claim = Claims(ALLOCATION)


def cancelled(result: Allocation) -> bool:
    return result.outcome is Outcome.CANCELLED


@claim(
    "aon-customer-bypassed",
    "1081(ii)(E)(2)",
    when=allocation_runs,
    bites=all_or_none_customer_fits,
    readings=("all-or-none-could-trade",),
    fails_if=lambda rules: not rules.aon_customer_blocks_cross,
)
def aon_customer_bypassed(ending: Ending, result: Allocation) -> bool:
    """Unless a halt forces the cross, the pair never crosses past a public customer's all-or-none order that is
    opposite the Agency Order, no larger than it, and priced at the stop price or better."""
    return not (crossed(result) and all_or_none_customer_fits(ending))


def is_bypassed(ending: Ending, result: Allocation) -> bool:
    return not aon_customer_bypassed(ending, result)


@claim(
    "aon-customer-bypassed-exactly-when",
    "1081(ii)(E)(2)",
    when=allocation_runs,
    bites=is_bypassed,
    readings=("all-or-none-could-trade", "sufficient-size", "cross-conditions"),
    applies=lambda rules: not rules.aon_customer_blocks_cross,
)
def aon_customer_bypassed_exactly_when(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Halts aside, a customer's all-or-none order that could have traded is bypassed exactly when improving interest
    cannot fill the Agency Order, no customer's non-contingent order on either side is at or through the stop price,
    and Phlx shows the Agency Order no better price."""
    customer = customer_beside(ending, 0) or any(is_firm(o) and is_willing_customer(o, ending) for o in ending.book)
    return is_bypassed(ending, result) == (
        all_or_none_customer_fits(ending)
        and not (enough_counts(rules, ending) or customer or book_shows_better(ending))
    )


def improvers_meet_a_customer(ending: Ending) -> bool:
    return has_sufficient_size(ending) and customer_beside(ending, 1) and not customer_beside(ending, 0)


@claim(
    "cancelled-despite-improvement",
    "1081(ii)(G)",
    when=allocation_runs,
    bites=improvers_meet_a_customer,
    readings=("sufficient-size", "resting-bids"),
    fails_if=lambda rules: not rules.improvers_may_trade_at_stop,
)
def cancelled_despite_improvement(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Halts aside, an Agency Order that improving interest could fill is never cancelled, unless a public customer
    on its own side is at or through the stop price, and so ahead of it at every price. Where a setting counts the
    customers at the stop price, they count here."""
    return not (cancelled(result) and enough_counts(rules, ending) and not customer_beside(ending, 0))


@claim(
    "cancelled-despite-improvement-exactly-when",
    "1081(ii)(G)",
    when=allocation_runs,
    bites=improvers_meet_a_customer,
    readings=("sufficient-size", "resting-bids"),
    applies=lambda rules: not opens_the_stop_price(rules),
)
def cancelled_despite_improvement_exactly_when(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Halts aside, the Agency Order is cancelled with no customer ahead of it at the stop price, though improving
    interest could fill it, exactly when the best non-contingent customer order on its side is one cent short of the
    stop price, however small that order is."""
    return cancelled_despite_improvement(rules, ending, result) != improvers_meet_a_customer(ending)


def customer_makes_up_the_size(ending: Ending) -> bool:
    return (
        any(is_firm(o) and is_willing_customer(o, ending) and gain(ending, o.price) == 0 for o in ending.book)
        and not has_sufficient_size(ending)
        and can_fill(ending, [improves(o, ending) or is_willing_customer(o, ending) for o in ending.book])
    )


@claim(
    "customer-at-stop-unfilled",
    "1081(ii)(E)(2)",
    when=allocation_runs,
    bites=customer_makes_up_the_size,
    readings=("sufficient-size", "cross-conditions", "customers-at-stop"),
    fails_if=lambda rules: not rules.customer_at_stop_counts,
)
def customer_at_stop_unfilled(ending: Ending, result: Allocation) -> bool:
    """Halts aside, the pair is never cancelled when a public customer's non-contingent order rests opposite the
    Agency Order at the stop price, and the customers at that price make up what improving interest lacks."""
    return not (cancelled(result) and customer_makes_up_the_size(ending))


@claim(
    "customer-at-stop-unfilled-exactly-when",
    "1081(ii)(E)(2)",
    when=allocation_runs,
    bites=customer_makes_up_the_size,
    readings=("sufficient-size", "cross-conditions"),
    applies=lambda rules: not rules.customer_at_stop_counts,
)
def customer_at_stop_unfilled_exactly_when(ending: Ending, result: Allocation) -> bool:
    """Halts aside, a customer at the stop price cancels an Agency Order that it could help to fill exactly when its
    order is not all-or-none, and improving interest falls short by an amount that the customers at that price can
    supply, whatever else is on the book."""
    return customer_at_stop_unfilled(ending, result) != customer_makes_up_the_size(ending)


def halted_with_a_better_price(ending: Ending) -> bool:
    return ending.halted and book_shows_better(ending)


@claim(
    "halt-trades-through",
    "1081(ii)(C)",
    bites=halted_with_a_better_price,
    fails_if=lambda rules: rules.on_halt is OnHalt.CROSS,
)
def halt_trades_through(ending: Ending, result: Allocation) -> bool:
    """Even on a halt, the pair never crosses while Phlx's book shows the Agency Order a better price."""
    return not (crossed(result) and book_shows_better(ending))


def halt_crosses(rules: Rules) -> bool:
    return rules.on_halt is OnHalt.CROSS


@claim("halt-trades-through-exactly-when", "1081(ii)(C)", bites=halted_with_a_better_price, applies=halt_crosses)
def halt_trades_through_exactly_when(ending: Ending, result: Allocation) -> bool:
    """The pair crosses through Phlx's own best price exactly when a halt ends the auction while a quote or a
    non-contingent order, of any size and from anyone, rests opposite the Agency Order inside the stop price."""
    return halt_trades_through(ending, result) != halted_with_a_better_price(ending)


def a_response_improves(ending: Ending) -> bool:
    return any(order.kind is Kind.RESPONSE and improves(order, ending) for order in ending.book)


def responses_could_fill(ending: Ending) -> bool:
    return has_sufficient_size(ending) and a_response_improves(ending)


def halted_with_enough(ending: Ending) -> bool:
    return ending.halted and responses_could_fill(ending)


@claim(
    "halt-shuts-out-responses",
    "1081(ii)(C)",
    bites=halted_with_enough,
    readings=("sufficient-size",),
    fails_if=halt_crosses,
)
def halt_shuts_out_responses(ending: Ending, result: Allocation) -> bool:
    """Even on a halt, the Solicited Order never gets an Agency Order that Responses, with any other improving
    interest, could fill at better prices."""
    return not (crossed(result) and responses_could_fill(ending))


@claim(
    "halt-shuts-out-responses-exactly-when",
    "1081(ii)(C)",
    bites=halted_with_enough,
    readings=("sufficient-size",),
    applies=halt_crosses,
)
def halt_shuts_out_responses_exactly_when(ending: Ending, result: Allocation) -> bool:
    """The Solicited Order gets an Agency Order that Responses could fill at better prices exactly when a halt ends the
    auction after enough improving interest has arrived, whoever sent it and however good its prices."""
    return halt_shuts_out_responses(ending, result) != halted_with_enough(ending)
