"""How the allocation treats the legs' markets and those who make them. Each claim covers buys and sells."""

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.complex_solicitation.outcome import allocation_runs, legs_trade
from ruleproof.invariants.complex_solicitation.words import (
    beside,
    cpbbo_of,
    facing,
    leg_units,
    respects_other_side,
    respects_own_side,
    respects_the_legs,
)
from ruleproof.invariants.options import accepts, betters
from ruleproof.invariants.solicitation.allocation import crossed, traded
from ruleproof.invariants.solicitation.priority import improved
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import OnHalt
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(ALLOCATION)


@claim("legs-last-at-a-price", "1081(ii)(E)(3)", when=legs_trade)
def legs_last_at_a_price(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """The legs trade at the cPBBO, and only once every Complex Order and Response at that price or better is
    filled, all-or-none orders aside."""
    legs = result.legs
    return (legs.price, legs.rule) == (facing(market, ending.side).price, "1081(ii)(E)(3)") and all(
        fill.size == order.size
        for order, fill in zip(ending.book, result.fills, strict=True)
        if order.side is not ending.side and accepts(order, legs.price) and not order.aon
    )


def has_stock(market: StrategyMarket) -> bool:
    return market.stock_seller is not None


@claim("stock-orders-never-leg", "1081(ii)(E)(7)", when=has_stock, bites=improved)
def stock_orders_never_leg(result: ComplexAllocation) -> bool:
    """An Agency Order with a stock leg never trades with the leg books."""
    return result.legs.size == 0


def legs_are_used_up(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    return 0 < result.legs.size == leg_units(market, ending.side)


@claim(
    "no-trade-through-the-cpbbo",
    "1081(ii)(E)(3), (E)(4), (F), 1080.07(c)(iii)",
    when=allocation_runs,
    bites=legs_trade,
    readings=("leg-markets-bind", "cross-within-the-cpbbo", "beyond-the-cpbbo"),
    fails_if=lambda rules: not (rules.improvers_stay_within_cpbbo and rules.cross_tests_both_sides),
    title="A complex auction trades outside the legs' markets",
)
def no_trade_through_the_cpbbo(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """Unless a halt forces the cross, every trade is within the cPBBO, even with a Response that it has moved
    through. The Agency Order goes beyond the cPBBO opposite it only after taking the whole size there."""
    side = ending.side
    return all(
        respects_own_side(market, side, fill.price)
        and (legs_are_used_up(ending, market, result) or not betters(side, fill.price, facing(market, side).price))
        for fill in [*result.fills, result.solicited]
        if fill.size > 0
    )


def a_leg_holds_a_customer(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    return improved(result) and facing(market, ending.side).customer


@claim(
    "customers-in-the-legs-protected",
    "1081(ii)(E)(4), (H), 1080.07(c)(iii)",
    when=allocation_runs,
    bites=a_leg_holds_a_customer,
    readings=("leg-markets-bind", "legs-last"),
    fails_if=lambda rules: not rules.improvers_stay_within_cpbbo,
    title="A complex auction trades past a public customer in a leg",
)
def customers_in_the_legs_protected(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """Unless a halt forces the cross, no trade is at the cPBBO past a public customer in a leg, with one exception:
    (E)(3) fills Complex Orders and Responses first where the legs could fill the Agency Order at the same price."""
    side = ending.side
    return all(
        (respects_own_side(market, side, fill.price) or not beside(market, side).customer)
        and (respects_other_side(market, side, fill.price) or (improved(result) and leg_units(market, side) > 0))
        for fill in [*result.fills, result.solicited]
        if fill.size > 0
    )


@claim(
    "improvement-never-passes-a-leg-customer",
    "1081(ii)(E)(3), 1080.07(c)(iii)",
    when=improved,
    expected=Expected.FAILS,
    readings=("legs-last",),
)
def improvement_never_passes_a_leg_customer(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """No Complex Order or Response trades at the cPBBO while a public customer's order in a leg waits there."""
    return legs_are_used_up(ending, market, result) or all(
        respects_the_legs(market, fill.price) for _, fill in traded(ending, result)
    )


def crossed_with_a_cpbbo(market: StrategyMarket, result: ComplexAllocation) -> bool:
    return crossed(result) and market.cpbbo is not None


@claim(
    "halt-cross-within-the-cpbbo",
    "1081(ii)(C), 1080.07(c)(iii)",
    when=crossed_with_a_cpbbo,
    readings=("cross-within-the-cpbbo",),
    fails_if=lambda rules: rules.on_halt is OnHalt.CROSS or not rules.cross_tests_both_sides,
)
def halt_cross_within_the_cpbbo(market: StrategyMarket, result: ComplexAllocation) -> bool:
    """Even on a halt, the pair crosses within the cPBBO, so that each leg can trade within its market."""
    return cpbbo_of(market).bid.price <= result.solicited.price <= cpbbo_of(market).ask.price
