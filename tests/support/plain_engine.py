"""An engine for `plain-book` that shares no code with the reference, with faults that can be switched on.

The faults are of kinds that are reported of open-source engines. `plain_engine.py FAULT` speaks JSON lines.
"""

import json
import struct
import sys
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import count

FAULTS = {
    "taker_price": "A sale trades at its own limit, and not at the bid's.",
    "oldest_not_best": "The oldest order that crosses goes first, whatever its price.",
    "through_the_limit": "Only the best level is held against the limit.",
    "touch_does_not_cross": "A sale at exactly the bid does not trade.",
    "skips_after_a_fill": "The queue changes while it is walked, so the order after a filled one is skipped.",
    "partial_fill_requeues": "A partly filled order goes to the back.",
    "five_levels": "A sweep stops after five levels.",
    "sixty_four_fills": "A buffer holds 64 fills.",
    "ids_wrap": "The thousand-and-first order is dropped.",
    "float_cents": "A price is a float, truncated to cents.",
    "single_floats": "A price is held in 32 bits of floating point.",
    "prices_as_text": "Levels are sorted as text, so 10.00 is below 9.99.",
    "price_ring": "Levels are kept in a ring of 1,024 ticks.",
    "size_32_bits": "A size wraps at 2**32.",
    "size_as_double": "A size is a double, and loses its last unit past 2**53.",
    "notional_overflow": "Size times price is a signed 32-bit number, and an order with a negative one is refused.",
    "depth_overflow": "Fill-or-kill adds up the depth in 32 signed bits.",
    "one_book": "All symbols share a book.",
    "ids_cut_short": "An id is looked up by its first 20 characters.",
    "ids_ignore_case": "An id is looked up in lower case.",
    "cancel_head_only": "A cancel finds only the first order of a level.",
    "cancel_swaps_last": "The last order of a level takes a cancelled one's place.",
    "cancel_filled_crashes": "Cancelling a filled order raises an error.",
    "cancelled_id_burnt": "A cancelled id is never freed, so its next order is dropped.",
    "stale_best": "The best price is not moved on when a cancel empties its level.",
    "replace_leaves_crossed": "A new price does not trade.",
    "increase_keeps_place": "A larger size keeps its place.",
    "replace_forgets_fills": "A new size does not count what has traded.",
    "ioc_rests": "What is left of a partly filled IOC order rests.",
    "fok_counts_aon": "Fill-or-kill counts all-or-none orders that it cannot take.",
    "fok_ignores_reserve": "Fill-or-kill counts only what icebergs display.",
    "aon_blocks": "An all-or-none order that is too large blocks those behind it.",
    "post_only_takes_on_replace": "Post-only is checked on entry, but not on a replace.",
    "iceberg_keeps_place": "An iceberg's next slice keeps its place.",
    "stop_needs_more": "A stop is not triggered at exactly its price.",
    "stops_do_not_cascade": "A triggered stop's trades trigger no other.",
    "cancelled_stop_fires": "A cancel leaves a stop in the list of triggers.",
    "call_takes_lowest": "The call takes the lowest price that trades at all.",
    "halt_forgets_replace": "A new price trades during a halt.",
}


@dataclass(eq=False)
class Order:
    id: str
    is_buy: bool
    left: int
    price: int | None
    tif: str
    aon: bool
    post_only: bool
    stop: int | None
    peak: int | None
    symbol: str
    filled: int = 0
    shown: int = 0
    stamp: int = 0

    def takes(self, price):
        return self.price is None or (self.price >= price if self.is_buy else self.price <= price)


class Exchange:
    def __init__(self, fault):
        self.fault, self.clock, self.trades, self.live = fault, count(), [], {}
        self.sides, self.stops = defaultdict(list), defaultdict(list)
        self.last, self.halted, self.all_halted = {}, {}, False
        self.done, self.burnt, self.stale = set(), set(), set()

    def key(self, name):
        return name[:20] if self.fault == "ids_cut_short" else name.lower() if self.fault == "ids_ignore_case" else name

    def cents(self, text):
        if text is not None and self.fault == "single_floats":
            return round(struct.unpack("f", struct.pack("f", float(text)))[0] * 100)
        return text and int((float if self.fault == "float_cents" else Decimal)(text) * 100)

    def play(self, event):
        symbol = "" if self.fault == "one_book" else event.get("series", "")
        if event["event"] == "order":
            self.halted.setdefault(symbol, self.all_halted)
            self.submit(event, symbol)
        elif event["event"] in ("halt", "resume"):
            self.switch(symbol, event["event"] == "halt")
        elif (order := self.live.get(self.key(event["id"]))) and symbol in ("", order.symbol):
            self.cancel(order) if event["event"] == "cancel" else self.replace(order, event)
            symbol = order.symbol
        elif self.fault == "cancel_filled_crashes" and event["event"] == "cancel" and event["id"] in self.done:
            raise KeyError(event["id"])
        self.trigger(symbol)

    def submit(self, event, symbol):
        size, price, stop = event["size"], self.cents(event.get("price")), self.cents(event.get("stop_price"))
        size = {"size_32_bits": size % 2**32, "size_as_double": int(float(size))}.get(self.fault, size)
        terms = event.get("tif", "day"), event.get("aon", False), event.get("post_only", False)
        order = Order(event["id"], event["side"] == "buy", size, price, *terms, stop, event.get("display_size"), symbol)
        is_dropped = (
            (order.aon and order.peak)
            or (self.fault == "ids_wrap" and len(self.live) >= 1000)
            or (self.fault == "notional_overflow" and size * (price or 0) & 2**31)
            or (self.fault == "cancelled_id_burnt" and order.id in self.burnt)
        )
        if not is_dropped:
            self.enter(order)

    def enter(self, order, may_trade=True):
        order.stamp = next(self.clock)
        if order.stop is not None:
            self.stops[order.symbol].append(order)
            self.live[self.key(order.id)] = order
        elif self.halted[order.symbol] and not (self.fault == "halt_forgets_replace" and may_trade == "again"):
            if order.tif not in ("ioc", "fok") and not (order.aon and order.price is None):
                self.rest(order)
        elif not may_trade or self.match(order):
            is_brief = order.tif in ("ioc", "fok") and not (self.fault == "ioc_rests" and order.filled)
            if order.left and order.price is not None and not is_brief:
                self.rest(order)

    def rest(self, order):
        order.shown = min(order.left, order.peak or order.left)
        self.sides[order.symbol, order.is_buy].append(order)
        self.live[self.key(order.id)] = order

    def remove(self, order):
        (self.sides[order.symbol, order.is_buy] if order.stop is None else self.stops[order.symbol]).remove(order)
        self.live.pop(self.key(order.id), None)

    def rank(self, order):
        if order.price is None or self.fault == "oldest_not_best":
            return 0, 0, order.stamp
        price = order.price % 1024 if self.fault == "price_ring" else order.price
        if self.fault == "prices_as_text":
            price = int(str(price).ljust(20, "0"))
        return 1, -price if order.is_buy else price, order.stamp

    def plan(self, order):
        """The fills that the order could have, as (resting order, size). Nothing is changed."""
        others = self.sides[order.symbol, not order.is_buy]
        crossing = [each for each in others if each.price is not None and order.takes(each.price)]
        if self.fault == "touch_does_not_cross" and not order.is_buy:
            crossing = [each for each in crossing if each.price != order.price]
        if self.fault == "stale_best" and (order.symbol, not order.is_buy) in self.stale:
            return []
        levels = defaultdict(list)
        for each in sorted(others if crossing and self.fault == "through_the_limit" else crossing, key=self.rank):
            is_whole = self.fault == "iceberg_keeps_place"
            levels[self.rank(each)[1]].append((each, each.left if is_whole else each.shown, each.left))
        fills, wanted, skips = [], order.left, False
        for queue in list(levels.values())[: 5 if self.fault == "five_levels" else None]:
            while queue and wanted:
                if len(queue) == 1:  # Alone at its price, an iceberg's slices follow each other.
                    queue = [(queue[0][0], queue[0][2], queue[0][2])]
                elif all(each.peak and shown == each.peak for each, shown, _ in queue):
                    laps = min(wanted // sum(shown for _, shown, _ in queue), *(left // n for _, n, left in queue)) - 1
                    if laps > 0:
                        fills += [(each, laps * shown) for each, shown, _ in queue]
                        wanted -= sum(laps * shown for _, shown, _ in queue)
                        queue = [(each, shown, left - laps * shown) for each, shown, left in queue]
                each, shown, left = queue.pop(0)
                if each.aon and shown > wanted and self.fault == "aon_blocks":
                    return fills
                if skips or (each.aon and shown > wanted):
                    skips = False
                    continue
                fills.append((each, size := min(shown, wanted)))
                wanted, skips = wanted - size, self.fault == "skips_after_a_fill" and bool(queue)
                if size == shown < left:
                    queue.append((each, min(each.peak, left - size), left - size))
        return fills[: 64 if self.fault == "sixty_four_fills" else None]

    def match(self, order):
        """False if the order is cancelled for what it would do."""
        fills = self.plan(order)
        if order.post_only and fills:
            return False
        depth = sum(size for _, size in fills)
        if order.tif == "fok":
            reach = [each for each in self.sides[order.symbol, not order.is_buy] if order.takes(each.price or 0)]
            if self.fault == "fok_counts_aon":
                depth = sum(each.left for each in reach)
            if self.fault == "fok_ignores_reserve":
                depth = min(depth, sum(each.shown for each in reach))
            if self.fault == "depth_overflow" and sum(each.left for each in reach) & 2**31:
                depth = 0
        if (order.aon or order.tif == "fok") and depth < order.left:
            return True
        for other, size in fills:
            price = order.price if self.fault == "taker_price" and not order.is_buy and order.price else other.price
            self.report(*((order, other) if order.is_buy else (other, order)), size, price)
            order.left, order.filled = order.left - size, order.filled + size
            self.fill(other, size)
        return True

    def report(self, buyer, seller, size, price):
        trade = {"buy": buyer.id, "sell": seller.id, "size": size, "price": f"{price // 100}.{price % 100:02}"}
        self.trades.append(trade | {"series": buyer.symbol})
        self.last[buyer.symbol] = price

    def fill(self, order, size):
        order.left, order.filled, order.shown = order.left - size, order.filled + size, order.shown - size
        if not order.left:
            self.remove(order)
            self.done.add(order.id)
        elif order.shown <= 0:
            order.shown = min(order.left, order.peak - -order.shown % order.peak)
            order.stamp = order.stamp if self.fault == "iceberg_keeps_place" else next(self.clock)
        elif self.fault == "partial_fill_requeues":
            order.stamp = next(self.clock)

    def cancel(self, order):
        side = sorted(self.sides[order.symbol, order.is_buy], key=self.rank)
        level = [each for each in side if each.price == order.price] if order.stop is None else [order]
        if self.fault == "cancel_head_only" and level[0] is not order:
            return
        if self.fault == "cancelled_stop_fires" and order.stop is not None:
            return
        if self.fault == "cancel_swaps_last":
            level[-1].stamp = order.stamp
        if self.fault == "stale_best" and side[:1] == level == [order] and len(side) > 1:
            self.stale.add((order.symbol, order.is_buy))
        self.remove(order)
        self.burnt.add(order.id)

    def replace(self, order, event):
        filled = 0 if self.fault == "replace_forgets_fills" else order.filled
        left, price = event["size"] - filled if "size" in event else order.left, self.cents(event.get("price"))
        if left > 0 and price in (None, order.price) and (left <= order.left or self.fault == "increase_keeps_place"):
            order.left, order.shown = left, min(order.shown, left) if order.peak else left
            return
        self.remove(order)
        order.left, order.price = left, price or order.price
        order.post_only &= self.fault != "post_only_takes_on_replace"
        if left > 0:
            self.enter(order, self.fault != "replace_leaves_crossed" and "again")

    def trigger(self, symbol):
        waiting, slack = [], self.fault == "stop_needs_more"
        while not self.halted.get(symbol) and (last := self.last.get(symbol)):
            for order in sorted(self.stops[symbol], key=lambda each: each.stamp):
                if (last - order.stop if order.is_buy else order.stop - last) >= slack:
                    self.remove(order)
                    waiting.append(order)
            if not waiting:
                return
            for _ in range(len(waiting) if self.fault == "stops_do_not_cascade" else 1):
                order = waiting.pop(0)
                order.stop = None
                self.enter(order)
            if self.fault == "stops_do_not_cascade":
                return

    def switch(self, symbol, halts):
        self.all_halted = self.all_halted if symbol else halts
        for each in [symbol] if symbol else list(self.halted):
            was_halted, self.halted[each] = self.halted.get(each, self.all_halted), halts
            if was_halted and not halts:
                self.call(each)
                self.trigger(each)

    def call(self, symbol):
        sides = [sorted((o for o in self.sides[symbol, buys] if not o.aon), key=self.rank) for buys in (True, False)]
        prices = {each.price for side in sides for each in side} - {None} or {self.last.get(symbol)} - {None}

        def merit(price):
            bid, offered = (sum(each.left for each in side if each.takes(price)) for side in sides)
            if self.fault == "call_takes_lowest":
                return min(bid, offered) > 0, -price
            return min(bid, offered), -abs(bid - offered), -price

        price = max(prices, key=merit, default=None)
        bids, offers = ([each for each in side if price and each.takes(price)] for side in sides)
        while bids and offers:
            self.report(bids[0], offers[0], size := min(bids[0].left, offers[0].left), price)
            for side in (bids, offers):
                self.fill(side[0], size)
                del side[: side[0].left == 0]
        for order in [each for buys in (True, False) for each in self.sides[symbol, buys] if each.price is None]:
            self.remove(order)


def play(scenario, fault=None):
    exchange = Exchange(fault)
    for event in scenario["events"]:
        exchange.play(event)
    resting = [each for side in exchange.sides.values() for each in side if each.price is not None]
    return {"trades": exchange.trades, "book": [{"id": each.id, "size": each.left} for each in resting]}


if __name__ == "__main__":
    for line in sys.stdin:
        try:
            print(json.dumps(play(json.loads(line), *sys.argv[1:])), flush=True)
        except KeyError as error:
            print(json.dumps({"error": repr(error)}), flush=True)
