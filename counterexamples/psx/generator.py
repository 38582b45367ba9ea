"""Events for PSX. Prices are few and sizes lie near round lots, so that tiers and ties abound."""

from dataclasses import replace

from hypothesis import strategies as st

from ruleproof.counterexamples.generators.shapes import Generator, Scene, one_in, pick
from ruleproof.model.events import Cancel, EquityOrder, Event, Replace, TimeInForce
from ruleproof.model.orders import Side, opposite
from ruleproof.model.psx.rules import Rules


def _size(draw: st.DrawFn, lot: int) -> int:
    lots = pick(draw, 2, 1, 3, 1, 2, 4, 6, 0, 10)
    return max(1, lots * lot + pick(draw, 0, 0, 0, 0, 1, -1, lot // 2, lot // 5))


def _order(draw: st.DrawFn, name: str, side: Side, cents_back: int, lot: int) -> EquityOrder:
    """A limit order so many cents behind a dollar, most often a plain one."""
    price = 100 + (cents_back if side is Side.SELL else -cents_back)
    order = EquityOrder(id=name, side=side, size=_size(draw, lot), price=price)
    kind = pick(draw, *["plain"] * 6, "hidden", "hidden", "minimum", "reserve")
    if kind == "minimum":
        return replace(order, min_qty=pick(draw, lot, order.size, 2 * lot, max(1, order.size - 1)))
    if kind == "reserve":
        return replace(order, display_size=pick(draw, lot, 2 * lot, max(1, lot // 2), lot + lot // 2))
    return replace(order, displayed=kind == "plain")


@st.composite
def single_execution(draw: st.DrawFn, rules: Rules) -> list[Event]:
    """A book that tightens toward a dollar, and one or two orders against it."""
    side, lot = pick(draw, *Side), rules.round_lot
    depths = sorted((pick(draw, 0, 0, 0, 0, 1, 1, 2) for _ in range(pick(draw, 4, 3, 5, 2, 6))), reverse=True)
    is_plain = one_in(draw, 3)
    book = [_order(draw, f"resting{n}", side, depth, lot) for n, depth in enumerate(depths)]
    if is_plain:
        book = [replace(order, displayed=True, display_size=None, min_qty=None) for order in book]
    whole = sum(order.size for order in book)
    events: list[Event] = [*book]
    for n in range(pick(draw, 1, 2)):
        order = _order(draw, f"incoming{n}", opposite(side), -pick(draw, 2, 0, 1), lot)
        size = pick(draw, order.size, draw(st.integers(1, whole + 1)), lot * draw(st.integers(1, whole // lot + 1)))
        events.append(replace(order, size=size))
    return events


@st.composite
def next_event(draw: st.DrawFn, scene: Scene) -> Event:
    """Anything that can happen next, whether or not the rule accepts it."""
    lot = scene.rules.round_lot
    if scene.book and one_in(draw, 3):
        resting = pick(draw, *scene.book)
        if one_in(draw, 5):
            return Cancel(id=pick(draw, resting.id, "unknown"))
        size = pick(draw, None, _size(draw, lot), resting.size, resting.size + 1, max(1, resting.size - 1), 1)
        return Replace(id=resting.id, size=size, price=pick(draw, None, None, resting.price, 100))
    order = _order(draw, f"order{len(scene.events)}", pick(draw, *Side), pick(draw, 0, 1, 1, 2, -1), lot)
    if one_in(draw, 4):
        oddities = [
            replace(order, price=None),
            replace(order, tif=pick(draw, TimeInForce.IOC, *TimeInForce)),
            replace(order, min_qty=max(1, pick(draw, lot - 1, order.size + 1)), tif=pick(draw, *TimeInForce)),
            replace(order, min_qty=max(1, lot - 1), price=None),
            replace(order, display_size=lot),
        ]
        return pick(draw, *oddities)
    return order


GENERATOR = Generator(single_execution, next_event)
