"""`liquibook`, from PyPI, as an engine for `ruleproof conform`.

    ruleproof conform examples/liquibook.toml --engine examples/liquibook_adapter.py:play

The adapter translates and decides nothing. It answers "unsupported" where the library has no such order or request.
"""

from collections import defaultdict
from decimal import Decimal
from typing import Any

import liquibook

CONDITIONS = {"ioc": liquibook.oc_immediate_or_cancel, "fok": liquibook.oc_fill_or_kill}


class Listener(liquibook.OrderListener):
    """The library leaves it to its user to keep each order up to date."""

    def __init__(self) -> None:
        super().__init__()
        self.fills: list[tuple[int, int, int, int]] = []

    def on_accept(self, order: Any) -> None:
        order.accept()

    def on_fill(self, order: Any, other: Any, size: int, price: int) -> None:
        buyer, seller = (order, other) if order.is_buy() else (other, order)
        self.fills.append((buyer.order_id_, seller.order_id_, size, price))

    def on_replace(self, order: Any, change: int, price: int) -> None:
        order.replace(change, price)

    def on_cancel(self, *_: object) -> None:
        """Nothing else that it is told matters here."""

    on_reject = on_cancel_reject = on_replace_reject = on_trigger_stop = on_cancel


def cents(event: dict[str, Any], name: str) -> int:
    """The library takes 0 for no price."""
    return int(Decimal(event.get(name, 0)) * 100)


def play(scenario: dict[str, Any]) -> dict[str, Any]:
    listener, books = Listener(), defaultdict[str, Any](liquibook.DepthOrderBook)
    orders: dict[str, tuple[Any, str]] = {}
    names: dict[int, tuple[str, str]] = {}
    for event in scenario["events"]:
        if lacking := {event["event"], *event} & {"halt", "resume", "post_only", "display_size"}:
            return {"unsupported": f"liquibook has no {min(lacking)}"}
        symbol = event.get("series", "")
        if event["event"] == "order":
            conditions = CONDITIONS.get(event.get("tif", ""), 0) | liquibook.oc_all_or_none * event.get("aon", False)
            terms = cents(event, "price"), event["size"], cents(event, "stop_price"), conditions
            order = liquibook.SimpleOrder(event["side"] == "buy", *terms)
            orders[event["id"]], names[order.order_id_] = (order, symbol), (event["id"], symbol)
            books[symbol].set_order_listener(listener)
            books[symbol].add(order, conditions)
        elif event["id"] in orders:
            order, home = orders[event["id"]]
            if event["event"] == "cancel":
                books[symbol or home].cancel(order)
            elif order.stop_price():
                return {"unsupported": "liquibook cannot replace a stop that waits"}
            else:
                change = event.get("size", order.order_qty()) - order.order_qty()
                books[symbol or home].replace(order, change, cents(event, "price"))
    trades = [
        {
            "series": names[buy][1],
            "buy": names[buy][0],
            "sell": names[sell][0],
            "size": size,
            "price": Decimal(price) / 100,
        }
        for buy, sell, size, price in listener.fills
    ]
    held = [each for book in books.values() for side in (book.bids(), book.asks()) for each in side.values()]
    return {
        "trades": trades,
        "book": [{"id": names[each.ptr().order_id_][0], "size": each.open_qty()} for each in held],
    }
