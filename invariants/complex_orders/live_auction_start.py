"""Which orders start a COLA, and what its message gives away."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.live_auction_decisions import ELIGIBILITY, MESSAGE
from ruleproof.invariants.options import betters
from ruleproof.model.complex_orders.live_auction import message
from ruleproof.model.complex_orders.orders import MARKET_PRICE
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.events import TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.reports import Broadcast
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(ELIGIBILITY)
message_claim = Claims(MESSAGE)


def starts(result: bool) -> bool:
    return result


def is_eligible_sender(rules: Rules, order: Order) -> bool:
    seeks_liquidity = order.capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL, Capacity.BROKER_DEALER)
    return seeks_liquidity or (order.capacity is Capacity.FIRM and rules.firms_start_auctions)


@claim("cola-never-started-by-liquidity-providers", "1080.07(e)(i)(B)(1)", when=starts)
def never_started_by_liquidity_providers(rules: Rules, order: Order) -> bool:
    """No market maker of any exchange starts a COLA, nor does a Firm unless the rulebook lets it."""
    return is_eligible_sender(rules, order)


@claim("cola-starts-just-when-eligible", "1080.07(e)(i)", bites=starts, readings=("cola-eligibility",))
def starts_just_when_eligible(rules: Rules, market: StrategyMarket, order: Order, dna: bool, result: bool) -> bool:
    """An eligible sender's order is COLA-eligible just when every leg is trading, it improves its side of the
    cPBBO, and it is neither a response nor marked Do Not Auction. What rests on the CBOOK makes no difference."""
    cpbbo = market.cpbbo
    improves = cpbbo is not None and betters(
        order.side, order.price, cpbbo.bid.price if order.side is Side.BUY else cpbbo.ask.price
    )
    trading = market.open and not market.halted
    return result == (
        is_eligible_sender(rules, order) and trading and improves and order.kind is Kind.ORDER and not dna
    )


@message_claim("cola-message-states-the-order", "1080.07(e)(ii)")
def message_states_the_order(rules: Rules, order: Order, now: int, result: Broadcast) -> bool:
    """The COLA message gives the order's size, side and limit, if it has one. It never gives the time in force,
    and says whether the order is all-or-none only if the rulebook wants that."""
    return (
        (result.name, result.rule, result.time) == ("COLA", "1080.07(e)(ii)", now)
        and result.size == order.size
        and result.side is order.side
        and result.price == (order.price if -MARKET_PRICE < order.price < MARKET_PRICE else None)
        and result.tif is None
        and result.aon == (order.aon if rules.contingencies_in_message else None)
    )


@message_claim(
    "cola-message-hides-contingencies", "1080.07(e)(ii)", applies=lambda rules: not rules.contingencies_in_message
)
def message_hides_contingencies(rules: Rules, order: Order, now: int, result: Broadcast) -> bool:
    """The COLA message is the same as for a day order that is not all-or-none and replaces no other."""
    return result == message(rules, replace(order, aon=False, filled=0), TimeInForce.DAY, now)
