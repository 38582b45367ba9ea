"""What Rule 1080.07(e) guarantees in the live auction, and how the gaps that the releases leave in it are filled."""

from ruleproof.invariants.claims import contracts_hold
from ruleproof.invariants.complex_orders import (
    live_auction_priority,
    live_auction_shares,
    live_auction_start,
    live_auction_tier,
    live_auction_trades,
)
from ruleproof.invariants.complex_orders.live_auction_decisions import ALLOCATION

INVARIANTS = (
    *live_auction_start.claim.invariants,
    *live_auction_start.message_claim.invariants,
    *live_auction_priority.claim.invariants,
    *live_auction_shares.claim.invariants,
    *live_auction_tier.claim.invariants,
    *live_auction_trades.claim.invariants,
    contracts_hold(ALLOCATION, "1080.07(e)(vi)"),
)

# Each is worded for a COLA-eligible order to buy.
READINGS = {
    "cola-eligibility": (
        "To improve the cPBBO is to bid above its bid, whatever rests on the CBOOK. Market, IOC and all-or-none "
        "orders can all start a COLA. A professional counts as a broker-dealer that is not a Firm."
    ),
    "cola-sweep-prices": (
        "The 2014 text calls a sweep a bid or offer that improves the cPBBO, so one that does not is rejected. The "
        "specialist's share of sweeps at the cPBBO then needs the legs to move. The definition of 2015 has no such "
        "words, so a sweep is accepted at any price."
    ),
    "cola-sweep-senders": (
        "The 2014 text lets any participant send a COLA Sweep, though note 3 of its release says that only market "
        "makers could. The text is followed, and every sweep counts as a market maker's, in the second tier."
    ),
    "cola-priority": (
        "Priority follows the sellers' own limits, whatever price (e)(viii)(C) then gives them. Under "
        "`cola_customers_first_at_best_price`, public customers who accept the best price go ahead of all others."
    ),
    "cola-remainder-price": (
        "What a COLA leaves is crossed at the opening's midpoint, by (e)(viii)(C)(3). Under `limit_prices_after_cola`, "
        "an incoming non-customer order's limit is the price, by (C)(2)(b), if no worse limit trades on its side."
    ),
    "cola-entirety": (
        "Under `in_its_entirety`, an order that is not filled ends the COLA with no further crossing, and sweeps "
        "and IOC orders expire. Other orders join the CBOOK, and may then trade there."
    ),
    "cola-no-market": "If a leg has lost its bid or its offer when the timer runs out, nothing trades.",
    "cola-legging": (
        "The legs come last: Complex Orders and sweeps at the cPBBO go first, unless a public customer is in a leg "
        "at that price. Then they cannot trade there until the legs have."
    ),
    "cola-all-or-none": (
        "One pass in priority order takes each all-or-none offer that fits what is left. An all-or-none "
        "COLA-eligible order trades only if that pass fills it. No other combination is searched for."
    ),
    "cola-specialist": (
        "The enhanced participation is 60%, 40% or 30% of what customers leave at a price, rounded down, with one, "
        "two or more orders and sweeps of other market makers there. The percentages are the release's, and the "
        "tiers an assumption. The specialist's sweeps count together, and its orders rank as any market maker's. "
        "Its proportion is what plain pro rata would give it."
    ),
    "cola-proportion": (
        'Before 2015 the words "at the cPBBO" limited only the specialist\'s proportion, (e)(vi)(C)(1). At a better '
        "price its sweeps get their percentage and no more, save what the rest of the tier cannot take."
    ),
    "cola-incoming": (
        "An incoming order is any Complex Order that came during the timer, marked as a response or not. A sweep "
        "is not one."
    ),
    "cola-best-price": (
        "The best priced order or sweep is the lowest offer that is neither all-or-none nor an incoming customer's. "
        "With none, a customer is priced as a non-customer. An order crosses the cPBBO only if it is below the bid. "
        "A price that would break the buyer's limit or spread priority moves to the nearest that does not."
    ),
    "cola-time-order": (
        "Before 2015, (e)(vi)(B) shared a tier by size while (e)(viii)(C) served incoming orders by time. Both are "
        "kept: the tier is shared by size, and what falls to its incoming orders goes to the earliest of them."
    ),
}
