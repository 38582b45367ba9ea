"""Scenarios built around one COLA. Most offers gather in one tier at one price, so that it has to be shared."""

from dataclasses import replace

from hypothesis import strategies as st

from ruleproof.counterexamples.generators.shapes import one_in, pick
from ruleproof.counterexamples.generators.strategies import leg_setup
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.events import Cancel, Enter, Event, Halt, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Side, is_market_maker, opposite
from ruleproof.model.strategies.market import Cpbbo, implied

STARTERS = (*[Capacity.CUSTOMER] * 12, Capacity.BROKER_DEALER, Capacity.FIRM, *Capacity)
MAKERS = (Capacity.MARKET_MAKER, Capacity.MARKET_MAKER, Capacity.MARKET_MAKER, Capacity.SPECIALIST)
OTHERS = (Capacity.FIRM, Capacity.BROKER_DEALER, Capacity.PROFESSIONAL, Capacity.AWAY_MARKET_MAKER)
ANYONE = (*Capacity, Capacity.CUSTOMER, Capacity.CUSTOMER, Capacity.CUSTOMER)
# Percentages a point apart differ only in the hundreds, and ties between clauses need the units.
SIZES = (100, 100, 200, 300, 10, 10, 20, 50, 1, 1, 2, 3, 5, 7)


def _prices(cpbbo: Cpbbo, side: Side) -> tuple[int, ...]:
    """Limits from the best for an order on `side` to the worst: through its side of the cPBBO, to beyond the other."""
    near, far = implied(cpbbo, side).price, implied(cpbbo, opposite(side)).price
    cent = 1 if side is Side.BUY else -1
    return near - cent, near, near + cent, (near + far) // 2, far - cent, far, far + cent


def _auctioned(draw: st.DrawFn, side: Side, prices: tuple[int, ...]) -> Enter:
    price, capacity = pick(draw, *prices[3:] * 3, *prices[1:3], None), pick(draw, *STARTERS)
    return Enter(
        id="auctioned",
        side=side,
        size=pick(draw, *SIZES),
        price=price,
        capacity=capacity,
        aon=capacity is Capacity.CUSTOMER and one_in(draw, 6),
        tif=TimeInForce.IOC if one_in(draw, 6) else TimeInForce.DAY,
    )


def _answer(draw: st.DrawFn, rules: Rules, name: str, side: Side, price: int | None, capacity: Capacity) -> Enter:
    """A sweep, a response or an order, as its sender may send."""
    entry = Enter(id=name, side=side, size=pick(draw, *SIZES), price=price, capacity=capacity)
    if price is not None and (is_market_maker(capacity) or rules.anyone_may_sweep) and not one_in(draw, 2):
        return replace(entry, kind=Kind.RESPONSE, sweep=True)
    if capacity is Capacity.CUSTOMER and one_in(draw, 3):
        return replace(entry, aon=True)
    return replace(entry, kind=Kind.RESPONSE) if price is not None and one_in(draw, 4) else entry


def _tier(draw: st.DrawFn, rules: Rules, side: Side, price: int) -> list[Enter]:
    """Those who share at one price. Market makers are mostly joined by a sweep of the specialist's."""
    senders = pick(draw, MAKERS, MAKERS, MAKERS, OTHERS)
    count = pick(draw, 1, 2, 3, 4, 0)
    tier = [_answer(draw, rules, f"member{n}", side, price, pick(draw, *senders)) for n in range(count)]
    if senders is MAKERS and not one_in(draw, 6):
        sweep = Enter(id="specialist", side=side, size=pick(draw, *SIZES), price=price, capacity=Capacity.SPECIALIST)
        tier.insert(pick(draw, 0, count), replace(sweep, kind=Kind.RESPONSE, sweep=True))
    return tier


def _crowd(draw: st.DrawFn, rules: Rules, side: Side, prices: tuple[int, ...], count: int) -> list[Enter]:
    """Anyone at any price, and now and then on the other side."""
    return [
        _answer(
            draw,
            rules,
            f"other{n}",
            opposite(side) if one_in(draw, 8) else side,
            pick(draw, *prices * 2, None),
            pick(draw, *ANYONE),
        )
        for n in range(count)
    ]


def _upset(draw: st.DrawFn, setup: list[Event]) -> Event:
    """A halt, or a leg's loss of one side of its market."""
    quote = pick(draw, *(event for event in setup if isinstance(event, Enter)))
    return pick(draw, Halt(), Cancel(series=quote.series, id=quote.id))


@st.composite
def single_auction(draw: st.DrawFn, rules: Rules) -> list[Event]:
    """An order that mostly starts a COLA, with what rests before it and what arrives during the timer."""
    setup, market = draw(leg_setup())
    assert market.cpbbo is not None
    side = pick(draw, *Side)
    prices, contra = _prices(market.cpbbo, side), opposite(side)
    auctioned = _auctioned(draw, side, prices)
    tier = _tier(draw, rules, contra, pick(draw, *prices[2:4] * 2, prices[5])) if not one_in(draw, 3) else []
    answers = [*tier, *_crowd(draw, rules, contra, prices, pick(draw, 0, 0, 1, 2) if tier else pick(draw, 2, 3, 4, 1))]
    early = [entry for entry in answers if entry.kind is Kind.ORDER and one_in(draw, 4)]
    late = [entry for entry in answers if entry not in early]
    events = [*setup, *(replace(entry, dna=True) for entry in early), auctioned, *late]
    return [*events, _upset(draw, setup)] if one_in(draw, 15) else events
