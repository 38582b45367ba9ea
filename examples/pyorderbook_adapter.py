"""`pyorderbook`, from PyPI, as an engine for `ruleproof conform`.

    ruleproof conform plain-book --engine examples/pyorderbook_adapter.py:play --supports cancel,series,id_reuse

The adapter translates and decides nothing. The library refuses to cancel an order that has gone by raising KeyError.
"""

from contextlib import suppress
from typing import Any
from uuid import UUID

from pyorderbook import Book, Order, Side


def play(scenario: dict[str, Any]) -> dict[str, Any]:
    book, trades = Book(), []
    orders: dict[str, Order] = {}
    names: dict[UUID, str] = {}
    for event in scenario["events"]:
        symbol = event.get("series", "")
        if event["event"] == "cancel":
            if event["id"] in orders and symbol in ("", orders[event["id"]].symbol):
                with suppress(KeyError):
                    book.cancel(orders[event["id"]])
            continue
        order = Order(Side.BID if event["side"] == "buy" else Side.ASK, symbol, event["price"], event["size"])
        orders[event["id"]], names[order.id] = order, event["id"]
        other = "sell" if event["side"] == "buy" else "buy"
        for each in book.match(order).trades:
            parties = {event["side"]: event["id"], other: names[each.standing_order_id]}
            trades.append({"series": symbol, **parties, "size": each.fill_quantity, "price": each.fill_price})
    resting = [{"id": names[each.id], "size": each.quantity, "price": each.price} for each in book.order_map.values()]
    return {"trades": trades, "book": resting}
