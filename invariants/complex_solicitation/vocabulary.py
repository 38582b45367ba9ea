"""Words for the end of a Complex Solicitation Auction: those for a single series, and the legs."""

from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.complex_solicitation.subject import FATE
from ruleproof.invariants.complex_solicitation.words import beside
from ruleproof.invariants.options import betters
from ruleproof.invariants.solicitation import vocabulary as simple
from ruleproof.invariants.solicitation.sending import all_as_held
from ruleproof.invariants.solicitation.subject import is_decided, no_receipt
from ruleproof.invariants.vocabulary import options
from ruleproof.invariants.vocabulary.words import Flag, Paragraphs, PriceOrNone, Size, Vocabulary
from ruleproof.model.complex_solicitation.conclusion import IMPROVEMENT, ComplexAllocation
from ruleproof.model.complex_solicitation.limits import NO_MARKET, SHORT_SALE, SPREAD_PRIORITY
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.strategies.market import StrategyMarket

COMPLEX_SOLICITATION = Vocabulary(
    "complex-solicitation",
    "the end of a Complex Solicitation Auction. "
    "A pair that crosses at once has no auction, and one that is rejected counts only if the word `rejected` is used",
    FATE,
    (
        "1081(ii)(C)",
        IMPROVEMENT,
        "1081(ii)(E)(4)",
        "1081(ii)(E)(5)",
        "1081(ii)(F)",
        "1081(ii)(H)",
        SHORT_SALE,
        NO_MARKET,
        SPREAD_PRIORITY,
        "1081(i)(C)",
        *simple.ON_RECEIPT,
    ),
    is_decided,
    aside=simple.REJECTION,
    step=ALLOCATION,
    alone={"receipt": no_receipt, "sent": all_as_held},
    fields=options.FIELDS,
)
word = COMPLEX_SOLICITATION.word
COMPLEX_SOLICITATION.borrow(
    *(each.function for each in simple.SOLICITATION.words.values() if each.name not in ("away_bid", "away_offer"))
)


def prices_paid(result: ComplexAllocation) -> list[int]:
    return [fill.price for fill in [result.solicited, result.legs, *result.fills] if fill.size > 0]


@word
def ended_early(ending: Ending, market: StrategyMarket, rejected: bool) -> Flag:
    """The auction ends before its timer: on a halt, or because the cPBBO or a Complex Order crosses the stop price."""
    legs_cross = market.cpbbo is not None and betters(ending.side, beside(market, ending.side).price, ending.stop_price)
    return not rejected and (ending.halted or legs_cross or simple.is_overtaken(ending))


@word
def paragraphs(result: ComplexAllocation) -> Paragraphs:
    """The paragraph that decides the outcome, and those that the trades cite."""
    return [result.rule, *[fill.rule for fill in [result.solicited, result.legs, *result.fills] if fill.size > 0]]


@word
def highest_trade_price(result: ComplexAllocation) -> PriceOrNone:
    """The highest net price at which the Agency Order trades, with the legs or otherwise."""
    return max(prices_paid(result), default=None)


@word
def lowest_trade_price(result: ComplexAllocation) -> PriceOrNone:
    """The lowest net price at which the Agency Order trades, with the legs or otherwise."""
    return min(prices_paid(result), default=None)


@word
def legs_traded(result: ComplexAllocation) -> Size:
    """What the Agency Order trades with the legs' own books."""
    return result.legs.size


@word
def cpbbo_bid(market: StrategyMarket) -> PriceOrNone:
    """The net bid that the legs' best prices make. There is none unless every leg has a bid and an offer."""
    return None if market.cpbbo is None else market.cpbbo.bid.price


@word
def cpbbo_offer(market: StrategyMarket) -> PriceOrNone:
    """The net offer that they make."""
    return None if market.cpbbo is None else market.cpbbo.ask.price


@word
def customer_in_cpbbo_bid(market: StrategyMarket) -> Flag:
    """A public customer's order in a leg is part of the cPBBO bid."""
    return market.cpbbo is not None and market.cpbbo.bid.customer


@word
def customer_in_cpbbo_offer(market: StrategyMarket) -> Flag:
    """A public customer's order in a leg is part of the cPBBO offer."""
    return market.cpbbo is not None and market.cpbbo.ask.customer


@word
def has_stock_leg(market: StrategyMarket) -> Flag:
    """One leg is the underlying stock."""
    return market.stock_seller is not None


@word
def price_test(market: StrategyMarket) -> Flag:
    """The short sale price test of Regulation SHO is in force for that stock."""
    return market.price_test


@word
def pair_sells_short(market: StrategyMarket, short: bool) -> Flag:
    """The order of the pair that sells the stock is marked short."""
    return short and market.stock_seller is not None
