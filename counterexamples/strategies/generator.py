"""Legs and leg books, for every mechanism for Complex Orders. Markets are a few cents wide, so that ties abound."""

from collections.abc import Sequence
from dataclasses import replace

from hypothesis import strategies as st

from ruleproof.counterexamples.generators.shapes import Scene, one_in, pick
from ruleproof.invariants.strategies.staging import STOCK, events_to_legs
from ruleproof.model.events import Away, Cancel, Enter, Event, Halt, Leg, Market, Resume, Solicit
from ruleproof.model.orders import Capacity, Side
from ruleproof.model.strategies.derivation import OPTIONS_TO_STOCK, derive
from ruleproof.model.strategies.legs import FEWEST_LEGS, MOST_LEGS, Best, LegMarket
from ruleproof.model.strategies.market import StrategyMarket

SIZES = (1, 5, 10, 10, 20, 100, 500, 1500)
SENDERS = (Capacity.MARKET_MAKER, Capacity.CUSTOMER, Capacity.FIRM, Capacity.SPECIALIST)


def _ratio(draw: st.DrawFn) -> int:
    return pick(draw, *[1] * 12, 2, 2, 2, 3, 3, 4)


def _leg(draw: st.DrawFn, *, stock: bool) -> LegMarket:
    bid = 5000 if stock else pick(draw, 100, 100, 100, 200, 3, 2, 1)
    bids, asks = (
        Best(price, 0, False) if stock else Best(price, pick(draw, *SIZES), one_in(draw, 5))
        for price in (bid, bid + pick(draw, 4, 5, 2, 1, 10))
    )
    return LegMarket(pick(draw, *Side), _ratio(draw), stock, bids, asks)


@st.composite
def quoted_legs(draw: st.DrawFn, *, stock: bool) -> list[LegMarket]:
    """Legs that have a cPBBO. Now and then the options are at the edge of conforming with the stock."""
    count = pick(draw, 2, 2, 2, 2, 3, 4, MOST_LEGS)
    legs = [_leg(draw, stock=stock and n == count - 1) for n in range(count)]
    if stock and count == FEWEST_LEGS and one_in(draw, 6):
        legs[0] = replace(legs[0], ratio=OPTIONS_TO_STOCK * legs[1].ratio + pick(draw, 0, 0, 1))
    elif not stock and one_in(draw, 8):  # No leg can pass a customer with a cent of the net price.
        legs[:2] = (
            replace(leg, ratio=ratio) for leg, ratio in zip(legs, pick(draw, (2, 3), (3, 2), (3, 5)), strict=False)
        )
    if derive(None, legs).cpbbo is None:
        legs[0] = replace(legs[0], ask=replace(legs[0].ask, customer=False))
    return legs


@st.composite
def leg_setup(draw: st.DrawFn) -> tuple[list[Event], StrategyMarket]:
    """Legs and their books at time 0, and the market that they give. It always has a cPBBO."""
    stock = one_in(draw, 5)
    legs = draw(quoted_legs(stock=stock))
    events, market = events_to_legs(legs), derive(None, legs)
    if stock and one_in(draw, 2):
        return [*events, Market(series=STOCK, price_test=True)], replace(market, price_test=True)
    return events, market


def declared_legs(events: Sequence[Event]) -> list[Leg]:
    return [event for event in events if isinstance(event, Leg)]


def needs_legs(scene: Scene) -> bool:
    """Whether the next event must come from `next_leg_event`: a leg is missing, or has never had both prices."""
    legs = declared_legs(scene.events)
    return len(legs) < FEWEST_LEGS or any(_unquoted(scene.events, leg) for leg in legs)


def _unquoted(events: Sequence[Event], leg: Leg) -> list[Side]:
    own = [event for event in events if event.series == leg.series]
    if leg.stock:
        return [] if any(isinstance(event, Away) for event in own) else list(Side)
    return [side for side in Side if not any(isinstance(event, Enter) and event.side is side for event in own)]


def _order(draw: st.DrawFn, name: str, series: str, side: Side, price: int) -> Enter:
    capacity = pick(draw, *SENDERS)
    return Enter(series=series, id=name, side=side, size=pick(draw, *SIZES), price=max(1, price), capacity=capacity)


def _stock_quote(draw: st.DrawFn, series: str) -> Away:
    bid = 5000 + pick(draw, 0, 1, -1)
    return Away(series=series, bid=bid, ask=bid + pick(draw, 2, 2, 1, 1, 4, 4, 0))


def _setting_up(draw: st.DrawFn, scene: Scene, name: str) -> Event:
    legs = declared_legs(scene.events)
    if len(legs) < FEWEST_LEGS:
        stock = bool(legs) and one_in(draw, 5)
        return Leg(series=STOCK if stock else "AB"[len(legs)], side=pick(draw, *Side), ratio=_ratio(draw), stock=stock)
    leg, side = next((leg, side) for leg in legs for side in _unquoted(scene.events, leg))
    if leg.stock:
        return _stock_quote(draw, leg.series)
    return _order(draw, name, leg.series, side, 100 if side is Side.BUY else 100 + pick(draw, 4, 2, 1))


def _change(draw: st.DrawFn, scene: Scene, name: str) -> Event:
    leg = pick(draw, *declared_legs(scene.events))
    series = leg.series
    halts = [event for event in scene.events if isinstance(event, Halt | Resume)]
    if halts and isinstance(halts[-1], Halt) and not one_in(draw, 3):
        return Resume()
    if one_in(draw, 10):
        return Halt(series=pick(draw, series, ""))
    if leg.stock:
        return Market(series=series, price_test=not one_in(draw, 4)) if one_in(draw, 3) else _stock_quote(draw, series)
    own = [event for event in scene.events if isinstance(event, Enter) and event.series == series]
    near = pick(draw, *own)
    price = max(1, (near.price or 100) + pick(draw, 0, 0, 1, 2, -1) * (1 if near.side is Side.BUY else -1))
    move = pick(draw, *["order"] * 7, "cancel", "all-or-none", "solicit")
    if move == "cancel":
        return Cancel(series=series, id=near.id)
    if move == "solicit":
        return Solicit(
            series=series,
            id=name,
            side=pick(draw, *Side),
            size=500,
            price=price,
            capacity=Capacity.CUSTOMER,
            contra_id=f"{name}-contra",
            contra_size=500,
            contra_price=price,
            contra_capacity=Capacity.FIRM,
        )
    order = _order(draw, name, series, near.side, price)
    return replace(order, capacity=Capacity.CUSTOMER, aon=True) if move == "all-or-none" else order


@st.composite
def next_leg_event(draw: st.DrawFn, scene: Scene) -> Event:
    """What the strategy still needs to have a market, and after that any change in a leg."""
    name = f"leg-order{len(scene.events)}"
    event = _setting_up(draw, scene, name) if needs_legs(scene) else _change(draw, scene, name)
    return replace(event, time=scene.events[-1].time if scene.events else 0)
