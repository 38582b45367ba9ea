"""Whether, how much and at what price the Complex Agency Order trades. Each claim covers buys and sells."""

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.complex_solicitation.conditions import (
    cross_is_blocked,
    customer_bars_improvement,
    customers_take_part,
    enough_without_all_or_none,
    greatest_gain,
    is_customer_at_stop,
    is_in_reach,
    least_gain,
    may_cross,
    no_price_clears_the_book,
    paragraph_for,
    price_at,
    price_for,
)
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.complex_solicitation.words import (
    facing,
    is_forbidden_sale,
    pair_is_forbidden,
)
from ruleproof.invariants.options import is_firm
from ruleproof.invariants.solicitation import allocation as simple
from ruleproof.invariants.solicitation.allocation import crossed, gain, improves, traded
from ruleproof.invariants.solicitation.priority import improved, not_halted
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation
from ruleproof.model.orders import Order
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


def is_unpriced(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return market.cpbbo is None and simple.allocation_runs(rules, ending)


@claim("no-trade-without-a-cpbbo", "1080.07(a)(iv)", when=is_unpriced, readings=("no-cpbbo",))
def no_trade_without_a_cpbbo(result: ComplexAllocation) -> bool:
    """Unless a halt forces the cross, the pair is cancelled if there is no cPBBO when the auction ends."""
    return result.outcome is Outcome.CANCELLED and result.rule == "1080.07(a)(iv)"


def is_cancelled_under(rule: str, result: ComplexAllocation) -> bool:
    return result.outcome is Outcome.CANCELLED and result.rule == rule


def crosses_if_it_may(
    rule: str, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    if pair_is_forbidden(market, short, ending.stop_price):
        return is_cancelled_under(SHORT_SALE, result)
    return crossed(result) and result.rule == result.solicited.rule == rule


def lacks_a_cpbbo(market: StrategyMarket) -> bool:
    return market.cpbbo is None


@claim(
    "halt-shuts-out-other-interest",
    "1081(ii)(C), (J)(3)",
    when=simple.halted,
    bites=lacks_a_cpbbo,
    readings=("short-sale-test",),
    applies=lambda rules: rules.on_halt is not OnHalt.ALLOCATE,
)
def halt_shuts_out_other_interest(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """On a halt in any leg the pair crosses whatever else is on offer, and even if a leg has lost its bid or its
    offer. It is cancelled only if the rulebook says so, or the cross would be a forbidden short sale."""
    if rules.on_halt is OnHalt.CANCEL:
        return is_cancelled_under("1081(ii)(C)", result)
    return crosses_if_it_may("1081(ii)(C)", ending, market, short, result)


def allocation_runs(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return market.cpbbo is not None and simple.allocation_runs(rules, ending)


def too_little_counts(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return allocation_runs(rules, ending, market) and not enough_without_all_or_none(rules, ending, market)


def enough_counts(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return allocation_runs(rules, ending, market) and enough_without_all_or_none(rules, ending, market)


def uncounted_interest_would_do(ending: Ending) -> bool:
    return any(improves(order, ending) and order.size >= ending.size for order in ending.book)


@claim(
    "uncounted-interest-never-wins",
    "1081(ii)(E)(3), (E)(4), (E)(5)",
    when=too_little_counts,
    bites=uncounted_interest_would_do,
    readings=("cross-within-the-cpbbo", "beyond-the-cpbbo", "complex-cross-conditions", "short-sale-test"),
    fails_if=lambda rules: rules.complex_aon_counts,
    title="Interest that the filing does not count decides the auction",
)
def uncounted_interest_never_wins(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """The legs, all-or-none orders and restricted short sales do not count toward sufficient size. If the rest is
    too little the pair crosses, unless the stop price is outside the cPBBO, a public customer on the book or in a
    leg stands at it, or it is a forbidden short sale. Then the pair is cancelled. A customer's all-or-none order
    blocks the cross only where a setting says so."""
    return crosses_unless_blocked("1081(ii)(E)(4)", rules, ending, market, short, result)


def crosses_unless_blocked(
    rule: str, rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    if cross_is_blocked(rules, ending, market):
        return is_cancelled_under(rule, result)
    return crosses_if_it_may("1081(ii)(E)(4)", ending, market, short, result)


@claim(
    "improvement-wins-if-sufficient",
    "1081(ii)(E)(3), (H), (J)(3)",
    when=enough_counts,
    bites=improved,
    readings=(
        "leg-markets-bind",
        "cross-within-the-cpbbo",
        "beyond-the-cpbbo",
        "resting-complex-bids",
        "short-sale-test",
    ),
)
def improvement_wins_if_sufficient(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, result: ComplexAllocation
) -> bool:
    """If enough interest counts, it takes the Agency Order. The pair is cancelled instead if no improving price clears
    the orders on its side, or the Agency Order is a restricted short sale that could not be made. If the legs' markets
    leave no improving price, the pair fares as it would with no such interest. A remedy that is switched on changes
    these exceptions just as its setting says."""
    if no_price_clears_the_book(rules, ending, market):
        return is_cancelled_under("1081(ii)(H)", result)
    most = greatest_gain(rules, ending, market)
    if most is not None and (
        most < least_gain(rules, ending, market) or not is_in_reach(ending, market, price_at(ending, most))
    ):
        return crosses_unless_blocked("1080.07(c)(iii)", rules, ending, market, short, result)
    return (improved(result) and result.rule == "1081(ii)(E)(3)") or (
        is_cancelled_under(SHORT_SALE, result)
        and any(
            takes_part(rules, order, ending, market)
            and is_forbidden_sale(market, ending.side, short, price_for(rules, order, ending, market))
            for order in ending.book
        )
    )


def takes_part(rules: Rules, order: Order, ending: Ending, market: StrategyMarket) -> bool:
    return improves(order, ending) or (
        is_customer_at_stop(order, ending) and customers_take_part(rules, ending, market)
    )


def enough_counts_and_the_pair_may_cross(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> bool:
    return enough_counts(rules, ending, market) and may_cross(rules, ending, market, short)


@claim(
    "response-never-cancels-the-pair",
    "1081(ii)(E)(3), (E)(4), (H)",
    when=enough_counts_and_the_pair_may_cross,
    bites=improved,
    readings=("leg-markets-bind", "cross-within-the-cpbbo", "resting-complex-bids"),
)
def response_never_cancels_the_pair(
    rules: Rules, ending: Ending, market: StrategyMarket, result: ComplexAllocation
) -> bool:
    """Where the pair could cross, improving interest that cannot trade does not get it cancelled: either that interest
    or the Solicited Order trades. The one exception is (H)'s own, for a public customer a cent from the stop price."""
    return result.outcome is not Outcome.CANCELLED or customer_bars_improvement(rules, ending, market)


@claim(
    "price-moves-only-to-clear-an-order",
    "1081(ii)(F), (H)",
    when=improved,
    bites=simple.a_price_moves,
    readings=("leg-markets-bind", "resting-complex-bids"),
)
def price_moves_only_to_clear_an_order(
    rules: Rules, ending: Ending, market: StrategyMarket, result: ComplexAllocation
) -> bool:
    """Improving interest trades at its own limit if it can. If that locks or crosses a Complex Order on the Agency
    Order's side, or the cPBBO has moved through it, it trades at the nearest price that (H) and the legs allow."""
    return all(
        fill.price == price_for(rules, order, ending, market)
        and fill.rule == paragraph_for(rules, order, ending, market)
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
def only_forbidden_short_sales_are_barred(
    rules: Rules, ending: Ending, market: StrategyMarket, result: ComplexAllocation
) -> bool:
    """An order or Response is barred just when improving interest trades and its own improving sale would fail the
    price test. Whoever else is allocated nothing is given no price and no paragraph."""
    return all(
        fill.price == 0 and fill.rule == "" for fill in (result.solicited, result.legs) if fill.size == 0
    ) and all(
        (fill.size, fill.price, fill.rule) == (0, 0, SHORT_SALE)
        if improved(result)
        and takes_part(rules, order, ending, market)
        and is_forbidden_sale(market, order.side, order.short, price_for(rules, order, ending, market))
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
