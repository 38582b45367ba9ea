"""Which all-or-none orders trade in a cross, and what that costs the others."""

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.complex_orders.crossing import (
    PRICE_RULE,
    RULE,
    accepting,
    all_or_none_trades,
    by_limit,
    ceiling_of,
    floor_of,
    is_one_pass,
    it_trades,
    nearest_allowed,
    opening_price_passes_no_interest,
    searches,
    takes_all_or_none,
    total,
)
from ruleproof.invariants.complex_orders.decisions import OPENING, WEIGHING
from ruleproof.invariants.options import accepts
from ruleproof.model.complex_orders.cross_choice import most_that_trades
from ruleproof.model.complex_orders.cross_fills import most_of, single_pass
from ruleproof.model.complex_orders.crossing import Cross
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.volume import with_those_that_fit
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo

claim = Claims(OPENING)
weighing_claim = Claims(WEIGHING)


def one_counts_and_one_does_not(book: list[Order], result: list[int]) -> bool:
    counts = [size for order, size in zip(book, result, strict=True) if order.aon]
    return any(size > 0 for size in counts) and any(size == 0 for size in counts)


def reached(book: list[Order], sizes: list[int], side: Side, price: int) -> int:
    """The size that an order on `side` can meet at the price."""
    if side is Side.BUY:
        return sum(size for o, size in zip(book, sizes, strict=True) if o.side is Side.SELL and accepts(o, price))
    return sum(size for o, size in zip(book, sizes, strict=True) if o.side is Side.BUY and accepts(o, price))


def some_price_is_allowed(cpbbo: Cpbbo) -> bool:
    return floor_of(cpbbo) <= ceiling_of(cpbbo)


@weighing_claim(
    "all-or-none-counts-if-it-fits",
    RULE,
    when=some_price_is_allowed,
    bites=one_counts_and_one_does_not,
    readings=("opening-all-or-none",),
    applies=takes_all_or_none,
)
def all_or_none_counts_if_it_fits(
    cpbbo: Cpbbo, book: list[Order], sizes: list[int], side: Side, result: list[int]
) -> bool:
    """When a side's all-or-none orders are weighed for a cross, each counts just when the interest that it can
    meet would fill it on top of all that counts ahead of it."""
    return all(
        result[i] == (order.size if ahead + order.size <= reached(book, sizes, side, price) else 0)
        for i, order in enumerate(book)
        if order.aon and order.side is side
        for price in [nearest_allowed(cpbbo, order.price)]
        for ahead in [sum(size for o, size in zip(book[:i], result[:i], strict=True) if o.side is side)]
    )


def some_are_chosen(cpbbo: Cpbbo, chosen: list[str]) -> bool:
    return some_price_is_allowed(cpbbo) and len(chosen) > 0


def on_side(book: list[Order], sizes: list[int], side: Side) -> int:
    return sum(size for order, size in zip(book, sizes, strict=True) if order.side is side)


def sharing_keeps_the_volume(rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str], result: Cross) -> bool:
    """However the cross is shared, it buys what was first allotted."""
    return total(book, result, Side.BUY) == on_side(book, most_that_trades(rules, cpbbo, book, chosen), Side.BUY)


@claim(
    "all-or-none-opens-if-it-counts",
    RULE,
    when=some_are_chosen,
    bites=all_or_none_trades,
    readings=("opening-all-or-none",),
    applies=takes_all_or_none,
    lemmas=(sharing_keeps_the_volume,),
    fails_if=lambda rules: not searches(rules),
    title="The opening leaves out all-or-none orders that could have traded",
)
def all_or_none_opens_if_it_counts(cpbbo: Cpbbo, book: list[Order], chosen: list[str], result: Cross) -> bool:
    """Whichever all-or-none orders are put forward, if they and the non-contingent interest could trade enough at
    some allowed price to fill them all, the cross trades at least that much."""
    sizes = [order.size if not order.aon or order.id in chosen else 0 for order in book]
    whole = [size if order.aon else 0 for order, size in zip(book, sizes, strict=True)]
    return all(
        volume <= total(book, result, Side.BUY)
        for order in book
        for price in [nearest_allowed(cpbbo, order.price)]
        for volume in [min(accepting(book, sizes, Side.BUY, price), accepting(book, sizes, Side.SELL, price))]
        if on_side(book, whole, Side.BUY) <= volume and on_side(book, whole, Side.SELL) <= volume
    )


def is_weighed_in_one_pass(rules: Rules, cpbbo: Cpbbo, chosen: list[str]) -> bool:
    return some_price_is_allowed(cpbbo) and is_one_pass(rules, chosen)


@claim(
    "one-pass-takes-those-that-count",
    RULE,
    when=is_weighed_in_one_pass,
    bites=all_or_none_trades,
    readings=("opening-all-or-none",),
    unfold=(most_that_trades, single_pass),
    applies=takes_all_or_none,
)
def one_pass_takes_those_that_count(rules: Rules, cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """With no choice put forward, a cross takes in the all-or-none orders that count once offers, bids and offers
    again are weighed. It leaves them out only if one of them would trade in part."""
    sizes = with_those_that_fit(rules, cpbbo, book, [order.size for order in book], Side.SELL)
    sizes = with_those_that_fit(rules, cpbbo, book, sizes, Side.BUY)
    fills = most_of(rules, cpbbo, book, with_those_that_fit(rules, cpbbo, book, sizes, Side.SELL))
    if any(order.aon and 0 < got < order.size for order, got in zip(book, fills, strict=True)):
        return not all_or_none_trades(book, result)
    return all(result.fills[i] == fills[i] for i, order in enumerate(book) if order.aon or by_limit(rules))


@claim(
    "opening-trades-no-less-than-one-pass",
    RULE,
    bites=all_or_none_trades,
    readings=("opening-all-or-none",),
    unfold=(most_that_trades,),
    applies=takes_all_or_none,
)
def opening_trades_no_less_than_one_pass(rules: Rules, cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """Whichever all-or-none orders are put forward, a cross trades as one pass in strict priority would, or else
    trades more contracts."""
    fills = single_pass(rules, cpbbo, book)
    gain = total(book, result, Side.BUY) - on_side(book, fills, Side.BUY)
    is_the_same = all(result.fills[i] == fills[i] for i, order in enumerate(book) if order.aon or by_limit(rules))
    return gain > 0 or (gain == 0 and is_the_same)


@claim(
    "most-contracts-never-pass-a-better-limit",
    PRICE_RULE,
    when=it_trades,
    expected=Expected.FAILS,
    readings=("opening-all-or-none",),
    applies=lambda rules: takes_all_or_none(rules) and searches(rules) and not rules.single_order_opening,
    title="To trade the most contracts, the opening passes over a better limit",
)
def most_contracts_never_pass_a_better_limit(cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """As Release 34-76742 has it, the opening that trades the most contracts, all-or-none orders counted, leaves no
    non-contingent interest at a better price than its own."""
    return opening_price_passes_no_interest(cpbbo, book, result)
