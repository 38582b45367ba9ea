"""From a solver's picture of a strategy's market to legs and leg books that give it."""

from collections.abc import Sequence
from dataclasses import replace

from ruleproof.invariants import options_books
from ruleproof.model.complex_orders.orders import limit_of
from ruleproof.model.events import Away, Enter, Event, Halt, Leg, Market
from ruleproof.model.orders import Capacity, Kind, Order, Side, opposite
from ruleproof.model.strategies.legs import Best, LegMarket
from ruleproof.model.strategies.market import Cpbbo, Implied, StrategyMarket

STOCK = "XYZ"
NO_PRICE = Best(0, 0, False)


def series_names(legs: list[LegMarket]) -> list[str]:
    return [STOCK if leg.stock else chr(ord("A") + n) for n, leg in enumerate(legs)]


def events_to_legs(legs: list[LegMarket], time: int = 0) -> list[Event]:
    """The `leg` events, and then one order or quote for each best price."""
    named = list(zip(series_names(legs), legs, strict=True))
    events: list[Event] = [
        Leg(time=time, series=series, side=leg.side, ratio=leg.ratio, stock=leg.stock) for series, leg in named
    ]
    for series, leg in named:
        if leg.stock:
            events.append(Away(time=time, series=series, bid=leg.bid.price or None, ask=leg.ask.price or None))
            continue
        events += [Market(time=time, series=series, increment=leg.tick)] * (leg.tick > 1)
        events += [
            Enter(
                time=time,
                series=series,
                kind=Kind.ORDER if best.customer else Kind.QUOTE,
                id=f"{series}-{name}",
                side=side,
                size=best.size,
                price=best.price,
                capacity=Capacity.CUSTOMER if best.customer else Capacity.MARKET_MAKER,
            )
            for name, side, best in (("bid", Side.BUY, leg.bid), ("ask", Side.SELL, leg.ask))
            if best.price > 0
        ]
    return events


def legs_of(market: StrategyMarket) -> list[LegMarket]:
    """Two legs, one bought and one sold. The second is a cent wide, and the first makes up the rest."""
    seller, cpbbo, ratio = market.stock_seller, market.cpbbo, max(1, market.least_ratio)
    second_side = Side.SELL if seller is None else opposite(seller)
    first_side, stock = opposite(second_side), seller is not None
    # A ratio of 2 leaves the first leg less than one unit of the strategy, where the cPBBO is to have no size.
    thin = not stock and cpbbo is not None and 0 in (cpbbo.bid.size, cpbbo.ask.size)
    if stock:
        ratios = (ratio, 1) if market.conforming else (max(ratio, 9), 1)
    else:
        ratios = (ratio, ratio * (4 if not market.conforming else 2 if thin else 1))
    if cpbbo is None:
        return [
            LegMarket(first_side, ratios[0], False, NO_PRICE, NO_PRICE),
            LegMarket(second_side, ratios[1], stock, NO_PRICE, NO_PRICE),
        ]
    low, high = (cpbbo.bid, cpbbo.ask) if first_side is Side.BUY else (_negated(cpbbo.ask), _negated(cpbbo.bid))
    second_bid = max(5000 if stock else 100, 100 * (-low.price // 100 + 2))

    def first(part: Implied, second_price: int) -> Best:
        price = (part.price + ratios[1] * second_price) // ratios[0]
        return Best(price, (10 if stock else max(part.size, 1)) * ratios[0], part.customer)

    def second(part: Implied, price: int) -> Best:
        return Best(price, 0 if stock else max(part.size * ratios[1], 1), False)

    return [
        LegMarket(first_side, ratios[0], False, first(low, second_bid + 1), first(high, second_bid)),
        LegMarket(second_side, ratios[1], stock, second(high, second_bid), second(low, second_bid + 1)),
    ]


def _negated(part: Implied) -> Implied:
    return Implied(-part.price, part.size, part.customer, part.clearance)


def events_to_market(market: StrategyMarket, time: int = 0) -> list[Event]:
    """Events that give just this market if it is reachable, and otherwise one like it."""
    events = events_to_legs(legs_of(market), time)
    if market.price_test:
        events.append(Market(time=time, series=STOCK, price_test=True))
    if not market.open or market.closes_at is not None or market.mini:
        opened = None if market.open else False
        events.append(Market(time=time, open=opened, closes_at=market.closes_at, mini=market.mini or None))
    return [*events, Halt(time=time)] if market.halted else events


def _cpbbo_is_reachable(market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    width = cpbbo.ask.price - cpbbo.bid.price
    if market.stock_seller is None:
        return width >= (3 if cpbbo.bid.size == 0 or cpbbo.ask.size == 0 else 2)
    if width < (3 if cpbbo.bid.customer and cpbbo.ask.customer else 2):
        return False
    if market.stock_seller is Side.SELL:
        return market.short_limit == cpbbo.bid.price + (2 if cpbbo.bid.customer else 1)
    return market.short_limit == cpbbo.ask.price - (2 if cpbbo.ask.customer else 1)


def market_is_reachable(market: StrategyMarket) -> bool:
    """Whether `events_to_market` gives just this market, provided that it is possible."""
    cpbbo = market.cpbbo
    if market.closes_at is not None and market.closes_at < 0:
        return False
    if cpbbo is None:
        return market.conforming or market.stock_seller is None if market.least_ratio == 1 else False
    if cpbbo.bid.clearance != 1 or cpbbo.ask.clearance != 1:
        return False
    if not market.conforming:
        return market.least_ratio == 1 and market.stock_seller is None and cpbbo.ask.price - cpbbo.bid.price >= 7
    return market.least_ratio == 1 and _cpbbo_is_reachable(market, cpbbo)


def market_looks_real(market: StrategyMarket) -> bool:
    cpbbo = market.cpbbo
    return cpbbo is None or (
        cpbbo.bid.price >= 90
        and cpbbo.ask.price <= 110
        and cpbbo.bid.size in (0, 10, 50, 100, 200, 500, 1000)
        and cpbbo.ask.size in (0, 10, 50, 100, 200, 500, 1000)
    )


def restated(book: Sequence[Order], is_careful: bool) -> list[Enter]:
    """A Complex Order that is held at the limit of a market order is entered as one."""
    entries = options_books.restated(book, is_careful)
    return [replace(each, price=None) if each.price == limit_of(each.side, None) else each for each in entries]
