"""How an order comes to rest on the book, is replenished there, and is changed."""

from dataclasses import dataclass, replace

from ruleproof.model.contracts import ensure, require
from ruleproof.model.events import Algorithm, EquityOrder, Replace, TimeInForce
from ruleproof.model.orders import cost
from ruleproof.model.psx.parts import Part, Parts, open_size, reduced, size_of
from ruleproof.model.psx.rules import MINIMUM_QUANTITY, ORDER_HANDLING, Rules
from ruleproof.model.reports import Refusal


def objection(rules: Rules, order: EquityOrder) -> Refusal | None:
    if order.tif is TimeInForce.OPENING:
        return Refusal(ORDER_HANDLING, "this book has no opening, and so no opening-only orders")
    if order.display_size is not None and (order.min_qty is not None or not order.displayed):
        return Refusal(ORDER_HANDLING, "an order that is not displayed has no display size")
    if order.min_qty is None:
        return None
    if order.min_qty > order.size:
        return Refusal(MINIMUM_QUANTITY, "the minimum quantity is above the order's size")
    if order.min_qty < rules.round_lot and order.price is not None and order.tif is not TimeInForce.IOC:
        return Refusal(MINIMUM_QUANTITY, "an order that may rest needs a minimum quantity of a round lot or more")
    return None


def sets_price(rules: Rules, price: int, size: int, rivals: list[Part]) -> bool:
    """A displayed round lot is a candidate Price-Setting Order if it betters every other on its side."""
    return size >= rules.round_lot and not any(
        cost(rival.side, rival.price) <= cost(rival.side, price)
        for rival in rivals
        if rival.displayed and (rival.size >= rules.round_lot or rules.odd_lots_hold_the_best_price)
    )


@require(lambda size: size > 0, "something is left")
def post(rules: Rules, order: EquityOrder, size: int, arrival: int, rivals: list[Part]) -> list[Part]:
    """What rests of an order that has `size` shares left. `rivals` are on its own side of the book."""
    name, side, price = order.id, order.side, order.price
    if price is None or order.tif is TimeInForce.IOC:
        return []
    if order.min_qty is not None:
        return [Part(name, side, price, size, False, min(order.min_qty, size), False, arrival)]
    if not order.displayed:
        return [Part(name, side, price, size, False, 0, False, arrival)]
    shown = size if order.display_size is None else min(order.display_size, size)
    is_candidate = rules.algorithm is Algorithm.PRICE_SETTER and sets_price(rules, price, shown, rivals)
    front = Part(name, side, price, shown, True, 0, is_candidate, arrival)
    return [front] if shown == size else [front, Part(name, side, price, size - shown, False, 0, False, arrival)]


@dataclass(frozen=True, slots=True)
class Replenishment:
    front: Part
    reserve: Part


def shares_only_move(shown: int, reserve: Part, result: Replenishment | None) -> bool:
    return result is None or result.front.size + result.reserve.size == shown + reserve.size


@ensure(shares_only_move, "shares only move")
def replenish(rules: Rules, shown: int, reserve: Part, display_size: int, arrival: int) -> Replenishment | None:
    """A display that is below a round lot is topped up from the reserve, and goes to the back of the queue."""
    if shown >= min(rules.round_lot, display_size):
        return None
    moved = min(display_size - shown, reserve.size)
    front = replace(reserve, size=shown + moved, displayed=True, arrival=arrival)
    return Replenishment(front, replace(reserve, size=reserve.size - moved))


@dataclass(frozen=True, slots=True)
class Amendment:
    """What stays in place of each part, perhaps with no shares, or else what comes in as a new order."""

    parts: Parts
    again: EquityOrder | None


def cut_to(rules: Rules, part: Part | None, size: int) -> Part | None:
    return None if part is None else reduced(rules, part, part.size - size, False)


def minimum_now(rules: Rules, entered: int, parts: Parts) -> int:
    """Once a minimum has been reduced to the shares that remain, that is the order's minimum."""
    return entered if parts.hidden is None or rules.minimum_comes_back else parts.hidden.min_qty


def amend(rules: Rules, order: EquityOrder, filled: int, parts: Parts, request: Replace) -> Amendment:
    """Only a cut in size keeps the order's place, and it comes out of the reserve first."""
    unfilled = open_size(parts)
    size = unfilled if request.size is None else max(0, request.size - filled)
    price = order.price if request.price is None else request.price
    if size > unfilled or (size > 0 and price != order.price):
        minimum = None if order.min_qty is None else min(minimum_now(rules, order.min_qty, parts), size)
        return Amendment(Parts(None, None), replace(order, size=size, price=price, min_qty=minimum))
    shown = min(size, size_of(parts.shown))
    return Amendment(Parts(cut_to(rules, parts.shown, shown), cut_to(rules, parts.hidden, size - shown)), None)
