"""COLAs in which the claims have something to say, or fail. A solver is slow to find them among pro rata shares."""

from dataclasses import replace

from ruleproof.model.complex_orders.live_auction import Ending
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.strategies.market import Cpbbo, Implied, StrategyMarket

MARKET = StrategyMarket(Cpbbo(Implied(95, 10, False), Implied(105, 10, False)))
BID = Order("auctioned", Side.BUY, 100, 105, Capacity.CUSTOMER, Kind.ORDER, False, False, 0, 0)


def _offer(arrival: int, capacity: Capacity, size: int, price: int) -> Order:
    return Order(f"offer{arrival}", Side.SELL, size, price, capacity, Kind.ORDER, False, False, arrival, 0)


def _makers(price: int) -> list[Order]:
    """The specialist's sweep and three market makers' orders, each for the whole of the bid."""
    sweep = replace(_offer(1, Capacity.SPECIALIST, 100, price), kind=Kind.RESPONSE, expires=True, sweep=True)
    return [sweep, *(_offer(arrival, Capacity.MARKET_MAKER, 100, price) for arrival in (2, 3, 4))]


_CUSTOMERS = [
    replace(_offer(1, Capacity.CUSTOMER, 20, 97), aon=True),
    replace(_offer(2, Capacity.CUSTOMER, 200, 98), aon=True),
    _offer(3, Capacity.FIRM, 20, 100),
]

ENDINGS = tuple(
    {"ending": ending}
    for ending in (
        Ending(BID, MARKET, _makers(105)),
        Ending(BID, MARKET, _CUSTOMERS),
        Ending(replace(BID, size=50), MARKET, _makers(100)),
        Ending(replace(BID, aon=True), MARKET, _makers(100)),
        Ending(BID, MARKET, [_offer(1, Capacity.FIRM, 100, 90), _offer(2, Capacity.CUSTOMER, 100, 96)]),
        Ending(BID, replace(MARKET, halted=True), []),
    )
)
TIERS = tuple(
    {"auctioned": BID, "book": _makers(100)[: len(sizes)], "quantity": 100, "sizes": sizes, "at_cpbbo": False}
    for sizes in ([100, 100, 100, 100], [100, 50], [100, 100])
)
