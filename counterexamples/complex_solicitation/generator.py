"""Events for Rule 1081 on a strategy: those of the simple rule, moved to net prices, among changes in the legs."""

from dataclasses import dataclass, replace

from hypothesis import strategies as st

from ruleproof.counterexamples.generators.shapes import Generator, Scene, one_in, pick
from ruleproof.counterexamples.solicitation import generator as solicitation
from ruleproof.counterexamples.strategies.generator import needs_legs, next_leg_event, quoted_legs
from ruleproof.invariants.strategies.staging import STOCK, events_to_legs, series_names
from ruleproof.model.events import Away, Cancel, Enter, Event, Halt, Leg, Market, Replace, Resume, Solicit
from ruleproof.model.orders import Capacity, Kind, Side, opposite
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.derivation import net_price
from ruleproof.model.strategies.legs import LegMarket, behind, room, side_in_leg

SIMPLE_CENTRE = 100  # the price around which `solicitation.next_event` draws
SPARE_CENTS = 14  # by which the wide leg is wider than all the legs were together


def _plus(price: int | None, cents: int) -> int | None:
    return None if price is None else price + cents


def _for_the_strategy(draw: st.DrawFn, event: Event, cents: int, *, stock: bool) -> Event:
    """A simple series' event with its prices moved by so many cents, and perhaps marked short."""
    if isinstance(event, Solicit):
        moved = replace(event, price=_plus(event.price, cents), contra_price=_plus(event.contra_price, cents))
        return replace(moved, short=stock and one_in(draw, 2))
    if isinstance(event, Enter):
        kind = Kind.ORDER if event.kind is Kind.QUOTE and not one_in(draw, 10) else event.kind
        return replace(event, kind=kind, price=_plus(event.price, cents), short=stock and one_in(draw, 3))
    return replace(event, price=_plus(event.price, cents)) if isinstance(event, Replace) else event


@dataclass(frozen=True)
class _Strategy:
    """Legs of which one is so wide that an order in it can bring either side of the cPBBO past the middle."""

    legs: list[LegMarket]
    wide: int

    @property
    def has_stock(self) -> bool:
        return any(leg.stock for leg in self.legs)

    @property
    def middle(self) -> int:
        return sum(net_price(self.legs, side) for side in Side) // 2


def _strategy(draw: st.DrawFn) -> _Strategy:
    legs = draw(quoted_legs(stock=pick(draw, False, False, False, True, True)))
    if one_in(draw, 2):
        legs.reverse()
    least = min(leg.ratio for leg in legs if not leg.stock)
    wide = pick(draw, *[n for n, leg in enumerate(legs) if leg.ratio == least and not leg.stock])
    ask = legs[wide].ask
    legs[wide] = replace(legs[wide], ask=replace(ask, price=ask.price + sum(map(room, legs)) + SPARE_CENTS))
    if one_in(draw, 2):  # The wide leg alone then decides whether the cPBBO holds a customer, and mostly its size.
        legs = [
            leg
            if leg.stock
            else replace(
                leg, bid=replace(leg.bid, size=3000, customer=False), ask=replace(leg.ask, size=3000, customer=False)
            )
            for leg in legs
        ]
    return _Strategy(legs, wide)


def _past(price: int, side: Side, cents: int) -> int:
    return price + cents if side is Side.BUY else price - cents


def _closing_in(draw: st.DrawFn, strategy: _Strategy, name: str, side: Side, net: int) -> Enter:
    """An order in the wide leg that brings one side of the cPBBO to the net price, or as near as its ratio allows."""
    leg = strategy.legs[strategy.wide]
    own, cents = side_in_leg(leg, side), abs(net - net_price(strategy.legs, side)) // leg.ratio
    return Enter(
        series=series_names(strategy.legs)[strategy.wide],
        id=name,
        side=own,
        size=leg.ratio * pick(draw, 1, 1, 100, 100, 250, 3000),
        price=max(1, _past(behind(leg, side).price, own, cents)),
        capacity=pick(draw, Capacity.CUSTOMER, Capacity.FIRM, Capacity.FIRM),
    )


def _market_lost(draw: st.DrawFn, strategy: _Strategy) -> Event:
    if strategy.has_stock and one_in(draw, 2):
        return Away(series=STOCK, bid=5000, ask=pick(draw, 5000, None))
    series = series_names(strategy.legs)[strategy.wide]
    return Cancel(series=series, id=f"{series}-{pick(draw, 'bid', 'ask')}")


def _leg_moves(draw: st.DrawFn, strategy: _Strategy, side: Side, net: int) -> list[Event]:
    """The cPBBO comes in to the prices at which an order on `side` would better `net`, from either side or both."""
    moves: list[Event] = []
    if not one_in(draw, 3):
        facing = _past(net, side, pick(draw, 1, 0, -1, -1, -2, -2, -3, -4, -6))
        moves.append(_closing_in(draw, strategy, "facing", opposite(side), facing))
    if one_in(draw, 3 if moves else 1):
        beside = _past(net, side, pick(draw, 1, 0, -1, -1, -2, -2, -3, -4, -6))
        moves.append(_closing_in(draw, strategy, "beside", side, beside))
    return [*moves, _market_lost(draw, strategy)] if one_in(draw, 20) else moves


def _auction(draw: st.DrawFn, rules: Rules, strategy: _Strategy) -> list[Event]:
    """A simple rule's auction in the middle of the cPBBO. The legs mostly move once its Responses are in."""
    story = [event for event in draw(solicitation.single_auction(rules)) if not isinstance(event, Away)]
    pair = next(event for event in story if isinstance(event, Solicit))
    cents, stop_price = strategy.middle - (pair.contra_price or pair.price or 0), strategy.middle
    story = [_for_the_strategy(draw, event, cents, stock=strategy.has_stock) for event in story]
    halts = any(isinstance(event, Halt) for event in story) and one_in(draw, 2)
    story = [event for event in story if not isinstance(event, Halt)]
    moves = _leg_moves(draw, strategy, pair.side, stop_price)
    if isinstance(story[-1], Solicit) and one_in(draw, 2):
        return [*moves, *story]
    if one_in(draw, 3):
        price = _past(stop_price, pair.side, -pick(draw, 1, 1, 2, 3))
        whole = Enter(id="whole", side=opposite(pair.side), size=pair.size, price=price, capacity=Capacity.FIRM)
        story.append(replace(whole, kind=Kind.RESPONSE))
    place = len(story) - pick(draw, 0, 0, 0, 0, 1, 2)
    return [*story[:place], *moves, *story[place:], *[Halt()] * halts]


def _cross(draw: st.DrawFn, rules: Rules, strategy: _Strategy) -> list[Event]:
    """Two customers, a cent or two inside a side of the cPBBO."""
    edge, size = pick(draw, *Side), rules.minimum_size
    price = _past(net_price(strategy.legs, edge), edge, pick(draw, 1, 1, 2, 3))
    pair = Solicit(
        id="agency",
        side=pick(draw, *Side),
        size=size,
        price=price,
        capacity=Capacity.CUSTOMER,
        contra_id="solicited",
        contra_size=size,
        contra_price=price,
        contra_capacity=Capacity.CUSTOMER,
    )
    return [replace(pair, short=strategy.has_stock and not one_in(draw, 4))]


def _book(draw: st.DrawFn, strategy: _Strategy) -> list[Event]:
    """Complex Orders around one side of the cPBBO, which comes in before, among or after them."""
    side, net = pick(draw, *Side), strategy.middle
    story: list[Event] = [
        Enter(
            id=f"order{n}",
            side=pick(draw, *Side),
            size=pick(draw, 1, 50, 100, 300),
            price=_past(net, side, pick(draw, 0, -1, -1, -2, -2, -3)),
            capacity=Capacity.CUSTOMER,
            aon=one_in(draw, 8),
            short=strategy.has_stock and one_in(draw, 2),
        )
        for n in range(pick(draw, 2, 3, 4))
    ]
    if one_in(draw, 3):
        story.append(Replace(id="order0", size=pick(draw, 1, 50, 100)))
    news = _leg_moves(draw, strategy, side, net)
    if one_in(draw, 3):
        news.insert(0, pick(draw, Halt(), Market(open=False)))
        story.append(Resume())
    place = draw(st.integers(0, len(story) - 1))
    return [*story[:place], *news, *story[place:]]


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
    """Legs, and then an auction, a cross between customers, or trading on the Complex Order book."""
    strategy = _strategy(draw)
    setup = events_to_legs(strategy.legs)
    if strategy.has_stock and not one_in(draw, 4):
        setup.append(Market(series=STOCK, price_test=True))
    if one_in(draw, 10):
        return [*setup, *_cross(draw, rules, strategy)]
    return [*setup, *(_book(draw, strategy) if one_in(draw, 6) else _auction(draw, rules, strategy))]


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


GENERATOR = Generator(single_auction, next_event)
