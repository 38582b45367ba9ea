"""Each reason that is given for a rejection, and when it is true."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import MAKERS, accepts, betters, is_customer, is_firm
from ruleproof.invariants.solicitation.decisions import SESSION, is_free
from ruleproof.invariants.solicitation.eligibility import all_or_none_could_trade, outside_nbbo, rejected
from ruleproof.invariants.solicitation.reporting import is_shut
from ruleproof.invariants.solicitation.runs import as_new
from ruleproof.model.events import Cancel, Enter, OrderType, Replace, Solicit, TimeInForce
from ruleproof.model.orders import Capacity, Kind
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step

claim = Claims(SESSION)
Reasons = list[tuple[str, bool]]


def against_any_pair(rules: Rules, state: State, pair: Solicit) -> Reasons:
    conditions, limit, stop = state.conditions, pair.price, pair.contra_price
    is_late = conditions.closes_at is not None and conditions.closes_at - state.now <= rules.closing_ms
    are_limit_orders = pair.order_type is pair.contra_order_type is OrderType.LIMIT
    are_apart = limit is not None and stop is not None and betters(pair.side, stop, limit)
    is_for_the_opening = TimeInForce.OPENING in (pair.tif, pair.contra_tif)
    return [
        ("the two orders differ in size", pair.size != pair.contra_size),
        ("both orders must be all-or-none", not (pair.aon and pair.contra_aon)),
        ("stop and stop limit orders are not accepted", not are_limit_orders),
        ("the time in force must be day, good till cancelled or immediate or cancel", is_for_the_opening),
        ("both orders must be limit orders", limit is None or stop is None),
        ("the two limit prices neither match nor cross", are_apart),
        ("the series is not open for trading", conditions.halted or not conditions.open),
        ("it is too near the end of the trading session", is_late),
        ("another auction is in progress", conditions.other_auction or state.auction is not None),
        ("a market maker assigned in the series may not be solicited", pair.contra_capacity in MAKERS),
        ("the customer has not had the written notification", not pair.notice),
        ("an all-or-none order on the book could trade at this price", all_or_none_could_trade(state, pair)),
    ]


def against_a_simple_pair(rules: Rules, state: State, pair: Solicit) -> Reasons:
    least, stop = rules.minimum_mini_size if state.conditions.mini else rules.minimum_size, pair.contra_price
    at_a_customer = stop is not None and any(is_customer(o) and is_firm(o) and accepts(o, stop) for o in state.book)
    is_off_increment = stop is not None and stop % state.conditions.increment > 0
    return [
        ("the Agency Order is below the minimum size", pair.size < least),
        ("the stop price is outside the NBBO", stop is not None and outside_nbbo(state, stop)),
        ("the stop price does not better a public customer's order", at_a_customer),
        ("the price is not in the series' minimum quoting increment", is_off_increment),
    ]


def against_any_entry(state: State, entry: Enter) -> Reasons:
    auction, responds = state.auction, entry.kind is Kind.RESPONSE
    is_too_large = responds and auction is not None and entry.size > auction.size
    is_no_customer = entry.capacity not in (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
    could_trade = any(
        entry.price is None or accepts(order, entry.price)
        for order in state.book
        if order.side is not entry.side and order.kind is not Kind.RESPONSE
    )
    return [
        ("no auction is running", responds and auction is None),
        ("a Response may not be all-or-none", responds and entry.aon),
        ("a Response may not be larger than the Agency Order", is_too_large),
        ("a Response must name a price", responds and entry.price is None),
        ("only customers and professionals may send all-or-none orders", entry.aon and is_no_customer),
        ("an opening-only order has no opening to trade in", entry.tif is TimeInForce.OPENING),
        ("the order would trade while the series is not open for trading", is_shut(state) and could_trade),
    ]


def against_a_simple_entry(state: State, entry: Enter) -> Reasons:
    is_outside = entry.kind is Kind.RESPONSE and entry.price is not None and outside_nbbo(state, entry.price)
    is_improper = entry.kind is Kind.QUOTE and (entry.price is None or entry.capacity not in MAKERS)
    return [
        ("the Response is priced outside the NBBO", is_outside),
        ("a quote is a market maker's, and names a price", is_improper),
    ]


def against_an_id(state: State, name: str) -> Reasons:
    auction = state.auction
    in_pair = auction is not None and name in (auction.agency_id, auction.solicited_id)
    return [
        ("the pair may not be changed or cancelled once submitted", in_pair),
        ("no open order has this id", is_free(state, name)),
    ]


def gives_one_of(reasons: Reasons, result: Step) -> bool:
    return all((report.reason, True) in reasons for report in result.rejected)


@claim("rejections-give-their-true-reason", "1081(i)(D), (ii)(A), 1080(b)(i)", when=rejected)
def rejections_give_their_true_reason(
    rules: Rules, state: State, event: Enter | Solicit | Cancel | Replace, result: Step
) -> bool:
    """The reason that a rejection gives is true of what was sent, and of the market that it met."""
    if isinstance(event, Solicit):
        return gives_one_of(against_any_pair(rules, state, event) + against_a_simple_pair(rules, state, event), result)
    entry = event if isinstance(event, Enter) else as_new(state, event) if isinstance(event, Replace) else None
    if entry is None:
        return gives_one_of(against_an_id(state, event.id), result)
    return gives_one_of(against_any_entry(state, entry) + against_a_simple_entry(state, entry), result)
