"""What a reader might expect of Rule 1081, and the Commission did not ask about. Each claim is expected to fail."""

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.options import accepts, is_customer, is_firm
from ruleproof.invariants.solicitation.allocation import can_fill, crossed, gain, improves, traded
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.invariants.solicitation.priority import contra, not_halted
from ruleproof.invariants.solicitation.questions import cancelled
from ruleproof.model.orders import Kind, Order
from ruleproof.model.solicitation.conclusion import Allocation, Ending

claim = Claims(ALLOCATION)


def is_token_response(order: Order) -> bool:
    return order.kind is Kind.RESPONSE and order.size == 1


@claim(
    "response-leaves-agency-worse-off",
    "1081(ii)(E)(1), (E)(5)",
    when=not_halted,
    expected=Expected.FAILS,
    readings=("sufficient-size",),
)
def response_leaves_agency_worse_off(ending: Ending, result: Allocation) -> bool:
    """Short of a halt, the pair never crosses if, but for Responses of one contract, improving interest would have
    filled the Agency Order."""
    others = [improves(order, ending) and not is_token_response(order) for order in ending.book]
    return not (crossed(result) and can_fill(ending, others))


@claim(
    "customer-response-unfilled",
    "1081(ii)(E)(2)",
    when=not_halted,
    expected=Expected.FAILS,
    readings=("cross-conditions",),
)
def customer_response_unfilled(ending: Ending, result: Allocation) -> bool:
    """Short of a halt, the Solicited Order never trades while a public customer's better-priced Response gets
    nothing."""
    return not (
        crossed(result) and any(o.kind is Kind.RESPONSE and is_customer(o) and improves(o, ending) for o in ending.book)
    )


@claim(
    "early-cross-trades-through",
    "1081(ii)(B)(2), (C), (E)(2)",
    when=not_halted,
    expected=Expected.FAILS,
    readings=("early-end", "cross-conditions"),
)
def early_cross_trades_through(ending: Ending, result: Allocation) -> bool:
    """Short of a halt, the pair never crosses while Phlx's book shows the Solicited Order a better price."""
    return not (
        crossed(result) and any(o.side is ending.side and is_firm(o) and gain(ending, o.price) < 0 for o in ending.book)
    )


@claim(
    "one-contract-cancels-pair",
    "1081(ii)(E)(2)",
    when=not_halted,
    expected=Expected.FAILS,
    readings=("cross-conditions",),
)
def one_contract_cancels_pair(ending: Ending, result: Allocation) -> bool:
    """Short of a halt, the pair is never cancelled when all that Phlx holds is one contract from a non-customer."""
    token = sum(order.size for order in ending.book) == 1 and not any(is_customer(order) for order in ending.book)
    return not (cancelled(result) and token)


@claim(
    "repriced-response-passes-customer",
    "1081(ii)(E)(1), (G)",
    expected=Expected.FAILS,
    readings=("resting-bids", "tiers"),
)
def repriced_response_passes_customer(ending: Ending, result: Allocation) -> bool:
    """A non-customer's Response never trades at a price at which a public customer's non-contingent order on the
    same side gets nothing."""
    return not any(
        got == 0 and is_customer(waiting) and is_firm(waiting) and accepts(waiting, fill.price)
        for order, fill in traded(ending, result)
        if order.kind is Kind.RESPONSE and not is_customer(order)
        for waiting, got in contra(ending, result)
    )


@claim("resting-order-loses-priority", "1081(ii)(G)", expected=Expected.FAILS, readings=("resting-bids",))
def resting_order_loses_priority(ending: Ending, result: Allocation) -> bool:
    """The Agency Order never trades with a Response at the very price of a non-contingent order that rests on its own
    side."""
    return not any(
        resting.side is ending.side and resting.kind is Kind.ORDER and not resting.aon and resting.price == fill.price
        for order, fill in traded(ending, result)
        if order.kind is Kind.RESPONSE
        for resting in ending.book
    )
