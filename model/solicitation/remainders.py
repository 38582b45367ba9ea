"""Rule 1081(ii)(D) and (E)(5): what is left of a market or IOC order, which cannot rest, may join the allocation."""

from dataclasses import replace

from ruleproof.model.events import Enter, TimeInForce
from ruleproof.model.orders import Kind, Order, Side, cost, is_displayed
from ruleproof.model.solicitation.rules import MarketRemainder, Rules
from ruleproof.model.solicitation.state import Auction, State


def waits_for_the_allocation(rules: Rules, state: State, entry: Enter) -> bool:
    """(D): a market order against the Agency Order does. (E)(5): so does an IOC order that is all-or-none."""
    if state.auction is None or entry.side is state.auction.side:
        return False
    return entry.tif is not TimeInForce.IOC or entry.aon or rules.every_ioc_order_waits


def waiting(rest: Order) -> Order:
    """It is not displayed and goes with the auction, so it is held as a Response, if it is not all-or-none."""
    return replace(rest, kind=rest.kind if rest.aon else Kind.RESPONSE, expires=True)


def national_best(state: State, side: Side) -> int | None:
    away = state.away.bid if side is Side.BUY else state.away.ask
    own = min((cost(side, o.price) for o in state.book if o.side is side and is_displayed(o)), default=None)
    if own is None or (away is not None and cost(side, away) < own):
        return away
    return cost(side, own)


def market_limit(rules: Rules, auction: Auction, best: int | None) -> int:
    """The `best` price on the Agency Order's side, as the market order found it, and a cent better than the stop."""
    side = auction.side
    least = cost(side, auction.stop_price) + 1
    if best is None or rules.market_remainder is MarketRemainder.ONE_CENT:
        return cost(side, least)
    return cost(side, max(least, cost(side, best)))
