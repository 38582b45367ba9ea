"""From a solver's picture of one moment on PSX to the events that lead there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ruleproof.invariants.psx.words import has_setters, is_better, is_displayed_round_lot, is_in_reach, listed
from ruleproof.model.events import Cancel, EquityOrder, Event, Replace, TimeInForce
from ruleproof.model.orders import Side, opposite
from ruleproof.model.psx.parts import Part, Parts
from ruleproof.model.psx.rules import Rules
from ruleproof.model.psx.session import RestingOrder
from ruleproof.model.psx.transitions import OrderEvent, View


def is_priced(order: EquityOrder) -> bool:
    return order.price is None or order.price > 1


def _is_accepted(rules: Rules, order: EquityOrder) -> bool:
    is_reserve, minimum = order.display_size is not None, order.min_qty
    return (
        is_priced(order)
        and order.tif is not TimeInForce.OPENING
        and (not is_reserve or (order.displayed and minimum is None))
        and (minimum is None or rules.round_lot <= minimum <= order.size)
    )


def _can_rest(rules: Rules, parts: list[Part]) -> bool:
    """Each can be entered as it is, and no earlier order keeps a candidate from setting the price."""
    return all(part.price > 1 and not 0 < part.min_qty < rules.round_lot for part in parts) and all(
        is_better(part, other.price) or other.arrival > part.arrival or not other.displayed
        for i, part in enumerate(parts)
        if part.sets_price
        for j, other in enumerate(parts)
        if i != j
    )


def execution_is_reachable(rules: Rules, order: EquityOrder, queue: list[Part]) -> bool:
    return _is_accepted(rules, order) and _can_rest(rules, queue)


def _is_round(rules: Rules, size: int) -> bool:
    lot = rules.round_lot
    return size in (lot, 2 * lot, 3 * lot, 4 * lot, 5 * lot, 6 * lot, 10 * lot)


def execution_looks_real(rules: Rules, order: EquityOrder, queue: list[Part]) -> bool:
    return _is_round(rules, order.size) and all(98 <= p.price <= 102 and _is_round(rules, p.size) for p in queue)


def _entry(name: str, held: Part | RestingOrder, displayed: bool, display_size: int | None = None) -> EquityOrder:
    order = EquityOrder(id=name, side=held.side, size=held.size, price=held.price)
    return replace(order, displayed=displayed, display_size=display_size, min_qty=held.min_qty or None)


def restated(book: Sequence[RestingOrder], is_careful: bool) -> Iterator[Event]:
    levels = [list(level) for _, level in groupby(book, key=lambda order: (order.side, order.price))]
    for level in reversed(levels):
        entries = [
            _entry(each.id, each, shown > 0, shown if 0 < shown < each.size else None)
            for each in sorted(level, key=lambda order: not order.sets_price)
            for shown in [each.displayed_size]
        ]
        if is_careful and not any(order.sets_price for order in level):
            # An order that sets the price and then leaves keeps the others from setting it.
            size = max(order.size for order in level)
            setter = EquityOrder(id=f"before-{level[0].id}", side=level[0].side, size=size, price=level[0].price)
            yield from (setter, *entries, Cancel(id=setter.id))
        else:
            yield from entries


def _resting(rules: Rules, parts: list[Part]) -> list[Event]:
    """An order that is no candidate, though it could be, arrives behind a better one that is then cancelled."""
    events: list[Event] = []
    for number, part in enumerate(sorted(parts, key=lambda part: part.arrival)):
        order = _entry(f"resting{number}", part, part.displayed)
        if has_setters(rules) and is_displayed_round_lot(rules, part) and not part.sets_price:
            better = replace(order, id="better", price=part.price + (1 if part.side is Side.BUY else -1))
            events += [better, order, Cancel(id="better")]
        else:
            events.append(order)
    return events


def _plain(order: EquityOrder) -> EquityOrder:
    return replace(order, id="incoming", time=0, series="", member="")


def _taking(side: Side, size: int) -> list[Event]:
    """A market order that takes so many shares from `side`."""
    return [EquityOrder(id="taker", side=opposite(side), size=size)] if size > 0 else []


def events_to_execution(rules: Rules, order: EquityOrder, queue: list[Part]) -> list[Event]:
    return [*_resting(rules, queue), _plain(order)]


def events_to_admission(rules: Rules, order: EquityOrder) -> list[Event]:
    return [_plain(order)]


def posting_is_reachable(rules: Rules, order: EquityOrder, size: int, rivals: list[Part]) -> bool:
    has_traded_enough = size == order.size or order.min_qty is None or order.size - size >= order.min_qty
    return _is_accepted(rules, order) and _can_rest(rules, rivals) and has_traded_enough


def events_to_posting(rules: Rules, order: EquityOrder, size: int, arrival: int, rivals: list[Part]) -> list[Event]:
    contra = EquityOrder(id="contra", side=opposite(order.side), size=order.size - size, price=order.price or 100)
    return [*_resting(rules, rivals), *[contra] * (contra.size > 0), _plain(order)]


def replenishing_is_reachable(shown: int, reserve: Part, display_size: int) -> bool:
    return reserve.price > 0 and shown < display_size


def events_to_replenishing(rules: Rules, shown: int, reserve: Part, display_size: int, arrival: int) -> list[Event]:
    size = display_size + reserve.size
    order = EquityOrder(id="reserve", side=reserve.side, size=size, price=reserve.price, display_size=display_size)
    return [order, *_taking(reserve.side, display_size - shown)]


def amending_is_reachable(rules: Rules, order: EquityOrder, filled: int, parts: Parts, request: Replace) -> bool:
    held = listed(parts)
    shown = sum(part.size for part in held if part.displayed)
    is_hidden = not order.displayed or order.min_qty is not None
    return (
        _is_accepted(rules, order)
        and order.tif is TimeInForce.DAY
        and (request.price is None or request.price > 0)
        and order.size == filled + sum(part.size for part in held)
        and order.display_size == (shown if len(held) == 2 else None)
        and is_hidden == (shown == 0)
        and all(part.side is order.side and part.min_qty == (order.min_qty or 0) for part in held)
        and (order.min_qty is None or filled == 0)
    )


def events_to_amending(rules: Rules, order: EquityOrder, filled: int, parts: Parts, request: Replace) -> list[Event]:
    change = Replace(id="incoming", size=request.size, price=request.price)
    return [*events_to_posting(rules, order, order.size - filled, 0, []), change]


def step_is_reachable(rules: Rules, view: View, event: OrderEvent) -> bool:
    held = view.held
    if not (_can_rest(rules, view.queue) and len(view.rivals) == 0):
        return False
    if isinstance(event, EquityOrder):
        return is_priced(event)
    request = event if isinstance(event, Replace) else Replace(id=event.id)
    if held is None:
        return request.price is None or request.price > 0
    can_be_amended = amending_is_reachable(rules, held.order, _filled(held.order, held.parts), held.parts, request)
    return can_be_amended and event.series == "" and not any(is_in_reach(held.order, part) for part in view.queue)


def _filled(order: EquityOrder, parts: Parts) -> int:
    return order.size - sum(part.size for part in listed(parts))


def events_to_step(rules: Rules, view: View, event: OrderEvent) -> list[Event]:
    if isinstance(event, EquityOrder):
        return events_to_execution(rules, event, view.queue)
    held, events = view.held, list[Event]()
    if held is not None:
        events = events_to_posting(rules, held.order, held.order.size - _filled(held.order, held.parts), 0, [])
    series = "" if held is None or event.series in ("", held.order.series) else "another"
    return [*events, *_resting(rules, view.queue), replace(event, id="incoming", time=0, series=series, member="")]


def settling_is_reachable(rules: Rules, order: EquityOrder, parts: Parts) -> bool:
    shown = 0 if parts.shown is None else parts.shown.size
    if order.display_size is None:
        is_one_trade = (parts.hidden if order.displayed else parts.shown) is None
    else:
        is_one_trade = shown == max(0, order.display_size - _filled(order, parts))
    return _is_accepted(rules, order) and _filled(order, parts) >= (order.min_qty or 1) and is_one_trade


def events_to_settling(order: EquityOrder, parts: Parts) -> list[Event]:
    return [_plain(order), *_taking(order.side, _filled(order, parts))]
