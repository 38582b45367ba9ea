"""Whether, how much and at what price the Complex Agency Order trades. Each claim covers buys and sells."""

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.complex_solicitation.words import (
    beside,
    facing,
    is_forbidden_sale,
    leg_units,
    pair_is_forbidden,
    respects_other_side,
    respects_the_legs,
    under_price_test,
)
from ruleproof.invariants.options import accepts, is_customer, is_firm
from ruleproof.invariants.solicitation import allocation as simple
from ruleproof.invariants.solicitation.allocation import crossed, gain, improves, resting_gain, traded
from ruleproof.invariants.solicitation.priority import improved, not_halted
from ruleproof.invariants.strategies.market import owed
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.solicitation.conclusion import Ending, Outcome
from ruleproof.model.solicitation.rules import OnHalt, Rules
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(ALLOCATION)
SHORT_SALE = "1081(ii)(J)(3)"


def legs_trade(result: ComplexAllocation) -> bool:
    return result.legs.size > 0


@claim("no-allocation-above-size", "1081(ii)(E)(6)", bites=legs_trade)
def no_allocation_above_size(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """No Complex Order or Response is allocated more than its size, nor the legs more than the cPBBO's, and only
    interest opposite the Agency Order is allocated anything."""
    return simple.no_allocation_above_size(ending, result) and (
        result.legs.size == 0 or (market.cpbbo is not None and 0 < result.legs.size <= facing(market, ending.side).size)
    )


@claim("stop-price-improved-or-matched", "1081(ii)(E), (H)", bites=legs_trade)
def stop_price_improved_or_matched(ending: Ending, result: ComplexAllocation) -> bool:
    """Every unit of the Agency Order trades at the stop price or better, and with the legs only at a better one."""
    return simple.stop_price_improved_or_matched(ending, result) and (
        result.legs.size == 0 or (improved(result) and gain(ending, result.legs.price) > 0)
    )


@claim("agency-order-whole-or-nothing", "1081(i)(A), (ii)(E)", bites=legs_trade)
def agency_order_whole_or_nothing(ending: Ending, result: ComplexAllocation) -> bool:
    """The Agency Order fills whole, or is cancelled with nothing traded, whatever the legs and all-or-none orders
    take from the interest that was counted."""
    total = result.solicited.size + result.legs.size + sum(fill.size for fill in result.fills)
    return total == (0 if result.outcome is Outcome.CANCELLED else ending.size)


def is_unpriced(market: StrategyMarket) -> bool:
    return market.cpbbo is None


@claim("no-trade-without-a-cpbbo", "1080.07(a)(iv)", when=is_unpriced, readings=("no-cpbbo",))
def no_trade_without_a_cpbbo(result: ComplexAllocation) -> bool:
    """If a leg has no bid or no offer when the auction ends, the pair is cancelled."""
    return result.outcome is Outcome.CANCELLED and result.rule == "1080.07(a)(iv)"


def is_cancelled_under(rule: str, result: ComplexAllocation) -> bool:
    return result.outcome is Outcome.CANCELLED and result.rule == rule


def crosses_if_it_may(
    rule: str, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    if pair_is_forbidden(market, short, ending.stop_price):
        return is_cancelled_under(SHORT_SALE, result)
    return crossed(result) and result.rule == result.solicited.rule == rule


def halted(ending: Ending, market: StrategyMarket) -> bool:
    return ending.halted and market.cpbbo is not None


@claim(
    "halt-shuts-out-other-interest",
    "1081(ii)(C), (J)(3)",
    when=halted,
    readings=("short-sale-test",),
    applies=lambda rules: rules.on_halt is not OnHalt.ALLOCATE,
)
def halt_shuts_out_other_interest(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """On a halt in any leg the pair crosses whatever else is on offer. It is cancelled only if the rulebook says
    so, or the cross would be a forbidden short sale."""
    if rules.on_halt is OnHalt.CANCEL:
        return is_cancelled_under("1081(ii)(C)", result)
    return crosses_if_it_may("1081(ii)(C)", ending, market, short, result)


def is_in_reach(ending: Ending, market: StrategyMarket, price: int) -> bool:
    return leg_units(market, ending.side) > 0 or respects_other_side(market, ending.side, price)


def is_dependable(order: Order, ending: Ending, market: StrategyMarket) -> bool:
    """Improving interest that neither the legs' markets nor the short sale price test could keep from trading."""
    return (
        improves(order, ending)
        and is_in_reach(ending, market, order.price)
        and not under_price_test(market, order.side, order.short)
    )


def has_sufficient_size(ending: Ending, market: StrategyMarket) -> bool:
    return ending.size <= sum(
        order.size for order in ending.book if is_dependable(order, ending, market) and not order.aon
    )


def cross_is_blocked(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    stop = ending.stop_price
    return (
        any(is_customer(order) and is_firm(order) and accepts(order, stop) for order in ending.book)
        or (rules.aon_customer_blocks_cross and simple.all_or_none_customer_fits(ending))
        or not respects_the_legs(market, stop)
    )


def allocation_runs(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return market.cpbbo is not None and simple.allocation_runs(rules, ending)


def too_little_counts(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return allocation_runs(rules, ending, market) and not has_sufficient_size(ending, market)


def enough_counts(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return allocation_runs(rules, ending, market) and has_sufficient_size(ending, market)


def uncounted_interest_would_do(ending: Ending) -> bool:
    return any(improves(order, ending) and order.size >= ending.size for order in ending.book)


@claim(
    "uncounted-interest-never-wins",
    "1081(ii)(E)(3), (E)(4), (E)(5)",
    when=too_little_counts,
    bites=uncounted_interest_would_do,
    readings=("leg-markets-bind", "beyond-the-cpbbo", "complex-cross-conditions", "short-sale-test"),
    fails_if=lambda rules: rules.complex_aon_counts,
)
def uncounted_interest_never_wins(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """The legs, all-or-none orders and restricted short sales do not count toward sufficient size. If the rest is
    too little the pair crosses, unless the stop price is outside the cPBBO, a public customer on the book or in a
    leg stands at it, or it is a forbidden short sale. Then the pair is cancelled. A customer's all-or-none order
    blocks the cross only where a setting says so."""
    if cross_is_blocked(rules, ending, market):
        return is_cancelled_under("1081(ii)(E)(4)", result)
    return crosses_if_it_may("1081(ii)(E)(4)", ending, market, short, result)


def gain_the_legs_allow(ending: Ending, market: StrategyMarket) -> int:
    own = beside(market, ending.side)
    return gain(ending, own.price) - owed(own)


def greatest_gain(ending: Ending, market: StrategyMarket) -> int:
    """The most improvement that the Agency Order's own side of the book and of the cPBBO leave room for."""
    resting, allowed = resting_gain(ending), gain_the_legs_allow(ending, market)
    return allowed if resting is None else min(allowed, max(resting - 1, 1))


def price_at(ending: Ending, cents: int) -> int:
    return ending.stop_price - cents if ending.side is Side.BUY else ending.stop_price + cents


def price_for(order: Order, ending: Ending, market: StrategyMarket) -> int:
    return price_at(ending, min(gain(ending, order.price), greatest_gain(ending, market)))


@claim(
    "improvement-wins-if-sufficient",
    "1081(ii)(E)(3), (H), (J)(3)",
    when=enough_counts,
    bites=improved,
    readings=("leg-markets-bind", "beyond-the-cpbbo", "resting-complex-bids", "short-sale-test"),
)
def improvement_wins_if_sufficient(
    ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """If enough interest counts, it takes the Agency Order. The pair is cancelled instead only if no improving
    price clears the orders on its side and the legs' markets, or the Agency Order is a restricted short sale that
    could not be made at the stop price."""
    resting, most = resting_gain(ending), greatest_gain(ending, market)
    customer = any(
        is_customer(order) and is_firm(order) and order.side is ending.side and gain(ending, order.price) <= 1
        for order in ending.book
    )
    if customer or (resting is not None and max(resting - 1, 1) < gain(ending, facing(market, ending.side).price)):
        return is_cancelled_under("1081(ii)(H)", result)
    if most < 1 or not is_in_reach(ending, market, price_at(ending, most)):
        return is_cancelled_under("1080.07(c)(iii)", result)
    return (improved(result) and result.rule == "1081(ii)(E)(3)") or (
        is_cancelled_under(SHORT_SALE, result)
        and any(
            improves(order, ending) and is_forbidden_sale(market, ending.side, short, price_for(order, ending, market))
            for order in ending.book
        )
    )


@claim(
    "price-moves-only-to-clear-an-order",
    "1081(ii)(F), (H)",
    when=improved,
    bites=simple.a_price_moves,
    readings=("leg-markets-bind", "resting-complex-bids"),
)
def price_moves_only_to_clear_an_order(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """Improving interest trades at its own limit if it can. If that locks or crosses a Complex Order on the Agency
    Order's side, or the cPBBO has moved through it, it trades at the nearest price that (H) and the legs allow."""
    most = greatest_gain(ending, market)
    by_an_order = most < gain_the_legs_allow(ending, market)
    return all(
        fill.price == price_for(order, ending, market)
        and fill.rule
        == (
            "1081(ii)(E)(3)"
            if gain(ending, order.price) <= most
            else "1081(ii)(H)"
            if by_an_order
            else "1081(ii)(F)"
            if order.kind is Kind.RESPONSE
            else "1080.07(c)(iii)"
        )
        for order, fill in traded(ending, result)
    )


def a_short_sale_is_barred(result: ComplexAllocation) -> bool:
    return any(fill.rule == SHORT_SALE for fill in result.fills)


@claim("short-sale-price-test", "1081(ii)(J)(3)", bites=a_short_sale_is_barred, readings=("short-sale-test",))
def short_sale_price_test(ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation) -> bool:
    """While the price test is in force, nobody marked short trades at a net price that would sell the stock at or
    below its national best bid."""
    return not (crossed(result) and pair_is_forbidden(market, short, result.solicited.price)) and not any(
        is_forbidden_sale(market, order.side, order.short, fill.price)
        or is_forbidden_sale(market, ending.side, short, fill.price)
        for order, fill in traded(ending, result)
    )


@claim(
    "only-forbidden-short-sales-are-barred",
    "1081(ii)(J)(3)",
    bites=a_short_sale_is_barred,
    readings=("short-sale-test",),
)
def only_forbidden_short_sales_are_barred(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """An order or Response is barred just when improving interest trades and its own improving sale would fail the
    price test. Whoever else is allocated nothing is given no price and no paragraph."""
    return all(
        fill.price == 0 and fill.rule == "" for fill in (result.solicited, result.legs) if fill.size == 0
    ) and all(
        (fill.size, fill.price, fill.rule) == (0, 0, SHORT_SALE)
        if improved(result)
        and improves(order, ending)
        and is_forbidden_sale(market, order.side, order.short, price_for(order, ending, market))
        else fill.size > 0 or (fill.price == 0 and fill.rule == "")
        for order, fill in zip(ending.book, result.fills, strict=True)
    )


@claim(
    "cross-respects-the-complex-book",
    "1081(ii)(E)(4)",
    when=not_halted,
    expected=Expected.FAILS,
    readings=("complex-cross-conditions",),
)
def cross_respects_the_complex_book(ending: Ending, result: ComplexAllocation) -> bool:
    """Short of a halt, the pair does not cross while a non-contingent Complex Order rests at a better price for the
    Agency Order."""
    return not (crossed(result) and any(is_firm(order) and improves(order, ending) for order in ending.book))
