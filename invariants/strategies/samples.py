"""Calls for leg prices with customers in the legs and no proposal, which scenarios seldom make."""

from ruleproof.model.orders import Side
from ruleproof.model.strategies.legs import Best, LegMarket


def _legs(ratios: tuple[int, int], width: int, bids: bool, offers: bool, stock: bool) -> list[LegMarket]:
    options = [LegMarket(Side.BUY, each, False, Best(100, 10, bids), Best(100 + width, 10, offers)) for each in ratios]
    return [LegMarket(Side.BUY, 1, True, Best(1000, 0, False), Best(1001, 0, False))] * stock + options


_STRATEGIES = (
    _legs((3, 2), 1, bids=True, offers=True, stock=False),
    _legs((2, 3), 2, bids=True, offers=True, stock=True),
    _legs((3, 2), 1, bids=True, offers=False, stock=False),
    _legs((2, 3), 1, bids=False, offers=True, stock=True),
)

LEG_PRICES = tuple(
    {"legs": legs, "net": net, "proposal": []}
    for legs in _STRATEGIES
    for net in range(sum(leg.ratio * leg.bid.price for leg in legs), sum(leg.ratio * leg.ask.price for leg in legs) + 1)
)
