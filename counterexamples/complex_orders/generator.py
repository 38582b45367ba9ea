"""Events for Rule 1080.07. Limits gather at the edges and the middle of the cPBBO, where the hard cases are."""

from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from ruleproof.counterexamples.complex_orders import live_auction_generator
from ruleproof.counterexamples.generators.shapes import Generator, Scene, one_in, pick
from ruleproof.counterexamples.replay import recording
from ruleproof.counterexamples.strategies.generator import leg_setup, needs_legs, next_leg_event
from ruleproof.invariants.complex_orders.decisions import SESSION
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.session import complex_order_session
from ruleproof.model.complex_orders.state import Phase, State, has_timer
from ruleproof.model.events import Cancel, Enter, Event, Halt, Market, Replace, Resume, Tick, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Side, is_market_maker
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.strategies.market import StrategyMarket

SENDERS = (*Capacity, Capacity.CUSTOMER, Capacity.CUSTOMER, Capacity.MARKET_MAKER, Capacity.MARKET_MAKER)
SIZES = (10, 10, 10, 20, 20, 30, 5, 1, 7, 9, 11, 100)


def _price(draw: st.DrawFn, market: StrategyMarket, side: Side) -> int:
    bid, ask = (0, 4) if market.cpbbo is None else (market.cpbbo.bid.price, market.cpbbo.ask.price)
    middle, keen = (bid + ask) // 2, 1 if side is Side.BUY else -1
    near = (middle, middle, middle + keen, middle + keen, middle + 2 * keen, middle - keen)
    return pick(draw, *near, bid, ask, bid + 1, ask - 1, bid - 1, ask + 1)


def _interest(draw: st.DrawFn, name: str, market: StrategyMarket, *, responds: bool) -> Enter:
    """An order, sweep or response that its sender may send."""
    side, capacity = pick(draw, *Side), pick(draw, *SENDERS)
    entry = Enter(id=name, side=side, size=pick(draw, *SIZES), price=_price(draw, market, side), capacity=capacity)
    if responds and one_in(draw, 2):
        sweep = is_market_maker(capacity) and not one_in(draw, 4)
        return replace(entry, kind=Kind.RESPONSE, sweep=sweep, member=pick(draw, "", "M", "M", "N"))
    if capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL) and one_in(draw, 3):
        entry = replace(entry, aon=True)
    terms: list[dict[str, Any]] = [{"price": None}, {"tif": TimeInForce.IOC}, {"dna": True}]
    return replace(entry, **pick(draw, *terms)) if one_in(draw, 5) else entry


def _crowd(draw: st.DrawFn, label: str, market: StrategyMarket, *, responds: bool) -> list[Event]:
    """A few entries, and at times others on the terms of the last, so that they share or displace each other."""
    entries = [_interest(draw, f"{label}{n}", market, responds=responds) for n in range(pick(draw, 0, 1, 2, 3, 4, 5))]
    if entries and one_in(draw, 3):
        entries += [replace(entries[-1], id=f"{label}-twin{n}", size=pick(draw, *SIZES)) for n in range(2)]
    return [*entries]


def _tangle(draw: st.DrawFn, market: StrategyMarket) -> list[Event]:
    """All-or-none orders that rely on each other, and small ones that could fill them only in part."""
    price = _price(draw, market, Side.BUY)
    terms = [(side, pick(draw, 6, 6, 10), True) for side in (*Side, pick(draw, *Side))]
    terms += [(side, pick(draw, 1, 1, 4), False) for side in Side]
    return [
        Enter(id=f"early{n}", side=side, size=size, price=price, capacity=Capacity.CUSTOMER, aon=aon)
        for n, (side, size, aon) in enumerate(terms)
    ]


def _at(time: int, events: list[Event]) -> list[Event]:
    return [replace(event, time=time) for event in events]


def _change(draw: st.DrawFn, name: str, market: StrategyMarket, filled: int = 0) -> Event:
    if one_in(draw, 3):
        return Cancel(id=name)
    size, price = pick(draw, None, *SIZES[:6], *([filled, filled + 1] * 2 if filled else [])), None
    if size is None or one_in(draw, 2):
        price = _price(draw, market, pick(draw, *Side))
    return Replace(id=name, size=size, price=price)


@st.composite
def opening(draw: st.DrawFn, rules: Rules) -> list[Event]:
    """Orders that wait for the legs to open or a halt to end, and what arrives during the COOP Timer."""
    events, market = draw(leg_setup())
    shut, reopen = pick(draw, (Market(open=False), Market(open=True)), (Halt(), Resume()))
    during = _crowd(draw, "late", market, responds=True)
    if one_in(draw, 4):
        during.append(pick(draw, Halt(), _change(draw, pick(draw, "early0", "late0"), market)))
    early = _tangle(draw, market) if one_in(draw, 5) else _crowd(draw, "early", market, responds=False)
    return [*events, shut, *early, reopen, *_at(rules.opening_delay_ms, during)]


@st.composite
def trading_on_the_book(draw: st.DrawFn, rules: Rules) -> list[Event]:
    """Orders that start no COLA, at times in the final seconds, and then a sweep or a change."""
    events, market = draw(leg_setup())
    if one_in(draw, 4):
        events.append(Market(closes_at=rules.closing_ms + pick(draw, 0, 1)))
    entries = [*_crowd(draw, "first", market, responds=False), *_crowd(draw, "next", market, responds=False)]
    events += [replace(entry, dna=True) for entry in entries if isinstance(entry, Enter)]
    last = _interest(draw, "last", market, responds=False)
    sweep = replace(last, kind=Kind.RESPONSE, sweep=True, capacity=Capacity.MARKET_MAKER, aon=False)
    return [*events, pick(draw, last, sweep, _change(draw, "first0", market))]


def single_auction(rules: Rules) -> st.SearchStrategy[list[Event]]:
    return st.one_of(opening(rules), trading_on_the_book(rules))


def _state_of(scene: Scene) -> State:
    with contracts_off(), recording([SESSION]) as calls:
        session = complex_order_session(scene.rules)
        for event in scene.events:
            session.play(event)
    state: State = calls[-1].result.state
    return state


def _any_entry(draw: st.DrawFn, name: str, state: State) -> Enter:
    entry = _interest(draw, name, state.market, responds=state.phase in (Phase.COOP, Phase.COLA))
    oddities: list[dict[str, Any]] = [
        {"price": None},
        {"aon": True},
        {"dna": True},
        {"kind": Kind.RESPONSE},
        {"kind": Kind.RESPONSE, "sweep": True},
        {"kind": Kind.RESPONSE, "sweep": True, "capacity": Capacity.MARKET_MAKER},
        {"kind": Kind.QUOTE, "sweep": False},
        {"tif": pick(draw, *TimeInForce)},
    ]
    return replace(entry, **pick(draw, *oddities)) if one_in(draw, 3) else entry


@st.composite
def next_event(draw: st.DrawFn, scene: Scene) -> Event:
    """Anything that can happen next, whether or not the rule accepts it."""
    if needs_legs(scene) or one_in(draw, 8):
        return draw(next_leg_event(scene))
    state, rules = _state_of(scene), scene.rules
    ends_at = state.ends_at if has_timer(state) else state.now
    now = max(state.now, pick(draw, *[state.now] * 8, state.now + 1, ends_at - 1, ends_at, ends_at))
    held = [order for order in (*state.book, state.auctioned) if order is not None]
    event: Event
    if state.phase is Phase.SHUT and one_in(draw, 3):
        event = Resume() if state.market.halted else Market(open=True, closes_at=now + 100 * rules.closing_ms + 1)
    elif one_in(draw, 10):
        closes_at = now + pick(draw, 0, 1, rules.closing_ms, rules.closing_ms + 1)
        event = pick(draw, Halt(), Market(open=False), Market(closes_at=closes_at), Tick())
    elif one_in(draw, 5):
        name, filled = pick(draw, ("unknown", 0), *[(order.id, order.filled) for order in held] * 2)
        event = _change(draw, name, state.market, filled)
    else:
        event = _any_entry(draw, f"order{len(scene.events)}", state)
    return replace(event, time=now)


def _either_auction(rules: Rules) -> st.SearchStrategy[list[Event]]:
    return st.booleans().flatmap(lambda live: live_auction_generator.auctions(rules) if live else single_auction(rules))


GENERATOR = Generator(_either_auction, next_event)
