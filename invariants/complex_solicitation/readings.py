"""How the gaps that Releases 34-73441 and 34-74167 leave for Complex Orders are filled.

Each is worded for an Agency Order to buy.
"""

from ruleproof.invariants.solicitation.readings import READINGS as FOR_SIMPLE_ORDERS

READINGS = FOR_SIMPLE_ORDERS | {
    "complex-stop-price": (
        "Under (i)(C) the stop price must be strictly inside both sides of the cPBBO and of the Complex Order book. "
        "Without `stop_betters_both_sides`, it need only be under the offers."
    ),
    "leg-markets-bind": (
        "Where Rule 1081 is silent, spread priority holds: no trade is below the cPBBO bid, or at it if a leg holds "
        "a public customer. So interest that the cPBBO has moved through cannot have its limit under (F), and trades "
        "at the lowest price allowed. If that does not improve the stop price, (E)(4) decides. Without "
        "`improvers_stay_within_cpbbo`, such interest trades at its limit, and a leg trades outside its market."
    ),
    "cross-within-the-cpbbo": (
        "A pair whose stop price the cPBBO bid has crossed is cancelled, for spread priority, although (E)(4) tests "
        "only the offer. Without `cross_tests_both_sides` it crosses, unless that bid holds a public customer."
    ),
    "beyond-the-cpbbo": (
        "Only the best prices in the legs take part. Interest above the cPBBO offer counts, and trades once the Agency "
        "Order has taken that offer's whole size. If the legs cannot trade, as with stock, interest that spread "
        "priority forbids neither counts nor trades."
    ),
    "legs-last": (
        "(E)(3) puts the legs last at a price, their public customers included. That is followed, although spread "
        "priority would put those customers first."
    ),
    "complex-cross-conditions": (
        "Under (E)(4) a customer in a leg blocks the cross only from among the prices that make up the cPBBO, and "
        "only if the stop price is at that side of it. Responses and non-customers' Complex Orders never block it. "
        "With `leg_customer_guards_both_sides`, such a customer blocks a cross at either side."
    ),
    "counting-all-or-none": (
        "With all-or-none orders counted, one pass in priority order decides whether there is enough, as for simple "
        "orders. The legs and restricted short sales still do not count. If they then trade first, and leave too "
        "little for an all-or-none order that was needed, the pair is cancelled."
    ),
    "resting-complex-bids": (
        "(H) moves each execution price that needs it, and priority still follows the sellers' own limits. If the "
        "price that clears the resting order is above the cPBBO offer, the pair is cancelled."
    ),
    "short-sale-test": (
        "A short mark matters only on the side that sells the stock, while the price test is in force. When improving "
        "interest trades, each improving short sale that would fail the test is cancelled. If a sale by either order "
        "of the pair would fail it, both are cancelled, even on a halt, and two customers' cross is rejected. "
        "With no cPBBO, such a sale cannot be tested, and counts as failing. Outside the auction, one that fails "
        "is passed over. With `short_sales_are_cancelled_back`, it is cancelled if it is the one that arrives."
    ),
    "no-cpbbo": (
        "While a leg lacks a bid or an offer, pairs, Complex Orders and Responses are rejected. If that is so when an "
        "auction ends, the pair is cancelled, unless a halt forces the cross."
    ),
    "complex-book": (
        "Outside the auction an arriving Complex Order trades with resting ones, in the same tiers and within spread "
        "priority, and then with the cPBBO. A resting one trades with the legs when they come to it, but never with "
        "another resting one. All-or-none and stock orders never leg. No opening or live auction is held."
    ),
}
