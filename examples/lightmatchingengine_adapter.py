"""`lightmatchingengine`, from PyPI, as an engine for `ruleproof conform`.

    ruleproof conform plain-book --engine examples/lightmatchingengine_adapter.py:play --supports market,cancel,series

The adapter translates and decides nothing. The library takes a price of 0 for a market order.
"""

from decimal import Decimal
from typing import Any

from lightmatchingengine.lightmatchingengine import LightMatchingEngine, Side


def play(scenario: dict[str, Any]) -> dict[str, Any]:
    engine, trades = LightMatchingEngine(), []
    sent: dict[str, Any] = {}
    names: dict[int, str] = {}
    for event in scenario["events"]:
        symbol = event.get("series", "")
        if event["event"] == "cancel":
            if event["id"] in sent and symbol in ("", sent[event["id"]].instmt):
                engine.cancel_order(sent[event["id"]].order_id, sent[event["id"]].instmt)
            continue
        side = Side.BUY if event["side"] == "buy" else Side.SELL
        order, executions = engine.add_order(symbol, Decimal(event.get("price", 0)), event["size"], side)
        sent[event["id"]], names[order.order_id] = order, event["id"]
        # The library reports each resting order's execution, and also the incoming order's total at each price.
        for each in executions:
            if each.order_id != order.order_id:
                resting = names[each.order_id]
                buy, sell = (event["id"], resting) if side == Side.BUY else (resting, event["id"])
                terms = {"size": each.trade_qty, "price": each.trade_price}
                trades.append({"series": symbol, "buy": buy, "sell": sell, **terms})
    book = [
        {"id": names[order.order_id], "size": order.leaves_qty, "price": order.price}
        for held in engine.order_books.values()
        for level in (*held.bids.values(), *held.asks.values())
        for order in level
    ]
    return {"trades": trades, "book": book}
