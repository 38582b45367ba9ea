"""The Commission's questions about (G), a customer at the stop price and a halt, asked of Complex Orders.

As for simple orders, one claim says that the fault never happens, and a second says exactly when it does.
"""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.conditions import (
    customer_bars_improvement,
    enough_without_all_or_none,
    has_sufficient_size,
    is_customer_at_stop,
    is_dependable,
    legs_allow,
    may_cross,
    stop_price_is_lawful,
    suffices,
)
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.complex_solicitation.outcome import allocation_runs
from ruleproof.invariants.complex_solicitation.words import pair_is_forbidden
from ruleproof.invariants.options import is_firm
from ruleproof.invariants.solicitation.allocation import book_shows_better, crossed, opens_the_stop_price, resting_gain
from ruleproof.invariants.solicitation.questions import cancelled, halt_crosses, halted_with_a_better_price
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation
from ruleproof.model.orders import Kind
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import OnHalt, Rules
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(ALLOCATION)
COUNTING = ("beyond-the-cpbbo", "leg-markets-bind", "short-sale-test")


def improvers_could_trade_at_stop(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> bool:
    return enough_without_all_or_none(rules, ending, market) and stop_price_is_lawful(ending, market, short)


@claim(
    "cancelled-despite-improvement",
    "1081(ii)(H)",
    when=allocation_runs,
    bites=customer_bars_improvement,
    readings=(*COUNTING, "resting-complex-bids"),
    fails_if=lambda rules: not rules.improvers_may_trade_at_stop,
)
def cancelled_despite_improvement(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Halts aside, an Agency Order that improving interest could fill is never cancelled, unless a public customer on
    its own side, the legs' markets or the short sale price test deny it even the stop price. Where a setting counts
    the customers at the stop price, they count here."""
    return not (cancelled(result) and improvers_could_trade_at_stop(rules, ending, market, short))


@claim(
    "cancelled-despite-improvement-exactly-when",
    "1081(ii)(E)(4), (H)",
    when=allocation_runs,
    bites=customer_bars_improvement,
    readings=(*COUNTING, "resting-complex-bids", "complex-cross-conditions"),
    applies=lambda rules: not opens_the_stop_price(rules),
)
def cancelled_despite_improvement_exactly_when(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Halts aside, an Agency Order that may have the stop price is cancelled, though improving interest could fill it,
    in exactly two cases. (H) falls back to a cent short of the stop price, and a public customer is there, on the
    Complex Order book or in a leg. Or the legs leave no improving price, and the pair may not cross."""
    is_stuck = not (legs_allow(rules, ending, market, 1) or may_cross(rules, ending, market, short))
    return cancelled_despite_improvement(rules, ending, market, short, result) != (
        improvers_could_trade_at_stop(rules, ending, market, short)
        and (customer_bars_improvement(rules, ending, market) or is_stuck)
    )


def customer_makes_up_the_size(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> bool:
    resting = resting_gain(rules, ending)
    return (
        any(is_firm(order) and is_customer_at_stop(order, ending) for order in ending.book)
        and not has_sufficient_size(ending, market)
        and suffices(ending, market, True)
        and (resting is None or resting > 0)
        and stop_price_is_lawful(ending, market, short)
    )


@claim(
    "customer-at-stop-unfilled",
    "1081(ii)(E)(4)",
    when=allocation_runs,
    bites=customer_makes_up_the_size,
    readings=(*COUNTING, "complex-cross-conditions", "customers-at-stop"),
    fails_if=lambda rules: not rules.customer_at_stop_counts,
)
def customer_at_stop_unfilled(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Halts aside, the pair is never cancelled when a public customer's non-contingent Complex Order rests opposite
    the Agency Order at the stop price, the customers at that price make up what improving interest lacks, and no order
    on the Agency Order's side, leg market or short sale restriction forbids a trade there."""
    return not (cancelled(result) and customer_makes_up_the_size(rules, ending, market, short))


@claim(
    "customer-at-stop-unfilled-exactly-when",
    "1081(ii)(E)(4)",
    when=allocation_runs,
    bites=customer_makes_up_the_size,
    readings=(*COUNTING, "complex-cross-conditions"),
    applies=lambda rules: not (rules.customer_at_stop_counts or rules.complex_aon_counts),
)
def customer_at_stop_unfilled_exactly_when(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Halts aside, a customer at the stop price cancels an Agency Order that it could help to fill exactly when its
    Complex Order is not all-or-none, a trade at that price is allowed, and the interest that counts falls short by an
    amount that the customers there can supply."""
    return customer_at_stop_unfilled(rules, ending, market, short, result) != customer_makes_up_the_size(
        rules, ending, market, short
    )


@claim(
    "halt-trades-through",
    "1081(ii)(C)",
    bites=halted_with_a_better_price,
    fails_if=lambda rules: rules.on_halt is not OnHalt.CANCEL,
)
def halt_trades_through(ending: Ending, result: ComplexAllocation) -> bool:
    """On a halt, the pair never crosses while the Complex Order book shows the Agency Order a better price."""
    return not (crossed(result) and halted_with_a_better_price(ending))


@claim(
    "halt-trades-through-exactly-when",
    "1081(ii)(C), (J)(3)",
    bites=halted_with_a_better_price,
    readings=("short-sale-test",),
    applies=halt_crosses,
)
def halt_trades_through_exactly_when(
    ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """A halt crosses the pair through the Complex Order book exactly when a non-contingent Complex Order, of any size
    and from anyone, rests opposite the Agency Order inside the stop price, and the cross is no forbidden short sale."""
    is_forbidden = pair_is_forbidden(market, short, ending.stop_price)
    return halt_trades_through(ending, result) != (ending.halted and book_shows_better(ending) and not is_forbidden)


def responses_could_fill(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return (
        market.cpbbo is not None
        and has_sufficient_size(ending, market)
        and legs_allow(rules, ending, market, 1)
        and any(order.kind is Kind.RESPONSE and is_dependable(order, ending, market) for order in ending.book)
    )


def halted_with_enough(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return ending.halted and responses_could_fill(rules, ending, market)


@claim("halt-shuts-out-responses", "1081(ii)(C)", bites=halted_with_enough, readings=COUNTING, fails_if=halt_crosses)
def halt_shuts_out_responses(rules: Rules, ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """Even on a halt, the Solicited Order never gets an Agency Order that Responses, with any other improving interest
    that counts, could fill at better prices within the legs' markets."""
    return not (crossed(result) and responses_could_fill(rules, ending, market))


@claim(
    "halt-shuts-out-responses-exactly-when",
    "1081(ii)(C), (J)(3)",
    bites=halted_with_enough,
    readings=COUNTING,
    applies=halt_crosses,
)
def halt_shuts_out_responses_exactly_when(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """The Solicited Order gets an Agency Order that Responses could fill at better prices exactly when a halt in any
    leg ends the auction after enough improving interest has arrived, and the cross is no forbidden short sale."""
    return halt_shuts_out_responses(rules, ending, market, result) != (
        halted_with_enough(rules, ending, market) and not pair_is_forbidden(market, short, ending.stop_price)
    )
