"""What the plain book does where venues differ."""

READINGS = {
    "all-or-none": (
        "A resting all-or-none order is displayed, and is passed over unless what reaches it fills it. An arriving one "
        "may add up several orders, and rests if they fall short. Two resting orders never trade, so all-or-none "
        "orders can leave the book crossed. They sit out a call."
    ),
    "post-only": "A post-only order is cancelled if it would take, on arrival or on a replace. It may trade in a call.",
    "market": "What is left of a market order is cancelled, or under `market_remainder` rests at its last price.",
    "iceberg": (
        "When an iceberg's slice is used up, the next goes to the back of its price, where the same arriving order "
        "can meet it. Under `iceberg_refill` it may keep its place. Its reserve counts for fill-or-kill and in a call."
    ),
    "stop": (
        "A buy stop is triggered by a price at or above its stop price, and a sell stop by one at or below, also on "
        "arrival. `stop_trigger` says which price. Stops come in once the order that set them off is done, oldest "
        "first, each with a new time. None is triggered in a halt."
    ),
    "replace": (
        "A new size counts what has traded, and one that leaves nothing cancels the order. Only a cut in size keeps "
        "its place. `replace_size` and `replace_keeps_place` change these."
    ),
    "self-trade": (
        "Prevention acts when an order would trade with one of its own member's. Trades made before that stand, and "
        "a resting order is cancelled whole. An order that must fill whole and cannot cancels nobody. In a halt it "
        "acts as soon as a member's orders cross. Orders that name no member are never prevented."
    ),
    "call": (
        "The call takes the limit price that trades the most. `call_tie` breaks ties, and then the lowest wins. The "
        "last price is a candidate too under `nearest_last`, or if there is no limit. Market orders go first, and "
        "what is left of them is cancelled. IOC and fill-or-kill orders are cancelled in a halt."
    ),
}
