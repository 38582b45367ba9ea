"""From a solver's picture of one moment in a strategy to the events that lead there."""

from dataclasses import replace

from ruleproof.invariants.complex_orders.states import AUCTIONS, OPENING_UP, TIMED, WAITING, is_shut
from ruleproof.invariants.options import MAKERS
from ruleproof.invariants.options_books import entry_of
from ruleproof.invariants.strategies.staging import events_to_market, market_is_reachable, market_looks_real
from ruleproof.model.complex_orders.orders import is_market_order
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State
from ruleproof.model.complex_orders.transitions import AnyEvent
from ruleproof.model.events import Enter, Event, Halt, Leg, Market, Replace, Resume, Tick, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.strategies.market import Cpbbo, Implied, LegsMove, StrategyMarket


def _is_plain(order: Order) -> bool:
    """Whether one event can give it."""
    return order.filled == 0 and not order.short and (not order.sweep or order.capacity in MAKERS)


def _looks_real(order: Order) -> bool:
    return 90 <= order.price <= 110 and order.size in (10, 20, 30, 40, 50, 100) and not order.dna


def orders_are_reachable(book: list[Order]) -> bool:
    return all(_is_plain(o) and not o.expires and not o.dna and -1000 < o.price < 1000 for o in book)


def book_is_reachable(cpbbo: Cpbbo, book: list[Order]) -> bool:
    return market_is_reachable(StrategyMarket(cpbbo)) and orders_are_reachable(book)


def book_looks_real(cpbbo: Cpbbo, book: list[Order]) -> bool:
    return market_looks_real(StrategyMarket(cpbbo)) and all(_looks_real(order) for order in book)


def step_is_reachable(state: State, event: AnyEvent) -> bool:
    held = state.auctioned
    if isinstance(event, Enter) and (event.short or (event.sweep and event.kind is not Kind.RESPONSE)):
        return False
    if held is not None and not (_is_plain(held) and held.capacity is Capacity.CUSTOMER and not held.dna):
        return False
    return market_is_reachable(state.market) and all(_is_plain(order) and not order.dna for order in state.book)


def step_looks_real(state: State, event: AnyEvent) -> bool:
    if isinstance(event, Enter | Replace) and event.price is not None and not 90 <= event.price <= 110:
        return False
    return (
        market_looks_real(state.market)
        and (state.auctioned is None or _looks_real(state.auctioned))
        and all(_looks_real(order) for order in state.book)
    )


def _entry(order: Order, time: int) -> Enter:
    price = None if is_market_order(order) else order.price
    tif = TimeInForce.IOC if order.expires and order.kind is Kind.ORDER else TimeInForce.DAY
    return entry_of(order, time=time, member=order.member, price=price, tif=tif, sweep=order.sweep)


def _entries(orders: list[Order], time: int) -> list[Event]:
    return [_entry(order, time) for order in sorted(orders, key=lambda order: order.arrival)]


def _named(book: list[Order]) -> list[Order]:
    return [replace(o, id=f"{'bid' if o.side is Side.BUY else 'offer'}{n}", member="") for n, o in enumerate(book, 1)]


def _through_a_halt(market: StrategyMarket, book: list[Order]) -> list[Event]:
    return [*events_to_market(market), Halt(), *_entries(book, 0), Resume()]


def _onto_the_cbook(rules: Rules, market: StrategyMarket, book: list[Order]) -> list[Event]:
    """The strategy opens before its legs are quoted, so that no order starts a COLA or trades on its way in."""
    if not book:
        return events_to_market(market)
    opened = rules.opening_delay_ms + rules.coop_ms
    legs = [event for event in events_to_market(market) if isinstance(event, Leg)]
    quotes = [event for event in events_to_market(market, opened) if not isinstance(event, Leg)]
    return [*legs, Halt(), *_entries(book, 0), Resume(), Tick(time=opened), *quotes]


def _after_a_cola(cpbbo: Cpbbo, book: list[Order]) -> list[Event]:
    """The COLA-eligible order is replaced by one that is out of reach, which leaves the others to cross."""
    opener = Enter(id="opener", side=Side.BUY, size=1, price=cpbbo.bid.price + 1, capacity=Capacity.CUSTOMER)
    return [*events_to_market(StrategyMarket(cpbbo)), opener, *_entries(book, 0), Replace(id=opener.id, price=-10_000)]


def events_to_choice(rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str]) -> list[Event]:
    """All-or-none orders are chosen only after a timer."""
    if rules.single_order_opening and chosen:
        return _after_a_cola(cpbbo, _named(book))
    return events_to_cross(rules, cpbbo, book)


def events_to_cross(rules: Rules, cpbbo: Cpbbo, book: list[Order]) -> list[Event]:
    if rules.single_order_opening:
        return _onto_the_cbook(rules, StrategyMarket(cpbbo), _named(book))
    return _through_a_halt(StrategyMarket(cpbbo), _named(book))


def events_to_shares(rules: Rules, book: list[Order], price: int) -> list[Event]:
    """Customers in the legs, a cent to either side, leave just the one price."""
    return events_to_cross(rules, Cpbbo(Implied(price - 1, 10, True), Implied(price + 1, 10, True)), book)


def events_to_pairing(rules: Rules, book: list[Order], fills: list[int]) -> list[Event]:
    """Customers at one price, each of the size that is to be filled."""
    orders = [
        Order("", order.side, fill, 100, Capacity.CUSTOMER, Kind.ORDER, False, False, n, 0)
        for n, (order, fill) in enumerate(zip(book, fills, strict=False))
        if fill > 0
    ]
    return events_to_shares(rules, orders, 100)


def events_to_match(rules: Rules, cpbbo: Cpbbo, book: list[Order], incoming: Order) -> list[Event]:
    events = _onto_the_cbook(rules, StrategyMarket(cpbbo), _named(book))
    return [*events, replace(_entry(replace(incoming, id="incoming", member=""), events[-1].time), dna=True)]


def events_to_legging(rules: Rules, market: StrategyMarket, book: list[Order]) -> list[Event]:
    return _onto_the_cbook(rules, replace(market, open=True, halted=False, closes_at=None), _named(book))


def _events_to_phase(rules: Rules, state: State) -> list[Event]:
    market = replace(state.market, open=True, halted=False, closes_at=None)
    held = [] if state.auctioned is None else [state.auctioned]
    if state.phase in WAITING:
        events = _through_a_halt(market, state.book)
        return events[:-1] if is_shut(state, state.now) else events
    if state.phase in OPENING_UP:
        start = rules.opening_delay_ms
        return [*_through_a_halt(market, held), Tick(time=start), *_entries(state.book, start)]
    if state.phase is not Phase.OPEN and not held and market.cpbbo is not None:
        price = market.cpbbo.bid.price + 1
        held = [Order("auctioned", Side.BUY, 1, price, Capacity.CUSTOMER, Kind.ORDER, False, True, -(10**9), 0)]
    late = [order for order in state.book if order.expires or (held and order.arrival > held[0].arrival)]
    events = _onto_the_cbook(rules, market, [order for order in state.book if order not in late])
    return [*events, *_entries(held, events[-1].time), *_entries(late, events[-1].time)]


def events_to_step(rules: Rules, state: State, event: AnyEvent) -> list[Event]:
    """Times keep their meaning and not their values: whether a timer is due, and how far off the close is."""
    events, market = _events_to_phase(rules, state), state.market
    start = time = events[-1].time
    if state.phase in TIMED and event.time >= state.ends_at:
        lasts = rules.coop_ms if state.phase is Phase.COOP else rules.cola_ms
        time += lasts if state.phase in AUCTIONS else rules.opening_delay_ms
    if market.closes_at is not None:
        events.append(Market(time=start, closes_at=max(0, time + market.closes_at - event.time)))
    if market.halted or not market.open:
        events.append(Halt(time=start) if market.halted else Market(time=start, open=False))
    if isinstance(event, LegsMove):
        return [*events, Resume(time=time) if market.halted else Halt(time=time)]
    return [*events, replace(event, time=time, series="")]
