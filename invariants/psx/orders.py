"""How orders are accepted, rest, are replenished and are changed."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.psx.decisions import ADMISSION, AMENDING, POSTING, REPLENISHING, is_possible
from ruleproof.invariants.psx.words import has_setters, is_better, is_displayed_round_lot, listed
from ruleproof.model.events import EquityOrder, Replace, TimeInForce
from ruleproof.model.psx.entry import Amendment, Replenishment
from ruleproof.model.psx.parts import Part, Parts
from ruleproof.model.psx.rules import Rules
from ruleproof.model.reports import Refusal

admission_claim, posting_claim = Claims(ADMISSION), Claims(POSTING)
replenishing_claim, amending_claim = Claims(REPLENISHING), Claims(AMENDING)
HANDLING = "3307, order handling"


def may_rest(order: EquityOrder) -> bool:
    return order.price is not None and order.tif is not TimeInForce.IOC


def is_hidden(order: EquityOrder) -> bool:
    return not order.displayed or order.min_qty is not None


@admission_claim("orders-accepted-by-the-rule", "3307, minimum quantity", readings=("order-types",))
def orders_accepted_by_the_rule(rules: Rules, order: EquityOrder, result: Refusal | None) -> bool:
    """An order is rejected just if it is opening-only, is hidden yet has a display size, or has a minimum that is
    above its size or, where the order may rest, below a round lot."""
    if order.tif is TimeInForce.OPENING or (is_hidden(order) and order.display_size is not None):
        return result is not None and result.rule == HANDLING
    if order.min_qty is None or (rules.round_lot if may_rest(order) else 1) <= order.min_qty <= order.size:
        return result is None
    return result is not None and result.rule == "3307, minimum quantity"


def has_a_reserve(result: list[Part]) -> bool:
    return len(result) == 2


@posting_claim("order-rests-as-entered", HANDLING, bites=has_a_reserve, readings=("order-types", "reserve"))
def order_rests_as_entered(rules: Rules, order: EquityOrder, size: int, arrival: int, result: list[Part]) -> bool:
    """What is left of a market or IOC order does not rest. Any other rests whole, at its price, displaying what it
    asked to, with its minimum or its size if that is less."""
    if not may_rest(order):
        return not result
    shown = 0 if is_hidden(order) else min(size, order.display_size or size)
    return (
        sum(part.size for part in result) == size
        and sum(part.size for part in result if part.displayed) == shown
        and len(result) == (2 if 0 < shown < size else 1)
        and all(
            (part.id, part.side, part.arrival) == (order.id, order.side, arrival)
            and part.price == order.price
            and part.min_qty == min(order.min_qty or 0, size)
            and is_possible(rules, part)
            for part in result
        )
    )


def is_a_candidate(result: list[Part]) -> bool:
    return any(part.sets_price for part in result)


@posting_claim(
    "price-setting-status-gained",
    "3307, Price-Setting Order",
    bites=is_a_candidate,
    applies=has_setters,
    readings=("price-setting",),
)
def price_setting_status_gained(rules: Rules, rivals: list[Part], result: list[Part]) -> bool:
    """An order becomes a candidate Price-Setting Order just if it displays a round lot, at a better price than every
    other displayed round lot on its side, and under the setting every displayed odd lot."""
    standing = [
        rival
        for rival in rivals
        if rival.displayed and (rules.odd_lots_hold_the_best_price or rival.size >= rules.round_lot)
    ]
    return all(
        part.sets_price
        == (is_displayed_round_lot(rules, part) and all(is_better(part, rival.price) for rival in standing))
        for part in result
    )


def joins_a_candidate(rivals: list[Part], result: list[Part]) -> bool:
    return any(rival.sets_price and rival.price == part.price for part in result for rival in rivals)


@posting_claim(
    "one-price-setter-at-a-price",
    "3307, Price-Setting Order",
    bites=joins_a_candidate,
    applies=has_setters,
    readings=("price-setting",),
)
def one_price_setter_at_a_price(rivals: list[Part], result: list[Part]) -> bool:
    """An order makes at most one new candidate, whose price is better than that of every candidate on the book."""
    return sum(1 for part in result if part.sets_price) <= 1 and all(
        is_better(part, rival.price) for part in result if part.sets_price for rival in rivals if rival.sets_price
    )


def is_topped_up(result: Replenishment | None) -> bool:
    return result is not None


@replenishing_claim("reserve-replenishes-the-display", HANDLING, bites=is_topped_up, readings=("reserve",))
def reserve_replenishes_the_display(
    rules: Rules, shown: int, reserve: Part, display_size: int, arrival: int, result: Replenishment | None
) -> bool:
    """A display that falls short of both a round lot and its display size is topped up as far as the reserve allows,
    and takes a new time. The reserve keeps its own."""
    if shown >= rules.round_lot or shown == display_size:
        return result is None
    total = shown + reserve.size
    front = Part(reserve.id, reserve.side, reserve.price, min(total, display_size), True, 0, False, arrival)
    return result is not None and result.front == front and result.reserve == replace(reserve, size=total - front.size)


def wanted(filled: int, parts: Parts, request: Replace) -> int:
    return sum(part.size for part in listed(parts)) if request.size is None else request.size - filled


def is_a_cut(order: EquityOrder, filled: int, parts: Parts, request: Replace) -> bool:
    size, same_price = wanted(filled, parts, request), request.price is None or request.price == order.price
    return size <= 0 or (same_price and size <= sum(part.size for part in listed(parts)))


@amending_claim("cut-keeps-its-place", HANDLING, when=is_a_cut, readings=("replace",))
def cut_keeps_its_place(rules: Rules, filled: int, parts: Parts, request: Replace, result: Amendment) -> bool:
    """A cut in size leaves the new size less what has traded, in the same place, and takes displayed shares last."""
    size = max(0, wanted(filled, parts, request))
    return (
        result.again is None
        and sum(part.size for part in listed(result.parts)) == size
        and all(
            new is not None
            and 0 <= new.size <= old.size
            and (not old.displayed or new.size == min(old.size, size))
            and new.sets_price == (old.sets_price and new.size >= rules.round_lot)
            and new == replace(old, size=new.size, min_qty=min(old.min_qty, new.size), sets_price=new.sets_price)
            for old, new in [(parts.shown, result.parts.shown), (parts.hidden, result.parts.hidden)]
            if old is not None
        )
    )


def is_no_cut(order: EquityOrder, filled: int, parts: Parts, request: Replace) -> bool:
    return not is_a_cut(order, filled, parts, request)


@amending_claim("other-changes-lose-the-place", HANDLING, when=is_no_cut, readings=("replace",))
def other_changes_lose_the_place(
    rules: Rules, order: EquityOrder, filled: int, parts: Parts, request: Replace, result: Amendment
) -> bool:
    """A new price or a larger size makes a new order, for the new size less what has traded, on the same terms. A
    minimum that has fallen stays where it fell, unless the setting brings it back."""
    size, minimum = wanted(filled, parts, request), order.min_qty
    if minimum is not None:
        minimum = min(size, minimum if rules.minimum_comes_back else sum(part.min_qty for part in listed(parts)))
    price = order.price if request.price is None else request.price
    return not listed(result.parts) and result.again == replace(order, size=size, price=price, min_qty=minimum)
