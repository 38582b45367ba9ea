"""A matching engine that shares no code with the reference, and into which a fault can be planted.

It plays limit orders, cancels and replaces under `psx-price-time` and `psx-pro-rata`, and limit and all-or-none orders
and cancels under `phlx-1081`.
"""

from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

LOT = 100


@dataclass(eq=False)
class Order:
    id: str
    side: str
    price: Decimal
    total: int
    capacity: str = ""
    aon: bool = False
    filled: int = 0

    @property
    def left(self):
        return self.total - self.filled

    @property
    def cost(self):
        return self.price if self.side == "sell" else -self.price


class Book:
    def __init__(self, rulebook, fault):
        self.rulebook, self.fault, self.orders, self.trades = rulebook, fault, [], []

    def play(self, event):
        old = next((order for order in self.orders if order.id == event["id"]), None)
        if event["event"] == "order":
            terms = Decimal(event["price"]), event["size"], event.get("capacity", ""), event.get("aon", False)
            if not event.get("aon") or event["capacity"] in ("customer", "professional"):
                self.enter(Order(event["id"], event["side"], *terms))
        elif old is not None and event["event"] == "cancel":
            self.cancel(old)
        elif old is not None:
            self.replace(old, Decimal(event.get("price", old.price)), event.get("size", old.total))

    def cancel(self, order):
        if self.fault == "cancel_breaks_time_order":
            last = [other for other in self.orders if other.cost == order.cost][-1]
            first, second = self.orders.index(order), self.orders.index(last)
            self.orders[first], self.orders[second] = last, order
        self.orders.remove(order)

    def replace(self, order, price, total):
        if self.fault == "replace_forgets_the_fills" and total != order.total:
            order.filled = 0
        keeps_place = price == order.price and total <= order.total
        order.price, order.total = price, total
        if order.left <= 0 or not keeps_place:
            self.orders.remove(order)
        if order.left > 0 and not keeps_place:
            self.orders.append(order) if self.fault == "crossed_book_left_untraded" else self.enter(order)

    def enter(self, order):
        others = sorted((other for other in self.orders if other.side != order.side), key=self.rank)
        reached = [other for other in others if other.cost <= -order.cost]
        if (self.fault == "sweep_through_its_limit" and reached) or (self.fault == "aon_past_its_limit" and order.aon):
            reached = others
        fills, wanted = [], order.left
        for (_, tier, *_), group in groupby(reached, self.rank):
            group = list(group)
            shares = self.share(wanted, tier, group)
            fills += [(other, size) for other, size in zip(group, shares, strict=True) if size > 0]
            wanted -= sum(shares)
        for other, size in [] if order.aon and wanted > 0 else fills:
            self.trade(order, other, size)
        if order.left > 0:
            self.orders.append(order)

    def trade(self, order, other, size):
        self.trades.append({order.side: order.id, other.side: other.id, "size": size, "price": other.price})
        order.filled, other.filled = order.filled + size, other.filled + size
        if other.left <= 0 or self.fault == "partial_fill_loses_its_place":
            self.orders.remove(other)
            self.orders += [other] * (other.left > 0)

    def rank(self, order):
        if self.rulebook == "psx-pro-rata":
            return order.cost, "lots" if order.left >= LOT else "odd lots"
        if self.rulebook == "psx-price-time" or order.capacity == "customer":
            return order.cost, "1 in time"
        is_maker = order.capacity in ("market_maker", "specialist")
        return order.cost, "4 in time" if order.aon else "2 by size" if is_maker else "3 by size"

    def share(self, wanted, tier, group):
        sizes = [order.total if self.fault == "matches_on_original_size" else order.left for order in group]
        wanted, turns = min(wanted, sum(sizes)), list(range(len(group)))
        unit = LOT if tier == "lots" else 1 if tier.endswith("by size") else None
        if tier.endswith("lots"):
            turns.sort(key=lambda place: -sizes[place])
        if self.fault == "leftovers_to_the_latest" and unit:
            turns.reverse()
        shares = [wanted * size // sum(sizes) // unit * unit if unit else 0 for size in sizes]
        for place in turns:
            room = LOT if self.fault == "leftover_with_no_room" and unit else sizes[place] - shares[place]
            extra = min(wanted - sum(shares), room, unit or room)
            shares[place] += 0 if group[place].aon and extra < room else extra
        return shares


def play(scenario, fault=None):
    book = Book(scenario["rulebook"], fault)
    for event in scenario["events"]:
        book.play(event)
    return {"trades": book.trades, "book": [{"id": order.id, "size": order.left} for order in book.orders]}
