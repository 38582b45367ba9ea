"""Events for Rule 1081 on a strategy: those of the simple rule, moved to net prices, among changes in the legs."""

from dataclasses import replace

from hypothesis import strategies as st

from ruleproof.counterexamples.generators import solicitation
from ruleproof.counterexamples.generators.shapes import Scene, one_in, pick
from ruleproof.counterexamples.generators.strategies import leg_setup, needs_legs, next_leg_event
from ruleproof.invariants.strategies.staging import STOCK
from ruleproof.model.events import Away, Cancel, Enter, Event, Leg, Market, Replace, Solicit
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.solicitation.rules import Rules

SIMPLE_CENTRE = 100  # the price around which `solicitation.next_event` draws


def _plus(price: int | None, cents: int) -> int | None:
    return None if price is None else price + cents


def _for_the_strategy(draw: st.DrawFn, event: Event, cents: int, *, stock: bool) -> Event:
    """A simple series' event with its prices moved by so many cents, and perhaps marked short."""
    if isinstance(event, Solicit):
        moved = replace(event, price=_plus(event.price, cents), contra_price=_plus(event.contra_price, cents))
        return replace(moved, short=stock and one_in(draw, 3))
    if isinstance(event, Enter):
        kind = Kind.ORDER if event.kind is Kind.QUOTE and not one_in(draw, 10) else event.kind
        return replace(event, kind=kind, price=_plus(event.price, cents), short=stock and one_in(draw, 3))
    return replace(event, price=_plus(event.price, cents)) if isinstance(event, Replace) else event


def _closing_in(draw: st.DrawFn, name: str, setup: list[Event], room: int) -> Event:
    """A better price in one leg, which brings the cPBBO up to the auction's prices or through them. Or none at all."""
    best = pick(draw, *[event for event in setup if isinstance(event, Enter)])
    assert best.price is not None
    if one_in(draw, 12):
        return Cancel(series=best.series, id=best.id)
    cents = draw(st.integers(1, room))
    return replace(
        best,
        kind=Kind.ORDER,
        id=name,
        size=pick(draw, 1, 100, 100, 250, 3000),
        price=best.price + cents if best.side is Side.BUY else max(1, best.price - cents),
        capacity=pick(draw, Capacity.CUSTOMER, Capacity.FIRM),
    )


def _widened(setup: list[Event]) -> list[Event]:
    """Ten cents more on the first leg's offer, to leave room for a stop price and for better ones."""
    first = next(event for event in setup if isinstance(event, Enter) and event.side is Side.SELL)
    return [replace(first, price=_plus(first.price, 10)) if event is first else event for event in setup]


def _midpoint(events: list[Event]) -> int:
    """About the middle of the cPBBO that each leg's first prices give."""
    doubled = 0
    for leg in (event for event in events if isinstance(event, Leg)):
        prices: list[int | None] = []
        for event in (event for event in events if event.series == leg.series):
            prices += [event.bid, event.ask] if isinstance(event, Away) else []
            prices += [event.price] if isinstance(event, Enter) else []
        doubled += (leg.ratio if leg.side is Side.BUY else -leg.ratio) * sum(price or 0 for price in prices[:2])
    return doubled // 2


@st.composite
def single_auction(draw: st.DrawFn, rules: Rules) -> list[Event]:
    """Legs, and a simple rule's auction at net prices inside their cPBBO. The legs may move before it ends."""
    setup, market = draw(leg_setup())
    setup, stock = _widened(setup), market.stock_seller is not None
    story = [event for event in draw(solicitation.single_auction(rules)) if not isinstance(event, Away)]
    stop_price = next((event.contra_price or event.price for event in story if isinstance(event, Solicit)), None)
    cents = _midpoint(setup) + pick(draw, 0, 0, 2, -2, 5, -5, 7, -7) - (stop_price or 0)
    story = [_for_the_strategy(draw, event, cents, stock=stock) for event in story]
    for n in range(pick(draw, 0, 1, 1, 2)):
        place = len(story) - pick(draw, 0, 0, 0, 1, len(story))
        story.insert(place, _closing_in(draw, f"closer{n}", setup, 12))
    if stock and one_in(draw, 3):
        bid = 5000 + draw(st.integers(-12, 12))
        story.insert(len(story) - pick(draw, 0, 1), Away(series=STOCK, bid=bid, ask=bid + pick(draw, 1, 4)))
    return [*setup, *story]


@st.composite
def next_event(draw: st.DrawFn, scene: Scene) -> Event:
    """Anything that can happen next, in a leg or to the strategy."""
    if needs_legs(scene) or one_in(draw, 4):
        return draw(next_leg_event(scene))
    event = draw(solicitation.next_event(scene))
    if isinstance(event, Away) or (isinstance(event, Market) and event.increment is not None):
        return draw(next_leg_event(scene))
    if isinstance(event, Replace) and any(each.series and event.id in vars(each).values() for each in scene.events):
        return event  # It changes an order in a leg, whose price is no net price.
    stock = any(isinstance(each, Leg) and each.stock for each in scene.events)
    return _for_the_strategy(draw, event, _midpoint(list(scene.events)) - SIMPLE_CENTRE, stock=stock)
