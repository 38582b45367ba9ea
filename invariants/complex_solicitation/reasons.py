"""The reasons for a rejection that only a strategy has, and when each is true."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.decisions import SESSION
from ruleproof.invariants.complex_solicitation.eligibility import fails_to_better, is_at_the_book, is_at_the_cpbbo
from ruleproof.invariants.complex_solicitation.words import pair_is_forbidden
from ruleproof.invariants.solicitation.eligibility import rejected
from ruleproof.invariants.solicitation.reasons import (
    Reasons,
    against_an_id,
    against_any_entry,
    against_any_pair,
    gives_one_of,
)
from ruleproof.invariants.solicitation.runs import as_new
from ruleproof.model.events import Cancel, Enter, Replace, Solicit
from ruleproof.model.orders import Kind, Side
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step
from ruleproof.model.strategies.market import StrategyMarket, Unpriced

claim = Claims(SESSION)


def against_the_strategy(market: StrategyMarket) -> Reasons:
    """`missing-cpbbo-explained-truly` shows that the market is right about why it has no cPBBO."""
    why = market.unpriced if market.cpbbo is None else None
    hemmed_in = "customers bid and offer the option a cent apart, so the strategy has no price to trade at"
    return [
        ("the legs are not in a conforming ratio, or mix mini and standard options", not market.conforming),
        ("a leg lacks a bid or an offer, so the strategy has no cPBBO", why is Unpriced.UNQUOTED),
        ("a leg's market is locked or crossed, so the strategy has no cPBBO", why is Unpriced.LOCKED),
        (hemmed_in, why is Unpriced.HEMMED_IN),
    ]


def against_a_complex_pair(rules: Rules, state: State, market: StrategyMarket, pair: Solicit) -> Reasons:
    stop, least = pair.contra_price, rules.minimum_mini_size if market.mini else rules.minimum_size
    at_the_cpbbo = stop is not None and (
        is_at_the_cpbbo(market, Side.BUY, stop) or is_at_the_cpbbo(market, Side.SELL, stop)
    )
    at_the_book = stop is not None and (is_at_the_book(state, Side.BUY, stop) or is_at_the_book(state, Side.SELL, stop))
    is_forbidden = stop is not None and pair_is_forbidden(market, pair.short, stop)
    at_its_own_side = fails_to_better(state, market, pair.side, pair)
    return [
        ("an option leg is below the minimum size", pair.size * market.least_ratio < least),
        ("the stop price does not better the cPBBO", at_the_cpbbo),
        ("the stop price does not better the Complex Order book", at_the_book),
        ("the stock cannot be sold short above its national best bid", is_forbidden),
        ("the price does not better both sides of the cPBBO and of the Complex Order book", at_its_own_side),
    ]


def against_a_complex_entry(market: StrategyMarket, entry: Enter) -> Reasons:
    cpbbo, price = market.cpbbo, entry.price
    is_outside = cpbbo is not None and price is not None and (price < cpbbo.bid.price or price > cpbbo.ask.price)
    return [
        ("the Response is priced outside the cPBBO", entry.kind is Kind.RESPONSE and is_outside),
        ("a quote is for one series, and not for a strategy", entry.kind is Kind.QUOTE),
    ]


@claim("rejections-give-their-true-reason", "1081(i)(D), (ii)(A), 1080.07(a)", when=rejected, readings=("no-cpbbo",))
def rejections_give_their_true_reason(
    rules: Rules, state: State, market: StrategyMarket, event: Enter | Solicit | Cancel | Replace, result: Step
) -> bool:
    """The reason that a rejection gives is true of what was sent, of the strategy, and of the market that it met."""
    general = against_the_strategy(market)
    if isinstance(event, Solicit):
        own = against_any_pair(rules, state, event) + against_a_complex_pair(rules, state, market, event)
        return gives_one_of(general + own, result)
    entry = event if isinstance(event, Enter) else as_new(state, event) if isinstance(event, Replace) else None
    if entry is None:
        return gives_one_of(against_an_id(state, event.id), result)
    return gives_one_of(general + against_any_entry(state, entry) + against_a_complex_entry(market, entry), result)
