"""One generated flow of limit orders and cancels, and the same flow played on `lightmatchingengine`."""

from collections.abc import Sequence
from random import Random
from typing import Any

from lightmatchingengine.lightmatchingengine import LightMatchingEngine

from ruleproof.model.events import Cancel, EquityOrder, Event
from ruleproof.model.orders import Side

MIDPOINT = 10_000
DEPTH = 50  # prices on each side
MARKETABLE = 0.1  # of the new orders


def flow(events: int, resting: int, seed: int = 0) -> tuple[list[Event], list[Event]]:
    """So many orders to start the book with, and then the events. Nearly half are cancels of orders sent earlier."""
    random, live = Random(seed), []

    def order(number: int, crosses: bool) -> EquityOrder:
        side = random.choice((Side.BUY, Side.SELL))
        back = -random.randint(1, 3) if crosses else random.randint(1, DEPTH)
        price = MIDPOINT + (back if side is Side.SELL else -back)
        if not crosses:
            live.append(str(number))
        return EquityOrder(id=str(number), side=side, size=100 * random.randint(1, 10), price=price)

    book: list[Event] = [order(number, False) for number in range(resting)]
    rest: list[Event] = []
    for number in range(resting, resting + events):
        if random.random() < (0.6 if len(live) > resting else 0.4) and live:
            place = random.randrange(len(live))
            live[place], live[-1] = live[-1], live[place]
            rest.append(Cancel(id=live.pop()))
        else:
            rest.append(order(number, random.random() < MARKETABLE))
    return book, rest


Call = tuple[str, int, int, int]  # an id, and for an order its price, size and side


def as_calls(events: Sequence[Any]) -> list[Call]:
    return [
        (each.id, 0, 0, 0)
        if isinstance(each, Cancel)
        else (each.id, each.price, each.size, 1 + (each.side is Side.SELL))
        for each in events
    ]


class Peer:
    def __init__(self) -> None:
        self._engine = LightMatchingEngine()
        self._orders: dict[str, Any] = {}
        self._executions: list[tuple[str, list[Any]]] = []

    def play(self, calls: Sequence[Call]) -> None:
        engine, orders = self._engine, self._orders
        for name, price, size, side in calls:
            if size:
                orders[name], executions = engine.add_order("", price, size, side)
                if executions:
                    self._executions.append((name, executions))
            elif orders[name].leaves_qty:  # It fails an assertion if the order has been filled.
                engine.cancel_order(orders[name].order_id, "")

    def trades(self) -> list[tuple[str, str, int, int]]:
        """Buyer, seller, size and price. The peer also reports the incoming order's total at each price."""
        names = {order.order_id: name for name, order in self._orders.items()}
        return [
            (*((maker, taker) if each.trade_side == 1 else (taker, maker)), each.trade_qty, each.trade_price)
            for taker, executions in self._executions
            for each in executions
            if (maker := names[each.order_id]) != taker
        ]
