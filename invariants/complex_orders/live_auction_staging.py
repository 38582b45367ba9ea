"""From a solver's picture of a COLA to the events that lead there."""

from dataclasses import replace
from itertools import combinations

from ruleproof.invariants.complex_orders.states import is_admissible
from ruleproof.invariants.options import MAKERS, accepts, betters, class_of, is_customer
from ruleproof.invariants.options_books import entry_of
from ruleproof.invariants.strategies.market import market_is_possible
from ruleproof.invariants.strategies.staging import events_to_market, market_is_reachable, market_looks_real
from ruleproof.model.complex_orders.live_auction import Ending
from ruleproof.model.complex_orders.orders import MARKET_PRICE, is_market_order
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.events import Enter, Event, Halt, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.strategies.market import Cpbbo, Implied, StrategyMarket

ROUND_SIZES = (10, 20, 30, 40, 50, 60, 100, 200, 300)


def _can_be_sent(rules: Rules, order: Order) -> bool:
    if order.kind is Kind.RESPONSE:
        allowed = order.capacity in MAKERS if order.sweep else rules.marked_responses
        return allowed and order.size > 0 and not order.aon and abs(order.price) < 10_000
    return (
        order.kind is Kind.ORDER
        and order.size > 0
        and not order.sweep
        and not order.short
        and (not order.aon or is_admissible(rules, order))
        and (abs(order.price) < 10_000 or is_market_order(order))
    )


def _looks_real(order: Order) -> bool:
    return order.size in ROUND_SIZES and (85 <= order.price <= 115 or abs(order.price) == MARKET_PRICE)


def _market_is_reachable(market: StrategyMarket) -> bool:
    return market_is_possible(market) and market_is_reachable(market) and market.conforming and market.closes_at is None


def _improves(order: Order, cpbbo: Cpbbo) -> bool:
    return betters(order.side, order.price, cpbbo.bid.price if order.side is Side.BUY else cpbbo.ask.price)


def _starts(order: Order, cpbbo: Cpbbo) -> bool:
    return order.kind is Kind.ORDER and is_customer(order) and _improves(order, cpbbo)


def _rests(order: Order, cpbbo: Cpbbo) -> bool:
    far = cpbbo.ask if order.side is Side.BUY else cpbbo.bid
    return order.kind is Kind.ORDER and not accepts(order, far.price)


def ending_is_reachable(rules: Rules, ending: Ending) -> bool:
    """The legs stand still through the timer, and what rests before it has nothing to trade with."""
    order, market, cpbbo = ending.order, ending.market, ending.market.cpbbo
    earlier = [entry for entry in ending.book if entry.arrival < order.arrival]
    return (
        cpbbo is not None
        and _market_is_reachable(market)
        and market.open
        and not market.halted
        and _starts(order, cpbbo)
        and _can_be_sent(rules, order)
        and all(_can_be_sent(rules, entry) and entry.arrival != order.arrival for entry in ending.book)
        and all(_improves(entry, cpbbo) for entry in ending.book if entry.sweep and rules.sweeps_must_improve)
        and all(_rests(entry, cpbbo) for entry in earlier)
        and not any(one.side is not other.side and accepts(one, other.price) for one, other in combinations(earlier, 2))
    )


def ending_looks_real(ending: Ending) -> bool:
    return market_looks_real(ending.market) and all(_looks_real(order) for order in [ending.order, *ending.book])


def _entry(order: Order, name: str, *, dna: bool = False) -> Enter:
    price = None if is_market_order(order) else order.price
    return entry_of(order, id=name, price=price, sweep=order.sweep, dna=dna)


def events_to_ending(rules: Rules, ending: Ending) -> list[Event]:
    """Orders that are to rest beforehand are marked Do Not Auction, so that they start no COLA of their own."""
    start = ending.order.arrival
    entries = [
        (order.arrival, _entry(order, f"{'sweep' if order.sweep else order.kind.value}{n}", dna=order.arrival < start))
        for n, order in enumerate(ending.book, 1)
    ]
    entries.append((start, _entry(ending.order, "auctioned")))
    events = events_to_market(replace(ending.market, halted=False))
    events += [entry for _, entry in sorted(entries, key=lambda each: each[0])]
    return [*events, Halt()] if ending.market.halted else events


def tier_is_reachable(rules: Rules, auctioned: Order, book: list[Order], quantity: int, sizes: list[int]) -> bool:
    """The book is the tier and no more, and all of it came during the timer."""
    return (
        quantity > 0
        and all(
            _can_be_sent(rules, order)
            and order.size == size
            and order.arrival > auctioned.arrival
            and (size <= quantity or not rules.cap_response_size)
            for order, size in zip(book, sizes, strict=True)
        )
        and all(class_of(order) in (2, 3) and class_of(order) == class_of(book[0]) for order in book)
    )


def tier_looks_real(quantity: int, sizes: list[int]) -> bool:
    return quantity in ROUND_SIZES and all(size in ROUND_SIZES for size in sizes)


def events_to_tier(
    rules: Rules, auctioned: Order, book: list[Order], quantity: int, sizes: list[int], at_cpbbo: bool
) -> list[Event]:
    """The tier offers at a dollar, to a customer who bids for just the quantity."""
    market = StrategyMarket(Cpbbo(Implied(95, 10, False), Implied(100 if at_cpbbo else 105, 10, False)))
    bid = Order("", Side.BUY, max(quantity, 1), 100, Capacity.CUSTOMER, Kind.ORDER, False, False, 0, 0)
    offers = [
        replace(order, side=Side.SELL, size=size, price=100, arrival=n if order.arrival > auctioned.arrival else -n)
        for n, (order, size) in enumerate(zip(book, sizes, strict=True), 1)
        if size > 0
    ]
    return events_to_ending(rules, Ending(bid, market, offers))


def arrival_is_reachable(rules: Rules, market: StrategyMarket, order: Order) -> bool:
    trading = market.cpbbo is not None and market.open and not market.halted
    return trading and _market_is_reachable(market) and _can_be_sent(rules, order)


def arrival_looks_real(market: StrategyMarket, order: Order) -> bool:
    return market_looks_real(market) and _looks_real(order)


def events_to_arrival(rules: Rules, market: StrategyMarket, book: list[Order], order: Order, dna: bool) -> list[Event]:
    resting = [_entry(entry, f"order{n}", dna=True) for n, entry in enumerate(book, 1) if _can_be_sent(rules, entry)]
    return [*events_to_market(market), *resting, _entry(order, "arriving", dna=dna)]


def message_is_reachable(rules: Rules, order: Order, tif: TimeInForce, now: int) -> bool:
    sendable = order.kind is Kind.ORDER and order.capacity is Capacity.CUSTOMER and _can_be_sent(rules, order)
    return sendable and tif is not TimeInForce.OPENING and now >= 0


def message_looks_real(order: Order, now: int) -> bool:
    return _looks_real(order) and now <= 1000


def events_to_message(rules: Rules, order: Order, tif: TimeInForce, now: int) -> list[Event]:
    """The order is inside the cPBBO, and so starts a COLA."""
    centre = 100 if is_market_order(order) else order.price
    market = StrategyMarket(Cpbbo(Implied(centre - 5, 10, False), Implied(centre + 5, 10, False)))
    return [*events_to_market(market), replace(_entry(order, "auctioned"), time=now, tif=tif)]
