"""A second definition of each word for PSX, from the books and trades that `run` gives. None calls the engine."""

from collections import Counter
from dataclasses import replace
from itertools import count

from ruleproof.files.scenarios import Scenario
from ruleproof.model.events import EquityOrder, Replace
from ruleproof.model.orders import Side
from ruleproof.model.reports import Rejected, Trade
from ruleproof.show.outcomes import play


def arrivals(rulebook, events):
    """`stamps` has the time of each order's displayed shares, and of its others."""
    before, entered, filled, stamps, clock = [], {}, Counter(), {}, count()
    for n, event in enumerate(events, 1):
        outcome = play(Scenario(rulebook, events[:n]))
        reports = outcome.moments[-1].reports
        trades = [each for each in reports if isinstance(each, Trade)]
        refused = any(isinstance(each, Rejected) for each in reports)
        order = None if refused else _incoming(event, before, entered, filled)
        if order is not None:
            entered[order.id] = order
            resting = [o for o in before if o.series == order.series and o.side is not order.side]
            if any(_reaches(order, each) for each in resting):
                yield _words(rulebook.rules.round_lot, order, resting, trades, stamps)
            for trade in trades:
                filled.update({trade.buy: trade.size, trade.sell: trade.size})
            shown, now = ({o.id: o.displayed_size for o in book} for book in (before, outcome.book))
            for name in dict.fromkeys(t.sell if t.buy == order.id else t.buy for t in trades):
                if now.get(name, 0) > max(0, shown[name] - _traded(name, trades)):
                    stamps[name, True] = next(clock)
            stamps[order.id, True] = stamps[order.id, False] = next(clock)
        before = outcome.book


def _incoming(event, book, entered, filled):
    if isinstance(event, EquityOrder):
        filled[event.id] = 0
        return event
    if not isinstance(event, Replace):
        return None
    (old,) = (each for each in book if each.id == event.id)
    size, price = old.size if event.size is None else event.size - filled[old.id], event.price or old.price
    if size <= 0 or (size <= old.size and price == old.price):
        return None
    order = entered[old.id]
    return replace(order, size=size, price=price, min_qty=order.min_qty and min(order.min_qty, size))


def _reaches(order, resting):
    return order.price is None or (
        resting.price <= order.price if order.side is Side.BUY else resting.price >= order.price
    )


def _traded(name, trades):
    return sum(each.size for each in trades if name in (each.buy, each.sell))


def _words(lot, order, resting, trades, stamps):
    buys, got = order.side is Side.BUY, {each.id: _traded(each.id, trades) for each in resting}
    shown = {each.id: min(got[each.id], each.displayed_size) for each in resting}
    near, best = [each for each in resting if _reaches(order, each)], min if buys else max
    setter = best((each for each in resting if each.sets_price), key=lambda each: each.price, default=None)
    parts = [
        (o, displayed, size, fill)
        for o in resting
        for displayed, size, fill in (
            (True, o.displayed_size, shown[o.id]),
            (False, o.size - o.displayed_size, got[o.id] - shown[o.id]),
        )
        if size
    ]
    return {
        "incoming_buys": buys,
        "incoming_size": order.size,
        "incoming_price": order.price,
        "incoming_minimum": order.min_qty or 0,
        "incoming_traded": sum(each.size for each in trades),
        "round_lot": lot,
        "available_size": sum(o.size for o in near),
        "displayed_size": sum(o.displayed_size for o in near),
        "minimum_quantity_size": sum(o.size for o in near if o.min_qty),
        "price_setter_size": setter.displayed_size if setter in near else 0,
        "displayed_traded": sum(shown.values()),
        "hidden_traded": sum(got.values()) - sum(shown.values()),
        "odd_lot_traded": sum(got[o.id] for o in resting if o.size < lot),
        "price_setter_traded": shown[setter.id] if setter else 0,
        "displayed_left": sum(o.displayed_size - shown[o.id] for o in near),
        "hidden_left": sum(o.size - o.displayed_size - got[o.id] + shown[o.id] for o in near),
        "makes_odd_lot": any(o.size >= lot > o.size - got[o.id] > 0 for o in resting),
        "later_order_goes_first": any(
            fill
            and left > taken
            and one is not other
            and one.price == other.price
            and stamps[other.id, theirs] < stamps[one.id, ours]
            for one, ours, _, fill in parts
            for other, theirs, left, taken in parts
        ),
        "best_price": best(o.price for o in resting),
        "highest_trade_price": max((each.price for each in trades), default=None),
        "lowest_trade_price": min((each.price for each in trades), default=None),
        "paragraphs": {each.rule for each in trades},
        "orders_present": len(resting),
        "orders_traded": len([o for o in resting if got[o.id]]),
        "ended_early": False,
        "orders": [
            {
                "buys": not buys,
                "side": o.side.value,
                "size": size,
                "price": o.price,
                "displayed": displayed,
                "minimum": o.min_qty,
                "aon": o.min_qty == o.size,
                "traded": fill,
                "leads": displayed or not o.displayed_size,
                "whole_size": o.size,
                "traded_in_all": got[o.id],
            }
            for o, displayed, size, fill in parts
        ],
    }
