"""How gaps in Releases 34-72351 and 34-76742 are filled, for the order types, the opening and the CBOOK."""

from ruleproof.invariants.solicitation.readings import READINGS as SIMPLE_READINGS

READINGS = {
    "complex-tiers": (
        "Market orders go before any limit. At one limit public customers go in time "
        "order, then Phlx market makers pro rata, then everyone else pro rata, professionals among them. "
        "The specialist has no entitlement in the opening or on the CBOOK."
    ),
    "rounding": SIMPLE_READINGS["rounding"],
    "order-types": (
        "Anyone may send day, good-till-cancelled, IOC and DNA orders, at a limit or at the market. A sweep or "
        "response names a price and is not all-or-none. Floor Brokers are not modelled, nor their limits on IOC."
    ),
    "professional-all-or-none": (
        "All-or-none is for those who are not broker-dealers, and by Rule 1000(b)(14) a professional is not one. "
        "A professional's all-or-none order cannot share pro rata, so it ranks last at its price."
    ),
    "market-orders": (
        "A market order is a limit order that crosses any cPBBO. What is left of it rests on the CBOOK unless "
        "it is IOC, and trades there at the furthest price that spread priority allows."
    ),
    "do-not-auction": (
        "A DNA order starts no COLA, and is cancelled if it arrives during one, as it is during a COOP. "
        "Otherwise it is an ordinary order."
    ),
    "no-cpbbo": (
        "While a leg lacks a bid or an offer nothing trades, and an open strategy rejects new orders. "
        "Orders may still wait for an opening or join a running auction."
    ),
    "unmarked-responses": "Where `marked_responses` is off, a response that is not a sweep is an ordinary order.",
    "sweeps": (
        "In a COLA as in a COOP, a sweep cancels the same member's earlier sweep on its side at its price. "
        "A cancel stands for a sweep of size zero."
    ),
    "complex-replace": (
        "A replacement loses its time priority. An order cannot be cancelled while it is auctioned, but can be "
        "replaced: the auction then runs on with no COLA-eligible order, and the replacement is crossed with the rest."
    ),
    "opening-triggers": (
        "A scenario starts with its strategy open, unless it shuts or halts a leg. A strategy for which no order "
        "came by the end of the delay, and which no halt had stopped, opens without a COOP."
    ),
    "single-order-opening": (
        "The releases do not quote the opening's text before 2015, which they describe as an auction of one "
        "COLA-eligible order. It is read as a COLA for the earliest such order, on the COOP Timer."
    ),
    "timers": (
        "The Exchange sets the delay and both timers, so each is a setting. An event stamped with the very "
        "millisecond at which a timer runs out comes after it."
    ),
    "halts": (
        "A halt in any leg, or the close, ends a COOP or COLA without a trade. Its sweeps, responses and IOC "
        "orders are cancelled, and an auctioned order joins the CBOOK."
    ),
    "notification": (
        "The imbalance is the non-contingent size that would be left and accepts the opening price. If nothing "
        "would trade, the notification has no price, and the imbalance is all that is bid less all that is offered. "
        "With no imbalance it has no side. An empty book is sent as a buy, with a price and size of zero."
    ),
    "opening-all-or-none": (
        "One pass weighs all-or-none orders in priority order: offers, then bids, then offers again. Each counts if "
        "the other side can fill it after all that counts ahead of it. After a timer, a bounded search then looks "
        "for a choice of them that trades more. If it finds one, those orders are filled first, even past a better "
        "limit. Under `single_pass`, past the bound and on the CBOOK, the one pass stands."
    ),
    "opening-priority": (
        "Of the interest that accepts the price of a cross, better limits go first, and class decides only at one "
        "limit. Under `opening_class_before_limit`, public customers go first, by limit and then time, and then all "
        "market makers share pro rata, and then all others."
    ),
    "opening-one-price": (
        "The opening crosses once. Orders that can still meet afterwards, or once the legs have moved, trade as on "
        "the CBOOK, and the opening's sweeps and IOC orders may take part before they expire."
    ),
    "midpoint": (
        "The three cases of (d)(ii)(C)(2) are read as one: the middle of the prices that suit all who trade and pass "
        "no non-contingent interest. A limit beyond the cPBBO counts as the nearest price that spread priority allows."
    ),
    "complex-legging": (
        "Orders leg in priority order, one price of the cPBBO at a time, and cross each other again before the next. "
        "An auction's sweeps and responses may leg. A CBOOK Sweep may not."
    ),
    "cbook": (
        "An arriving order that starts no COLA trades at resting orders' limits, or the nearest price that spread "
        "priority allows. Resting orders that become able to trade with each other are crossed as in the opening. "
        "A resting order never starts a COLA. The short sale test for stock legs is not applied."
    ),
    "final-seconds": (
        "No COLA starts within `closing_ms` of the close. Where `trades_in_final_seconds` is off, nothing on the "
        "CBOOK trades in that time either."
    ),
}
