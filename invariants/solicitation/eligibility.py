"""Which pairs and Responses are accepted, and what is announced."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import MAKERS, accepts, betters, is_customer, is_firm
from ruleproof.invariants.solicitation.decisions import SESSION
from ruleproof.model.events import Enter, OrderType, Solicit, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.reports import Broadcast, Trade
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Auction, State, Step
from ruleproof.model.solicitation.transitions import step

claim = Claims(SESSION)


def accepted(result: Step) -> bool:
    return not result.rejected


def rejected(result: Step) -> bool:
    return not accepted(result)


def outside_nbbo(state: State, price: int) -> bool:
    bid, ask = state.away.bid, state.away.ask
    return (
        (bid is not None and bid > price)
        or (ask is not None and ask < price)
        or any(is_firm(order) and betters(order.side, order.price, price) for order in state.book)
    )


def two_customers(event: Solicit) -> bool:
    return (event.capacity, event.contra_capacity) == (Capacity.CUSTOMER, Capacity.CUSTOMER)


def is_properly_paired(pair: Solicit) -> bool:
    return (
        pair.size == pair.contra_size
        and pair.aon
        and pair.contra_aon
        and pair.order_type is pair.contra_order_type is OrderType.LIMIT
        and TimeInForce.OPENING not in (pair.tif, pair.contra_tif)
        and pair.price is not None
        and pair.contra_price is not None
        and not betters(pair.side, pair.contra_price, pair.price)
    )


def all_or_none_could_trade(state: State, pair: Solicit) -> bool:
    stop = pair.contra_price
    return stop is not None and any(o.aon and accepts(o, stop) and o.size <= pair.size for o in state.book)


def cross_is_blocked(state: State, pair: Solicit) -> bool:
    off_increment = pair.contra_price is not None and pair.contra_price % state.conditions.increment > 0
    return two_customers(pair) and (off_increment or all_or_none_could_trade(state, pair))


def paragraphs_broken(rules: Rules, state: State, pair: Solicit) -> list[str]:
    conditions, stop, book = state.conditions, pair.contra_price, state.book
    least = rules.minimum_mini_size if conditions.mini else rules.minimum_size
    bad_stop = stop is not None and (
        outside_nbbo(state, stop) or any(is_customer(o) and is_firm(o) and accepts(o, stop) for o in book)
    )
    tests = [
        ("1081(i)(A)", pair.size < least or not is_properly_paired(pair)),
        ("1081(i)(B)", bad_stop),
        ("1081(i)(E)", conditions.halted or not conditions.open),
        (
            "1081(i)(F)",
            conditions.closes_at is not None and conditions.closes_at - pair.time <= rules.closing_ms,
        ),
        ("1081(i)", conditions.other_auction or state.auction is not None),
        ("1081(i)(G)", pair.contra_capacity in MAKERS),
        ("1081(i)(H)", not pair.notice),
        ("1081(v)", not rules.blocked_customers_are_auctioned and cross_is_blocked(state, pair)),
    ]
    return [rule for rule, broken in tests if broken]


@claim("eligibility-is-sound", "1081(i), (v)", when=accepted, readings=("closing-period", "customer-cross"))
def eligibility_is_sound(rules: Rules, state: State, event: Solicit) -> bool:
    """A pair that is accepted meets every condition of size, terms, stop price, timing and parties."""
    return not paragraphs_broken(rules, state, event)


@claim("eligibility-is-complete", "1081(i)(D)", when=rejected, readings=("closing-period", "customer-cross"))
def eligibility_is_complete(rules: Rules, state: State, event: Solicit, result: Step) -> bool:
    """A pair is rejected only under a paragraph that it breaks. Both orders are told, and nothing changes."""
    return (
        [report.id for report in result.rejected] == [event.id, event.contra_id]
        and all(report.rule in paragraphs_broken(rules, state, event) for report in result.rejected)
        and result.state == state
        and not (result.trades or result.broadcasts)
    )


def customers_are_accepted(state: State, event: Solicit, result: Step) -> bool:
    return accepted(result) and two_customers(event) and not cross_is_blocked(state, event)


@claim("customers-cross-at-once", "1081(v)", when=customers_are_accepted, readings=("customer-cross",))
def customers_cross_at_once(state: State, event: Solicit, result: Step) -> bool:
    """Two public customers whom (v) lets cross trade in full with each other at the stop price, with no auction."""
    buyer, seller = (event.id, event.contra_id) if event.side is Side.BUY else (event.contra_id, event.id)
    return (
        event.contra_price is not None
        and result.trades == [Trade(buyer, seller, event.size, event.contra_price, "1081(v)")]
        and result.state == state
        and not result.broadcasts
    )


def others_are_accepted(state: State, event: Solicit, result: Step) -> bool:
    return accepted(result) and not customers_are_accepted(state, event, result)


@claim("auction-starts-as-submitted", "1081(ii)(A)(1), (3), (4)", when=others_are_accepted)
def auction_starts_as_submitted(rules: Rules, state: State, event: Solicit, result: Step) -> bool:
    """Any other accepted pair starts an auction on its own terms, stopped at the Solicited Order's price,
    and one Request for Response gives its size, stop price and start time."""
    limit, stop = event.price, event.contra_price
    if limit is None or stop is None:
        return False
    ends_at = event.time + rules.auction_ms
    auction = Auction(event.id, event.contra_id, event.side, event.size, limit, stop, ends_at, event.short)
    request = Broadcast("Request for Response", event.time, event.size, stop, "1081(ii)(A)(3)")
    return result.state == replace(state, auction=auction) and result.broadcasts == [request] and not result.trades


@claim("request-hides-the-side", "1081(ii)(A)(3)", when=others_are_accepted)
def request_hides_the_side(rules: Rules, state: State, event: Solicit, result: Step) -> bool:
    """The Request for Response would be the same if the Agency Order were on the other side."""
    other_side = replace(event, side=Side.SELL if event.side is Side.BUY else Side.BUY, price=event.contra_price)
    return step(rules, state, other_side).broadcasts == result.broadcasts


def is_response(event: Enter) -> bool:
    return event.kind is Kind.RESPONSE


@claim("responses-accepted-by-the-rule", "1081(ii)(A)", when=is_response, bites=accepted, readings=("conduct",))
def responses_accepted_by_the_rule(state: State, event: Enter, result: Step) -> bool:
    """A Response is accepted just when an auction is running and it is priced within the NBBO, no larger than
    the Agency Order and not all-or-none. It does not trade on arrival."""
    proper = (
        state.auction is not None
        and event.size <= state.auction.size
        and not event.aon
        and event.price is not None
        and not outside_nbbo(state, event.price)
    )
    return accepted(result) == proper and not (result.trades or result.cancelled)


def is_unrelated(event: Enter) -> bool:
    return event.kind is not Kind.RESPONSE


@claim("orders-accepted-by-the-rule", "1080(b)(i)", when=is_unrelated, bites=accepted, readings=("not-trading",))
def orders_accepted_by_the_rule(state: State, event: Enter, result: Step) -> bool:
    """An order or quote is rejected just when its sender may not send it, it is for the opening only,
    or it could trade while the series is not trading."""
    conditions = state.conditions
    shut = (
        conditions.halted
        or not conditions.open
        or (conditions.closes_at is not None and event.time >= conditions.closes_at)
    )
    could_trade = any(
        event.price is None or accepts(order, event.price)
        for order in state.book
        if order.side is not event.side and order.kind is not Kind.RESPONSE
    )
    return rejected(result) == (
        (event.kind is Kind.QUOTE and (event.capacity not in MAKERS or event.price is None))
        or (event.aon and event.capacity not in (Capacity.CUSTOMER, Capacity.PROFESSIONAL))
        or event.tif is TimeInForce.OPENING
        or (shut and could_trade)
    )
