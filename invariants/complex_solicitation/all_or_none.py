"""The Commission's two questions about all-or-none Complex Orders. Each claim covers buys and sells.

As for simple orders, one claim says that the fault never happens, and a second says exactly when it does.
"""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.conditions import (
    customers_take_part,
    enough_without_all_or_none,
    least_gain,
    legs_allow,
    may_cross,
    no_price_clears_the_book,
)
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION, COUNTING
from ruleproof.invariants.complex_solicitation.outcome import (
    allocation_runs,
    crosses_unless_blocked,
    improvement_wins_if_sufficient,
    is_cancelled_under,
    too_little_counts,
)
from ruleproof.invariants.complex_solicitation.words import cpbbo_of
from ruleproof.invariants.options import is_customer
from ruleproof.invariants.solicitation import questions as simple
from ruleproof.invariants.solicitation.allocation import all_or_none_customer_fits, crossed
from ruleproof.invariants.solicitation.priority import improved
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation, all_or_none_verdict, mirrored_market
from ruleproof.model.orders import Side
from ruleproof.model.solicitation.conclusion import Ending, mirrored_ending
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(ALLOCATION)
counting_claim = Claims(COUNTING)
READINGS = ("counting-all-or-none", "beyond-the-cpbbo", "leg-markets-bind", "short-sale-test")
CROSS_READINGS = ("complex-cross-conditions", "cross-within-the-cpbbo")


def one_pass_fills(ending: Ending, market: StrategyMarket, customers: bool) -> bool:
    """As for simple orders: down the book in priority order, taking each all-or-none order that fits what is left."""
    if ending.side is Side.SELL:
        ending, market = mirrored_ending(ending), mirrored_market(market)
    left, stop, offer = ending.size, ending.stop_price, cpbbo_of(market).ask
    in_legs = offer.size if market.cpbbo is not None and market.stock_seller is None else 0
    highest = offer.price - offer.clearance if offer.customer else offer.price
    for order in ending.book:
        improving = order.side is Side.SELL and order.price < stop and (in_legs > 0 or order.price <= highest)
        at_stop = customers and order.side is Side.SELL and is_customer(order) and order.price == stop
        if (improving or at_stop) and not (market.price_test and order.short and order.side is market.stock_seller):
            left -= order.size if order.size <= left else 0 if order.aon else left
    return left == 0


def all_or_none_is_needed(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return one_pass_fills(ending, market, False) and not enough_without_all_or_none(rules, ending, market)


def legs_leave_a_price(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return legs_allow(rules, ending, market, least_gain(rules, ending, market))


def found_to_suffice(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    """The engine's own finding, which `all-or-none-counted-as-for-simple-orders` pins down."""
    if ending.side is Side.SELL:
        ending, market = mirrored_ending(ending), mirrored_market(market)
    return all_or_none_verdict(rules, ending, market, cpbbo_of(market))[0]


@claim(
    "complex-aon-ignored",
    "1081(ii)(E)(3), (E)(5)",
    when=allocation_runs,
    bites=all_or_none_is_needed,
    readings=READINGS,
    unfold=(all_or_none_verdict,),
    fails_if=lambda rules: not rules.complex_aon_counts,
)
def complex_aon_ignored(rules: Rules, ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """Unless a halt forces the cross, the Solicited Order never gets an Agency Order that better-priced Complex Orders
    and Responses could fill within the legs' markets, with the all-or-none orders among them counted as they are for
    simple orders."""
    return not (crossed(result) and one_pass_fills(ending, market, False) and legs_leave_a_price(rules, ending, market))


def is_ignored(rules: Rules, ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    return not complex_aon_ignored(rules, ending, market, result)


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
    interest is enough with its all-or-none orders and too little without them, the legs leave it a price, and no public
    customer, leg market or short sale restriction forbids a trade at the stop price."""
    return is_ignored(rules, ending, market, result) == (
        all_or_none_is_needed(rules, ending, market)
        and legs_leave_a_price(rules, ending, market)
        and may_cross(rules, ending, market, short)
    )


def counts_all_or_none(rules: Rules) -> bool:
    return rules.complex_aon_counts


def one_pass_fills_it(result: list[bool]) -> bool:
    return result[0]


@counting_claim(
    "all-or-none-counted-as-for-simple-orders",
    "1081(ii)(E)(5)",
    bites=one_pass_fills_it,
    readings=READINGS,
    unfold=(all_or_none_verdict,),
    applies=counts_all_or_none,
)
def all_or_none_counted_as_for_simple_orders(
    rules: Rules, ending: Ending, market: StrategyMarket, result: list[bool]
) -> bool:
    """Where all-or-none orders are counted, there is found to be enough just when one pass in priority order, which
    takes each that fits, fills the Agency Order. The legs and restricted short sales take no part in it."""
    if customers_take_part(rules, ending, market):
        return result[0] == one_pass_fills(ending, market, True)
    return result[0] == one_pass_fills(ending, market, False)


def too_little_even_so(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return too_little_counts(rules, ending, market) and not found_to_suffice(rules, ending, market)


@claim(
    "all-or-none-counts-only-if-it-fits",
    "1081(ii)(E)(4), (E)(5)",
    when=too_little_even_so,
    bites=all_or_none_customer_fits,
    readings=(*READINGS, *CROSS_READINGS),
    applies=counts_all_or_none,
)
def all_or_none_counts_only_if_it_fits(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Where all-or-none orders are counted, and there is too little even so, the pair crosses or is cancelled just as
    (E)(4) says. The legs and restricted short sales still do not count."""
    return crosses_unless_blocked("1081(ii)(E)(4)", rules, ending, market, short, result)


def all_or_none_makes_it_up(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return too_little_counts(rules, ending, market) and found_to_suffice(rules, ending, market)


@claim(
    "counted-all-or-none-wins",
    "1081(ii)(E)(3), (E)(5)",
    when=all_or_none_makes_it_up,
    bites=improved,
    readings=(*READINGS, *CROSS_READINGS, "resting-complex-bids"),
    applies=counts_all_or_none,
)
def counted_all_or_none_wins(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Where all-or-none orders are counted and make up the size, the outcome is as for any sufficient interest, or
    else the pair is cancelled under (E)(5) because one of them no longer fits."""
    return improvement_wins_if_sufficient(rules, ending, market, short, result) or is_cancelled_under(
        "1081(ii)(E)(5)", result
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
    readings=("all-or-none-could-trade", "short-sale-test", "leg-markets-bind", *CROSS_READINGS),
    applies=lambda rules: not (rules.aon_customer_blocks_cross or rules.complex_aon_counts),
)
def aon_customer_bypassed_exactly_when(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """Halts aside, a customer's all-or-none Complex Order that could have traded is bypassed exactly when too little
    improving interest counts or only the legs deny it a price, and no other customer, leg market or short sale
    restriction forbids a trade at the stop price."""
    is_unpriced = not (legs_leave_a_price(rules, ending, market) or no_price_clears_the_book(rules, ending, market))
    return simple.is_bypassed(ending, result) == (
        all_or_none_customer_fits(ending)
        and (is_unpriced or not enough_without_all_or_none(rules, ending, market))
        and may_cross(rules, ending, market, short)
    )
