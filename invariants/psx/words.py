"""The terms in which the claims about PSX are put. They are the release's, and use none of the engine's code."""

from ruleproof.model.events import Algorithm, EquityOrder
from ruleproof.model.orders import Side
from ruleproof.model.psx.execution import Execution
from ruleproof.model.psx.parts import Part, Parts
from ruleproof.model.psx.rules import Rules


def by_time(rules: Rules) -> bool:
    return rules.algorithm is Algorithm.PRICE_TIME


def by_size(rules: Rules) -> bool:
    return rules.algorithm is not Algorithm.PRICE_TIME


def has_setters(rules: Rules) -> bool:
    return rules.algorithm is Algorithm.PRICE_SETTER


def has_odd_lots(rules: Rules) -> bool:
    return rules.round_lot > 1


def is_better(part: Part, price: int) -> bool:
    """Whether a resting order's price is strictly better for whoever trades with it."""
    return part.price > price if part.side is Side.BUY else part.price < price


def is_in_reach(order: EquityOrder, part: Part) -> bool:
    return order.price is None or (part.price <= order.price if order.side is Side.BUY else part.price >= order.price)


def is_displayed_round_lot(rules: Rules, part: Part) -> bool:
    return part.displayed and part.size >= rules.round_lot


def class_of(rules: Rules, part: Part) -> int:
    """Its turn at one price under pro rata, from 1 to 5."""
    if part.min_qty > 0:
        return 4
    if part.size >= rules.round_lot:
        return 1 if part.displayed else 3
    return 2 if part.displayed else 5


def are_peers(rules: Rules, one: Part, other: Part) -> bool:
    return one.price == other.price and class_of(rules, one) == class_of(rules, other)


def listed(parts: Parts) -> list[Part]:
    return [part for part in (parts.shown, parts.hidden) if part is not None]


def outcomes(queue: list[Part], result: Execution) -> list[tuple[Part, int]]:
    return list(zip(queue, result.fills, strict=True))


def is_served(part: Part, fill: int) -> bool:
    """Filled, or passed over for its minimum."""
    return fill == part.size or (fill == 0 and part.min_qty > 0)


def leads_the_candidates(part: Part, queue: list[Part]) -> bool:
    """Whether it is the Price-Setting Order if it trades: no candidate was entered after it."""
    return part.sets_price and not any(other.sets_price and other.arrival > part.arrival for other in queue)


def tier_of(rules: Rules, part: Part, queue: list[Part], fills: list[int]) -> tuple[int, int]:
    """The size of the order's tier at its price, and the shares that the tier got."""
    members = [(other, fill) for other, fill in zip(queue, fills, strict=True) if are_peers(rules, other, part)]
    return sum(other.size for other, _ in members), sum(fill for _, fill in members)


def traded_at(price: int, queue: list[Part], result: Execution) -> int:
    return sum(fill for part, fill in outcomes(queue, result) if part.price == price)
