"""The Commission's two questions about all-or-none Complex Orders. Each claim covers buys and sells.

As for simple orders, one claim says that the fault never happens, and a second says exactly when it does.
"""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.complex_solicitation.outcome import (
    allocation_runs,
    cross_is_blocked,
    has_sufficient_size,
    is_dependable,
)
from ruleproof.invariants.complex_solicitation.words import pair_is_forbidden
from ruleproof.invariants.solicitation import questions as simple
from ruleproof.invariants.solicitation.allocation import all_or_none_customer_fits, crossed
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation, all_or_none_verdict, mirrored_market
from ruleproof.model.orders import Side
from ruleproof.model.solicitation.conclusion import Ending, mirrored_ending
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(ALLOCATION)
READINGS = ("counting-all-or-none", "beyond-the-cpbbo", "short-sale-test")
CROSS_READINGS = ("complex-cross-conditions", "leg-markets-bind")


def suffices_with_all_or_none(ending: Ending, market: StrategyMarket) -> bool:
    """As for simple orders: down the book in priority order, taking each all-or-none order that fits what is left."""
    if ending.side is Side.SELL:
        ending, market = mirrored_ending(ending), mirrored_market(market)
    left = ending.size
    for order in ending.book:
        if is_dependable(order, ending, market):
            left -= order.size if order.size <= left else 0 if order.aon else left
    return left == 0


def all_or_none_is_needed(ending: Ending, market: StrategyMarket) -> bool:
    return suffices_with_all_or_none(ending, market) and not has_sufficient_size(ending, market)


def may_cross(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> bool:
    return not (cross_is_blocked(rules, ending, market) or pair_is_forbidden(market, short, ending.stop_price))


@claim(
    "complex-aon-ignored",
    "1081(ii)(E)(3), (E)(5)",
    when=allocation_runs,
    bites=all_or_none_is_needed,
    readings=READINGS,
    unfold=(all_or_none_verdict,),
    fails_if=lambda rules: not rules.complex_aon_counts,
)
def complex_aon_ignored(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """Unless a halt forces the cross, the Solicited Order never gets an Agency Order that better-priced Complex Orders
    and Responses could fill, with the all-or-none orders among them counted as they are for simple orders."""
    return not (crossed(result) and suffices_with_all_or_none(ending, market))


def is_ignored(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    return not complex_aon_ignored(ending, market, result)


@claim(
    "complex-aon-ignored-exactly-when",
    "1081(ii)(E)(3), (E)(4), (E)(5)",
    when=allocation_runs,
    bites=is_ignored,
    readings=(*READINGS, *CROSS_READINGS),
    applies=lambda rules: not rules.complex_aon_counts,
)
def complex_aon_ignored_exactly_when(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Halts aside, the Solicited Order takes an Agency Order that better prices could fill exactly when the improving
    interest is enough with its all-or-none orders and too little without them, and no public customer, leg market or
    short sale restriction forbids a trade at the stop price."""
    return is_ignored(ending, market, result) == (
        all_or_none_is_needed(ending, market) and may_cross(rules, ending, market, short)
    )


@claim(
    "aon-customer-bypassed",
    "1081(ii)(E)(4)",
    when=allocation_runs,
    bites=all_or_none_customer_fits,
    readings=("all-or-none-could-trade",),
    fails_if=lambda rules: not rules.aon_customer_blocks_cross,
)
def aon_customer_bypassed(ending: Ending, result: ComplexAllocation) -> bool:
    """Unless a halt forces the cross, the pair never crosses past a public customer's all-or-none Complex Order that
    is opposite the Agency Order, no larger than it, and priced at the stop price or better."""
    return simple.aon_customer_bypassed(ending, result)


@claim(
    "aon-customer-bypassed-exactly-when",
    "1081(ii)(E)(4)",
    when=allocation_runs,
    bites=simple.is_bypassed,
    readings=("all-or-none-could-trade", "short-sale-test", *CROSS_READINGS),
    applies=lambda rules: not (rules.aon_customer_blocks_cross or rules.complex_aon_counts),
)
def aon_customer_bypassed_exactly_when(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Halts aside, a customer's all-or-none Complex Order that could have traded is bypassed exactly when too little
    improving interest counts, and no other customer, leg market or short sale restriction forbids a trade at the stop
    price."""
    return simple.is_bypassed(ending, result) == (
        all_or_none_customer_fits(ending)
        and not has_sufficient_size(ending, market)
        and may_cross(rules, ending, market, short)
    )
