"""The engine's own test of sufficient size, for a stepping stone that ties it to the claims' words."""

from ruleproof.model.complex_solicitation import conclusion
from ruleproof.model.orders import Side
from ruleproof.model.solicitation.conclusion import Ending, mirrored_ending
from ruleproof.model.strategies.market import StrategyMarket


def engine_finds_enough_with_all_or_none(ending: Ending, market: StrategyMarket) -> bool:
    if ending.side is Side.SELL:
        ending, market = mirrored_ending(ending), conclusion.mirrored_market(market)
    return market.cpbbo is not None and conclusion.suffices_with_all_or_none(ending, market, market.cpbbo)
