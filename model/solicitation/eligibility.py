"""Rule 1081(i) and (v): which pairs the mechanism accepts. Each function gives its objection, or None."""

from ruleproof.model.book import customer_stands_at, reaches, within_nbbo
from ruleproof.model.contracts import ensure
from ruleproof.model.events import OrderType, Solicit, TimeInForce
from ruleproof.model.orders import Capacity, Side, cost, is_market_maker
from ruleproof.model.reports import Refusal
from ruleproof.model.solicitation.eligibility_promises import accepted_pair_is_priced
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State

ACCEPTED_TIMES_IN_FORCE = (TimeInForce.DAY, TimeInForce.GTC, TimeInForce.IOC)


def minimum_size(rules: Rules, mini: bool) -> int:
    return rules.minimum_mini_size if mini else rules.minimum_size


def terms_objection(rules: Rules, mini: bool, pair: Solicit) -> Refusal | None:
    """(i)(A): a large Agency Order, properly paired."""
    if pair.size < minimum_size(rules, mini):
        return Refusal("1081(i)(A)", "the Agency Order is below the minimum size")
    return pairing_objection(pair)


def pairing_objection(pair: Solicit) -> Refusal | None:
    """(i)(A): two all-or-none limit orders of one size, whose limits meet."""
    rule = "1081(i)(A)"
    if pair.contra_size != pair.size:
        return Refusal(rule, "the two orders differ in size")
    if not pair.aon or not pair.contra_aon:
        return Refusal(rule, "both orders must be all-or-none")
    if pair.order_type is not OrderType.LIMIT or pair.contra_order_type is not OrderType.LIMIT:
        return Refusal(rule, "stop and stop limit orders are not accepted")
    if pair.tif not in ACCEPTED_TIMES_IN_FORCE or pair.contra_tif not in ACCEPTED_TIMES_IN_FORCE:
        return Refusal(rule, "the time in force must be day, good till cancelled or immediate or cancel")
    if pair.price is None or pair.contra_price is None:
        return Refusal(rule, "both orders must be limit orders")
    if cost(pair.side, pair.price) > cost(pair.side, pair.contra_price):
        return Refusal(rule, "the two limit prices neither match nor cross")
    return None


def timing_objection(rules: Rules, state: State) -> Refusal | None:
    """(i)(E), (F): after the opening, before the day's last moments, and one auction at a time."""
    conditions = state.conditions
    if not conditions.open or conditions.halted:
        return Refusal("1081(i)(E)", "the series is not open for trading")
    if conditions.closes_at is not None and state.now >= conditions.closes_at - rules.closing_ms:
        return Refusal("1081(i)(F)", "it is too near the end of the trading session")
    if state.auction is not None or conditions.other_auction:
        return Refusal("1081(i)", "another auction is in progress")
    return None


def parties_objection(pair: Solicit) -> Refusal | None:
    """(i)(G), (H): no assigned market maker is solicited, and the member's customer has been told."""
    if is_market_maker(pair.contra_capacity):
        return Refusal("1081(i)(G)", "a market maker assigned in the series may not be solicited")
    if not pair.notice:
        return Refusal("1081(i)(H)", "the customer has not had the written notification")
    return None


def stop_price_objection(state: State, stop_price: int) -> Refusal | None:
    """(i)(B): at or inside the NBBO, and a cent clear of public customers. Contingent orders do not count."""
    book = state.book
    if not within_nbbo(book, state.away, stop_price):
        return Refusal("1081(i)(B)", "the stop price is outside the NBBO")
    if customer_stands_at(book, Side.BUY, stop_price) or customer_stands_at(book, Side.SELL, stop_price):
        return Refusal("1081(i)(B)", "the stop price does not better a public customer's order")
    return None


def is_customer_cross(pair: Solicit) -> bool:
    """(v): two public customers cross at once, with no auction."""
    return pair.capacity is Capacity.CUSTOMER and pair.contra_capacity is Capacity.CUSTOMER


def customer_cross_objection(state: State, size: int, price: int) -> Refusal | None:
    """(v): in the series' quoting increment, and clear of all-or-none orders."""
    if price % state.conditions.increment != 0:
        return Refusal("1081(v)", "the price is not in the series' minimum quoting increment")
    return all_or_none_objection(state, size, price)


def all_or_none_objection(state: State, size: int, price: int) -> Refusal | None:
    """(v): two customers do not cross where an all-or-none order could trade."""
    if any(order.aon and order.size <= size and reaches(order, price) for order in state.book):
        return Refusal("1081(v)", "an all-or-none order on the book could trade at this price")
    return None


@ensure(accepted_pair_is_priced, "an accepted pair has both its prices, and the series to itself")
def objection(rules: Rules, state: State, pair: Solicit) -> Refusal | None:
    """(i)(D): the first reason to reject the pair on receipt."""
    found = (
        terms_objection(rules, state.conditions.mini, pair) or timing_objection(rules, state) or parties_objection(pair)
    )
    if found is not None:
        return found
    assert pair.contra_price is not None
    found = stop_price_objection(state, pair.contra_price)
    if found is None and is_customer_cross(pair):
        return customer_cross_objection(state, pair.size, pair.contra_price)
    return found
