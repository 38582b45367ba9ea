"""Calls in which the claims have something to say, or fail. A solver is slow to find them among pro rata shares."""

from dataclasses import replace

from ruleproof.model.complex_orders.state import Phase, State
from ruleproof.model.events import Cancel, Enter, Replace, Tick
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.strategies.market import Cpbbo, Implied, StrategyMarket

CPBBO = Cpbbo(Implied(90, 10, True), Implied(110, 10, False))
MARKET = StrategyMarket(CPBBO)


def _order(arrival: int, side: Side, size: int, price: int, capacity: Capacity = Capacity.MARKET_MAKER) -> Order:
    return Order(f"order{arrival}", side, size, price, capacity, Kind.ORDER, False, False, arrival, 0)


_CUSTOMER = _order(0, Side.BUY, 10, 100, Capacity.CUSTOMER)
_OFFER = _order(1, Side.SELL, 10, 100)
_SWEEP = replace(_OFFER, kind=Kind.RESPONSE, expires=True, sweep=True)
_MAKERS = [_order(2, Side.BUY, 10, 110), _order(3, Side.BUY, 20, 110)]
_WHOLE = [
    replace(_order(arrival, side, size, 100, Capacity.CUSTOMER), aon=True)
    for arrival, side, size in ((5, Side.BUY, 6), (6, Side.BUY, 6), (7, Side.SELL, 10))
]
_PAIR = [replace(_WHOLE[0], size=10), _WHOLE[2]]

CROSSES = tuple(
    {"cpbbo": CPBBO, "book": book, "chosen": chosen}
    for book, chosen in (
        ([*_MAKERS, _OFFER, _order(4, Side.SELL, 10, 111)], []),
        ([_order(2, Side.BUY, 10, 101), _CUSTOMER, _OFFER], []),
        ([replace(_CUSTOMER, aon=True), _OFFER], []),
        ([replace(_CUSTOMER, size=20, price=102, aon=True), _order(2, Side.BUY, 10, 100), _OFFER], []),
        ([*_WHOLE, _order(2, Side.BUY, 1, 100), replace(_OFFER, size=1)], []),
        ([_PAIR[0], replace(_OFFER, size=5, price=98), _PAIR[1]], [order.id for order in _PAIR]),
        ([_order(2, Side.BUY, 10, 102), _CUSTOMER, _OFFER, _order(4, Side.SELL, 10, 101)], []),
    )
)
SHARES = ({"book": [*_MAKERS, _OFFER], "sizes": [10, 20, 10], "side": Side.BUY, "price": 110, "quantity": 10},)
ARRIVALS = ({"cpbbo": CPBBO, "book": _MAKERS, "incoming": _OFFER},)
LEGGINGS = ({"cpbbo": CPBBO, "market": MARKET, "book": _MAKERS, "side": Side.BUY},)


def _state(phase: Phase, *book: Order, auctioned: Order | None = None, ends_at: int = 0) -> State:
    return State(0, MARKET, phase, ends_at, False, auctioned, list(book), 5)


_ENTRY = Enter(id="new", side=Side.BUY, size=10, price=100, capacity=Capacity.MARKET_MAKER)
_HALTED = replace(MARKET, halted=True)

STEPS: tuple[dict[str, object], ...] = tuple(
    {"state": state, "event": event, "chosen": []}
    for state, event in (
        (_state(Phase.OPEN, _OFFER, _order(2, Side.SELL, 10, 101)), Tick()),
        (_state(Phase.OPEN, *_MAKERS), Tick()),
        (_state(Phase.EVALUATION, _CUSTOMER, _OFFER), Tick()),
        (_state(Phase.AFTER_COLA, _SWEEP), Tick()),
        (_state(Phase.AFTER_COLA, _CUSTOMER, _OFFER), Tick()),
        (_state(Phase.DELAY, _CUSTOMER), Tick()),
        (_state(Phase.COLA, _SWEEP, auctioned=_CUSTOMER), Tick()),
        (replace(_state(Phase.COLA, _SWEEP), market=_HALTED), Tick()),
        (replace(_state(Phase.SHUT), market=_HALTED), replace(_ENTRY, dna=True)),
        (_state(Phase.COLA, ends_at=1), replace(_ENTRY, dna=True)),
        (_state(Phase.COLA, ends_at=1), replace(_ENTRY, kind=Kind.RESPONSE, sweep=True)),
        (_state(Phase.OPEN, _OFFER), _ENTRY),
        (_state(Phase.OPEN), replace(_ENTRY, capacity=Capacity.CUSTOMER)),
        (_state(Phase.OPEN), replace(_ENTRY, kind=Kind.QUOTE)),
        (_state(Phase.OPEN, _OFFER), Cancel(id=_OFFER.id)),
        (_state(Phase.OPEN, _OFFER, _order(2, Side.BUY, 10, 95)), Replace(id=_OFFER.id, price=95)),
    )
)
