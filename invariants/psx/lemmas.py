"""Stepping stones from the engine's last pool to the claims about shares. Each is proved before it is used."""

from ruleproof.invariants.psx.words import are_peers, class_of, leads_the_candidates, outcomes, tier_of, traded_at
from ruleproof.model.events import EquityOrder
from ruleproof.model.psx.execution import Execution, down_the_queue, last_pool, price_setter
from ruleproof.model.psx.parts import Part
from ruleproof.model.psx.rules import Rules


def pool_of(rules: Rules, order: EquityOrder, queue: list[Part]) -> list[bool]:
    return last_pool(rules, queue, down_the_queue(order, queue))


def in_pool(rules: Rules, order: EquityOrder, queue: list[Part], amounts: list[int]) -> int:
    return sum(amount if inside else 0 for amount, inside in zip(amounts, pool_of(rules, order, queue), strict=True))


def pool_totals(rules: Rules, order: EquityOrder, queue: list[Part]) -> tuple[int, int]:
    """The pool's size, and the shares that reach it."""
    sizes, fills = [part.size for part in queue], down_the_queue(order, queue)
    return in_pool(rules, order, queue, sizes), in_pool(rules, order, queue, fills)


def others_fill_together(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Outside the last pool, a tier of round lots is filled whole or not at all."""
    pool, fills = pool_of(rules, order, queue), result.fills
    return all(
        pool[i] or (fills[i] == one.size and fills[j] == other.size) or fills[i] == fills[j] == 0
        for i, one in enumerate(queue)
        for j, other in enumerate(queue)
        if class_of(rules, one) in (1, 3) and are_peers(rules, one, other)
    )


def the_pool_keeps_its_shares(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """The last pool keeps the shares that reach it."""
    return in_pool(rules, order, queue, result.fills) == pool_totals(rules, order, queue)[1]


def the_pool_has_a_tiers_size(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """The last pool's size is its tier's."""
    (size, _), pool = pool_totals(rules, order, queue), pool_of(rules, order, queue)
    return all(tier_of(rules, part, queue, result.fills)[0] == size for i, part in enumerate(queue) if pool[i])


def the_pool_has_a_tiers_shares(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """The last pool's shares are its tier's."""
    got, pool = in_pool(rules, order, queue, result.fills), pool_of(rules, order, queue)
    return all(tier_of(rules, part, queue, result.fills)[1] == got for i, part in enumerate(queue) if pool[i])


def other_tiers_get_all_or_none(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Every other tier of round lots gets all or nothing."""
    pool = pool_of(rules, order, queue)
    return all(
        size > 0 and ((got == size and result.fills[i] == part.size) or got == result.fills[i] == 0)
        for i, part in enumerate(queue)
        if class_of(rules, part) in (1, 3) and not pool[i]
        for size, got in [tier_of(rules, part, queue, result.fills)]
    )


def the_leader_is_first(queue: list[Part]) -> bool:
    """The latest candidate is the first in the queue."""
    setter = price_setter(queue)
    return all(i == setter for i, part in enumerate(queue) if leads_the_candidates(part, queue))


def only_its_pool_trades(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Unless the Price-Setting Order is filled, all that trades at its price is in its own pool, the last."""
    setter, pool = price_setter(queue), pool_of(rules, order, queue)
    return (
        setter < 0
        or result.fills[setter] == queue[setter].size
        or all(
            fill == 0 or (pool[i] and pool[setter])
            for i, (part, fill) in enumerate(outcomes(queue, result))
            if part.price == queue[setter].price
        )
    )


def its_price_trades_no_more(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """So what trades at its price is what reaches that pool."""
    setter, pool, (_, reaching) = price_setter(queue), pool_of(rules, order, queue), pool_totals(rules, order, queue)
    return (
        setter < 0
        or result.fills[setter] == queue[setter].size
        or traded_at(queue[setter].price, queue, result) == (reaching if pool[setter] else 0)
    )


ABOUT_TIERS = (
    others_fill_together,
    the_pool_keeps_its_shares,
    the_pool_has_a_tiers_size,
    the_pool_has_a_tiers_shares,
    other_tiers_get_all_or_none,
)
ABOUT_THE_SETTER = (the_leader_is_first, only_its_pool_trades, its_price_trades_no_more)
