"""How the gaps that Release 34-72250 leaves are filled."""

READINGS = {
    "execution-price": "A trade is at the resting order's price. Nothing is routed, and other markets play no part.",
    "tiers": (
        "An order's tier follows its remaining size when the incoming order arrives. A Minimum Quantity Order stays "
        "in its own tier even as an odd lot."
    ),
    "one-round-lot-at-a-time": (
        "Each order in turn takes the least of a round lot, its own remainder and what is left. One round is always "
        "enough."
    ),
    "guarantee": (
        "The guarantee is the percentage of the shares that reach the price, rounded down to a share and capped at "
        "the order's size. It gives way only to a plain pro rata share, leftovers included, that is strictly greater. "
        "`guarantee_rounds_up` rounds the other way."
    ),
    "price-setting": (
        "An order sets the price if it betters every displayed round lot on its side when it comes to rest. It stops "
        "being a candidate when its display falls below a round lot, or when a later candidate trades, even in the "
        "same sweep. With `odd_lots_hold_the_best_price` it must better displayed odd lots as well."
    ),
    "minimum-quantity": (
        "A resting Minimum Quantity Order takes all it can if that meets its minimum, and is passed over otherwise, "
        "even for a worse price. An incoming one may add up several orders to its minimum. Two resting orders never "
        "trade, so a minimum can leave the book crossed."
    ),
    "reserve": (
        "The displayed and reserve parts rank apart, each by its own size. Once the incoming order is done, a display "
        "below a round lot is topped up and takes a new time. That does not set a price."
    ),
    "order-types": (
        "What is left of a market or IOC order is cancelled, so its minimum may be below a round lot. An order with a "
        "minimum is never displayed."
    ),
    "replace": (
        "A new size counts what has traded. A cut in size keeps the order's place. Any other change makes a new order. "
        "If that would be rejected, as with a minimum that has fallen below a round lot, the old one stays. With "
        "`minimum_comes_back` the new order has the minimum that was first entered, or its size if that is less."
    ),
}
