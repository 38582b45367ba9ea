"""Rule 3307: how an incoming order trades with the other side of the book."""

from dataclasses import dataclass

from ruleproof.model.allocation import last_served
from ruleproof.model.contracts import ensure, require
from ruleproof.model.events import Algorithm, EquityOrder
from ruleproof.model.orders import cost
from ruleproof.model.psx.parts import DISPLAYED_ODD, DISPLAYED_ROUND, HIDDEN_ROUND, WITH_MINIMUM, Part, reduced, tier
from ruleproof.model.psx.rules import (
    DISPLAYED_ODD_LOTS,
    DISPLAYED_ROUND_LOTS,
    HIDDEN_ODD_LOTS,
    HIDDEN_ROUND_LOTS,
    MINIMUM_QUANTITY,
    PRICE_SETTING,
    PRICE_TIME,
    Rules,
)
from ruleproof.model.psx.shares import by_size, one_by_one, with_guarantee


@dataclass(frozen=True, slots=True)
class Execution:
    """Each list has an entry for each part in the queue. A part trades at its own price."""

    fills: list[int]
    paragraphs: list[str]
    after: list[Part]


def is_within_limit(order: EquityOrder, part: Part) -> bool:
    return order.price is None or cost(part.side, part.price) <= cost(part.side, order.price)


def price_setter(queue: list[Part]) -> int:
    """Footnote 8: the best-priced candidate trades first, and so shuts out the others. -1 if there is none."""
    return next((i for i, part in enumerate(queue) if part.sets_price), -1)


def shares_with(rules: Rules, part: Part, other: Part) -> bool:
    """Round lots at one price share pro rata: those displayed, and apart from them those that are not."""
    own = tier(rules, part)
    is_pooled = own in (DISPLAYED_ROUND, HIDDEN_ROUND)
    return is_pooled and own == tier(rules, other) and part.price == other.price


def share_out(rules: Rules, quantity: int, sizes: list[int], setter: int) -> list[int]:
    """The Price-Setting Order, if it is among the sizes, gets the greater of its guarantee and its plain share."""
    if rules.algorithm is not Algorithm.PRICE_SETTER or setter < 0 or sizes[setter] == 0:
        return by_size(quantity, sizes, rules.round_lot)
    hundredths = quantity * rules.guaranteed_percent + (99 if rules.guarantee_rounds_up else 0)
    guarantee = min(sizes[setter], hundredths // 100)
    return with_guarantee(quantity, sizes, rules.round_lot, setter, guarantee)


def down_the_queue(order: EquityOrder, queue: list[Part]) -> list[int]:
    offered = [part.size if is_within_limit(order, part) else 0 for part in queue]
    return one_by_one(order.size, offered, [part.min_qty for part in queue])


def last_pool(rules: Rules, queue: list[Part], fills: list[int]) -> list[bool]:
    """Which orders share pro rata with the last one served. Every such tier before theirs is filled whole."""
    last = last_served(fills)
    return [last >= 0 and shares_with(rules, part, queue[last]) for part in queue]


def allocation(rules: Rules, order: EquityOrder, queue: list[Part]) -> list[int]:
    """Fill the queue in order. Where the shares run out in a pro rata tier, that tier divides what reaches it."""
    fills = down_the_queue(order, queue)
    if rules.algorithm is Algorithm.PRICE_TIME:
        return fills
    pool = last_pool(rules, queue, fills)
    pooled = [fill if inside else 0 for fill, inside in zip(fills, pool, strict=True)]
    sizes = [part.size if inside else 0 for part, inside in zip(queue, pool, strict=True)]
    shares = share_out(rules, sum(pooled), sizes, price_setter(queue))
    return [fill - given + share for fill, given, share in zip(fills, pooled, shares, strict=True)]


def paragraph(rules: Rules, part: Part, is_setter: bool) -> str:
    if rules.algorithm is Algorithm.PRICE_TIME:
        return PRICE_TIME
    own = tier(rules, part)
    if own == DISPLAYED_ROUND:
        return PRICE_SETTING if is_setter else DISPLAYED_ROUND_LOTS
    if own == DISPLAYED_ODD:
        return DISPLAYED_ODD_LOTS
    if own == WITH_MINIMUM:
        return MINIMUM_QUANTITY
    return HIDDEN_ROUND_LOTS if own == HIDDEN_ROUND else HIDDEN_ODD_LOTS


def latest_setter_to_trade(queue: list[Part], fills: list[int]) -> int | None:
    """Footnote 8: a Price-Setting Order that trades ousts the candidates entered before it."""
    return max((part.arrival for i, part in enumerate(queue) if part.sets_price and fills[i] > 0), default=None)


@require(lambda order, queue: all(part.side is not order.side for part in queue), "the queue is the other side")
@ensure(lambda order, result: 0 <= sum(result.fills) <= order.size, "no more than the order's size trades")
def execute(rules: Rules, order: EquityOrder, queue: list[Part]) -> Execution:
    """The queue is in priority order. An incoming Minimum Quantity Order may add up several orders to its minimum."""
    possible = allocation(rules, order, queue)
    is_enough = order.min_qty is None or sum(possible) >= order.min_qty
    fills = [fill if is_enough else 0 for fill in possible]
    setter = price_setter(queue)
    latest = None if setter < 0 else latest_setter_to_trade(queue, fills)
    return Execution(
        fills,
        [paragraph(rules, part, i == setter) for i, part in enumerate(queue)],
        [reduced(rules, part, fills[i], latest is not None and part.arrival < latest) for i, part in enumerate(queue)],
    )
