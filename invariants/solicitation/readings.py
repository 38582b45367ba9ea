"""How gaps in Releases 34-73441 and 34-74167 are filled. Each is worded for an Agency Order to buy."""

READINGS = {
    "tiers": (
        "At one price public customers go first, in time order. Market makers and the specialist share next, "
        "pro rata, then everyone else, pro rata. Professionals' all-or-none orders come last, in time order. "
        "Each order, quote and Response counts by itself, at its full size."
    ),
    "rounding": ("Pro rata shares round down. The contracts left over go one to an order, by the setting `leftovers`."),
    "sufficient-size": (
        "One pass in priority order decides whether there is enough improving interest. It takes an "
        "all-or-none order that fits what is left, and tries no other combination."
    ),
    "cross-conditions": (
        "Responses are not on the limit order book, so they never block the cross. Customers' orders there, "
        "unless all-or-none, must be strictly away from the stop price, and Phlx's best offer not below it."
    ),
    "resting-bids": (
        "(G) protects same-side orders and not quotes. It moves each execution price that needs it, "
        "and priority still follows the sellers' own limits. With `quotes_are_protected`, it protects quotes too."
    ),
    "all-or-none-could-trade": (
        "A customer's all-or-none order could have traded with the Agency Order if it offers the stop price or less "
        "and is no larger than the Agency Order. That is the test which (v) applies to two customers' cross."
    ),
    "customers-at-stop": (
        "Under `customer_at_stop_counts`, where a customer's offer blocks the cross and no order bids the stop price, "
        "all customers' orders and Responses at that price line up behind the improving interest. Improving interest "
        "then trades at the stop price too, if (G) leaves it no other."
    ),
    "early-end": (
        "A bid ends the auction only if it is above the stop price. That bid is on the book when the "
        "allocation runs, and (E) may still cancel the pair."
    ),
    "timer": "An event stamped with the very millisecond at which the timer runs out comes after the auction.",
    "conduct": "(iii) and (iv) are rules of conduct: the engine accepts an Initiating Member's own Response.",
    "closing-period": "The filing leaves the period of (i)(F) to the Exchange. It is the setting `closing_ms`.",
    "customer-cross": (
        "Under (v) an all-or-none order blocks the cross if its limit reaches the price and it is no larger "
        "than the pair. A blocked pair is rejected, unless `blocked_customers_are_auctioned` sends it to an auction."
    ),
    "book": (
        "Outside the auction, orders trade at the resting order's price in the same tiers. Nothing is routed: "
        "other markets bound only stop prices and Responses. What is left of a market order is cancelled, "
        "unless it waits for an allocation. "
        "A resting all-or-none order trades only with a single order that can fill it."
    ),
    "market-remainder": (
        "(D) gives no price for what is left of a market order to sell. It waits unseen, as a Response of any size, at "
        "the national best bid that it found, or a cent under the stop price if that is lower. It blocks no cross, and "
        "is cancelled if it misses the allocation. With `market_remainder`, its limit is always that one cent."
    ),
    "immediate-or-cancel": (
        "An IOC order is cancelled at once, unless it is an all-or-none order against a running auction's "
        "Agency Order: that one waits for the allocation. With `every_ioc_order_waits`, the others wait as Responses."
    ),
    "replace": "A changed order or Response loses its time priority. A rejected change leaves it as it was.",
    "not-trading": (
        "The opening process is not modelled. Before the opening, in a halt and after the close, "
        "an order that could trade with the book is rejected, and any other rests."
    ),
}
