"""The pro rata book of `tracebook-conformance`, from PyPI, as a program for `ruleproof conform`.

    ruleproof conform psx-pro-rata --program "python examples/tracebook_adapter.py" --supports market,ioc,cancel

The library counts in floats. The adapter rounds away their noise, and leaves a real fraction of a share as it is.
"""

import json
import sys
from typing import Any

from tracebook import OrderBook, OrderSide

DIGITS = 6


def play(scenario: dict[str, Any]) -> dict[str, Any]:
    book, trades = OrderBook("XYZ", matching_algorithm="pro_rata"), []
    numbers: dict[str, int] = {}
    names: dict[int, str] = {}
    for event in scenario["events"]:
        if event["event"] == "cancel":
            if event["id"] in numbers:
                book.cancel_order(numbers[event["id"]])
            continue
        side = OrderSide.BUY if event["side"] == "buy" else OrderSide.SELL
        if "price" not in event:
            result = book.submit_market_order(side, event["size"])
        else:
            submit = book.submit_ioc_order if event.get("tif") == "ioc" else book.submit_limit_order
            result = submit(side, float(event["price"]), event["size"])
        numbers[event["id"]], names[result.order.order_id] = result.order.order_id, event["id"]
        trades += [
            {
                "buy": names[each.buy_order_id],
                "sell": names[each.sell_order_id],
                "size": round(each.quantity, DIGITS),
                "price": round(each.price, DIGITS),
            }
            for each in result.trades
        ]
    resting = [
        {"id": names[each.order_id], "size": round(each.remaining_quantity, DIGITS)}
        for each in book.get_resting_orders()
    ]
    return {"trades": trades, "book": resting}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(play(json.loads(line))), flush=True)
