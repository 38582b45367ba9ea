"""The predicates in the contracts of the allocation of a COLA-eligible order."""

from ruleproof.model import allocation_checks
from ruleproof.model.allocation import in_last_pool, last_served
from ruleproof.model.allocation_promises import (
    all_or_none_fits,
    is_queue,
    leaves_none_waiting,
    nobody_jumps_ahead,
    within_sizes,
)
from ruleproof.model.complex_orders.live_prices import Fill, is_incoming
from ruleproof.model.complex_orders.live_specialist import ENHANCED, FORTY_PERCENT, is_specialist_sweep
from ruleproof.model.complex_orders.live_tier import paragraph_of
from ruleproof.model.complex_orders.live_tier_promises import is_fair, leaves_no_room
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import on_long_lists
from ruleproof.model.orders import Order
from ruleproof.model.queues import Interest, same_pool


def sizes_of(fills: list[Fill]) -> list[int]:
    return [fill.size for fill in fills]


def tier_sizes(queue: list[Interest], last: int) -> list[int]:
    """What each member of the last tier served counts for, and 0 for all else."""
    return [place.size if in_last_pool(place, queue, last) else 0 for place in queue]


def within(sizes: list[int], fills: list[int]) -> list[int]:
    """The fills of a tier's members. Contracts share none of the steps that they check."""
    return [got if size > 0 else 0 for got, size in zip(fills, sizes, strict=True)]


def final_tier(queue: list[Interest], fills: list[Fill]) -> list[int]:
    """The last tier, as the outcome shows it."""
    return tier_sizes(queue, last_served(sizes_of(fills)))


def leads(rules: Rules, auctioned: Order, one: Order, other: Order, earlier: bool) -> bool:
    """Whether the rulebook has one filled before the other trades, though they are in one tier."""
    if rules.sweeps_first and one.sweep and not other.sweep:
        return not is_specialist_sweep(one)
    return rules.incoming_in_time_order and earlier and is_incoming(one, auctioned) and is_incoming(other, auctioned)


@on_long_lists(lambda book, queue: len(queue) == len(book) and allocation_checks.is_queue(queue))
def is_the_books_queue(book: list[Order], queue: list[Interest]) -> bool:
    return len(queue) == len(book) and is_queue(queue)


def within_places(queue: list[Interest], result: list[Fill]) -> bool:
    return within_sizes(queue, sizes_of(result))


def all_that_can_trades(auctioned: Order, queue: list[Interest], result: list[Fill]) -> bool:
    return leaves_none_waiting(auctioned.size, queue, sizes_of(result))


@on_long_lists(lambda queue, result: allocation_checks.nobody_jumps_ahead(queue, sizes_of(result)))
def those_ahead_are_filled(queue: list[Interest], result: list[Fill]) -> bool:
    return nobody_jumps_ahead(queue, sizes_of(result))


def _none_waits_that_leads(
    rules: Rules, auctioned: Order, book: list[Order], queue: list[Interest], result: list[Fill]
) -> bool:
    """Of each kind of entry in a pool, the first to wait and the last to trade stand for the rest."""
    waiting: dict[tuple[object, ...], int] = {}
    trading: dict[tuple[object, ...], int] = {}
    for i, (order, place, fill) in enumerate(zip(book, queue, result, strict=True)):
        kind = (place.cost, place.tier, place.pro_rata, order.sweep, order.capacity, is_incoming(order, auctioned))
        if fill.size != place.size:
            waiting.setdefault(kind, i)
        if fill.size > 0:
            trading[kind] = i
    return not any(
        same_pool(queue[i], queue[j]) and leads(rules, auctioned, book[i], book[j], i < j)
        for i in waiting.values()
        for j in trading.values()
    )


@on_long_lists(_none_waits_that_leads)
def leaders_are_filled(
    rules: Rules, auctioned: Order, book: list[Order], queue: list[Interest], result: list[Fill]
) -> bool:
    return all(
        result[i].size == queue[i].size
        for j, other in enumerate(book)
        if result[j].size > 0
        for i, one in enumerate(book)
        if leads(rules, auctioned, one, other, i < j) and same_pool(queue[i], queue[j])
    )


@on_long_lists(
    lambda auctioned, queue, result: allocation_checks.all_or_none_fits(auctioned.size, queue, sizes_of(result))
)
def all_or_none_trades_if_it_fits(auctioned: Order, queue: list[Interest], result: list[Fill]) -> bool:
    return all_or_none_fits(auctioned.size, queue, sizes_of(result))


def cites_its_tier(book: list[Order], result: list[Fill]) -> bool:
    return all(
        fill.rule == paragraph_of(offer) or (is_specialist_sweep(offer) and fill.rule in (ENHANCED, FORTY_PERCENT))
        for offer, fill in zip(book, result, strict=True)
    )


def enhanced_only_with_room(rules: Rules, book: list[Order], queue: list[Interest], result: list[Fill]) -> bool:
    return all(fill.rule != ENHANCED for fill in result) or not leaves_no_room(rules, book, final_tier(queue, result))


def last_tier_is_fair(
    rules: Rules, auctioned: Order, book: list[Order], queue: list[Interest], cpbbo_cost: int, result: list[Fill]
) -> bool:
    """`is_fair`, of the last tier that the fills reach."""
    fills = sizes_of(result)
    last = last_served(fills)
    sizes = tier_sizes(queue, last)
    return is_fair(rules, auctioned, book, sizes, last >= 0 and queue[last].cost == cpbbo_cost, within(sizes, fills))
