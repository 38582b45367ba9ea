"""What the specialist can count on in a COLA. Only the last tier reached matters: priority fills the others."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.live_auction_decisions import ALLOCATION
from ruleproof.invariants.complex_orders.live_auction_terms import (
    contra,
    counted,
    far,
    is_incoming_order,
    is_specialists,
    is_trading,
    limits_lead,
    someone_trades,
)
from ruleproof.invariants.options import share_pro_rata
from ruleproof.model.complex_orders.live_auction import Allocation, Ending
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Capacity, Order

claim = Claims(ALLOCATION)


def last_to_trade(ending: Ending, result: Allocation) -> Order:
    return ending.book[max((i for i, fill in enumerate(result.fills) if fill.size > 0), default=-1)]


def members(rules: Rules, ending: Ending, result: Allocation) -> list[tuple[Order, int, Fill]]:
    """All that shares by size with the last order to trade, the size that each counts for, and its fill."""
    last = last_to_trade(ending, result)
    return [
        (order, counted(rules, ending, order), fill)
        for order, fill in zip(ending.book, result.fills, strict=True)
        if share_pro_rata(order, last)
    ]


def trades(ending: Ending, result: Allocation) -> bool:
    return is_trading(ending) and someone_trades(result)


def specialist_is_rationed(rules: Rules, ending: Ending, result: Allocation) -> bool:
    tier = members(rules, ending, result)
    return len(tier) > 1 and any(is_specialists(order) and 0 < fill.size < size for order, size, fill in tier)


@claim(
    "cola-specialist-at-least-pro-rata",
    "1080.07(e)(vi)(C)(1)",
    when=trades,
    bites=specialist_is_rationed,
    readings=("cola-specialist",),
    applies=lambda rules: (
        limits_lead(rules) and not rules.specialist_proportion_only_at_cpbbo and not rules.sweeps_first
    ),
)
def gets_its_proportion(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """The specialist's sweeps get at least their pro rata shares, rounded down, at any price."""
    tier = members(rules, ending, result)
    got, whole = sum(fill.size for _, _, fill in tier), max(sum(size for _, size, _ in tier), 1)
    return sum(fill.size for order, _, fill in tier if is_specialists(order)) >= sum(
        got * size // whole for order, size, _ in tier if is_specialists(order)
    )


def ends_at_the_cpbbo(ending: Ending, result: Allocation) -> bool:
    return trades(ending, result) and last_to_trade(ending, result).price == far(ending).price


@claim(
    "cola-specialist-pro-rata-at-the-cpbbo",
    "1080.07(e)(vi)(C)(1)",
    when=ends_at_the_cpbbo,
    bites=specialist_is_rationed,
    readings=("cola-specialist", "cola-proportion", "cola-sweep-prices"),
    applies=lambda rules: limits_lead(rules) and rules.specialist_proportion_only_at_cpbbo and not rules.sweeps_first,
)
def specialist_pro_rata_at_the_cpbbo(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """At the cPBBO, the specialist's sweeps get at least their pro rata shares, rounded down."""
    return gets_its_proportion(rules, ending, result)


def shares_by_size(rules: Rules, ending: Ending, order: Order) -> bool:
    return not is_specialists(order) and not (rules.incoming_in_time_order and is_incoming_order(ending, order))


def rivals_of_a_size(rules: Rules, ending: Ending, result: Allocation) -> list[tuple[int, int]]:
    """The fills of each two in one tier that count for the same size, and are served by size alone."""
    return [
        (got, other_got)
        for one, got in contra(ending, result)
        if shares_by_size(rules, ending, one)
        for other, other_got in contra(ending, result)
        if shares_by_size(rules, ending, other)
        and share_pro_rata(one, other)
        and counted(rules, ending, one) == counted(rules, ending, other)
    ]


def an_outsize_response_trades(ending: Ending, result: Allocation) -> bool:
    return any(order.size > ending.order.size and 0 < got < ending.order.size for order, got in contra(ending, result))


@claim(
    "cola-outsize-response-gains-nothing",
    "1080.07(e)(vi)(B)",
    when=trades,
    bites=an_outsize_response_trades,
    applies=lambda rules: limits_lead(rules) and rules.cap_response_size and not rules.sweeps_first,
)
def outsize_response_gains_nothing(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Two that share by size get within one contract of each other if their sizes are equal, once what came during
    the timer is cut down to the size of the COLA-eligible order."""
    return all(got <= other_got + 1 for got, other_got in rivals_of_a_size(rules, ending, result))


def cites_forty_percent(result: Allocation) -> bool:
    return any(fill.rule == "1080.07(e)(vi)(C)(3)" for fill in result.fills)


@claim(
    "cola-thirty-percent-never-operates",
    "1080.07(e)(vi)(C)(2), (3)",
    when=trades,
    bites=cites_forty_percent,
    readings=("cola-specialist",),
    applies=lambda rules: limits_lead(rules) and rules.specialist_forty_percent,
)
def thirty_percent_never_operates(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Beside the 40% clause, the enhanced participation decides nothing unless there is exactly one other market
    maker. So its 30% never operates, as Phlx said, and nor does its own 40%."""
    rivals = sum(1 for order, _, _ in members(rules, ending, result) if order.capacity is Capacity.MARKET_MAKER)
    return rivals == 1 or all(fill.rule != "1080.07(e)(vi)(C)(2)" for fill in result.fills)
