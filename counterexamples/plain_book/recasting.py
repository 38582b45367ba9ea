"""What another engine did, as the results of the plain book's decisions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ruleproof.counterexamples.recasting import Conduct, Meeting, Misfit, Recasting
from ruleproof.counterexamples.replay import Call
from ruleproof.invariants.plain_book.decisions import ARRIVAL, CALL, PRICING
from ruleproof.model.plain_book import rules
from ruleproof.model.plain_book.call import Uncrossing
from ruleproof.model.plain_book.matching import Arrival, trade
from ruleproof.model.plain_book.orders import Open, display, is_immediate
from ruleproof.model.reports import Cancelled, Trade


def recastings(calls: Sequence[Call]) -> Iterator[Recasting]:
    """An order that rests can be met by a stop that comes in after it. Those trades belong to the stop's arrival."""
    later = [call.arguments["order"].id for call in calls if call.decision.function is ARRIVAL.function]
    for call in calls:
        if call.decision.function is ARRIVAL.function:
            later = later[1:]
            yield Recasting(call, partial(_arrival, call, later))
        elif call.decision.function is PRICING.function:
            yield Recasting(call, partial(_price, later))
        elif call.decision.function is CALL.function:
            yield Recasting(call, partial(_uncrossing, call, later))


def _without(names: Sequence[str], conduct: Conduct) -> list[Trade]:
    return [each for each in conduct.trades if each.buy not in names and each.sell not in names]


def _arrival(call: Call, later: Sequence[str], conduct: Conduct) -> Arrival:
    """An iceberg's size comes out of its earliest slices."""
    order, queue = call.arguments["order"], call.arguments["queue"]
    done: Arrival = call.result
    last = {part.id: place for place, part in enumerate(queue)}
    sizes, prices = Counter[str](), {}
    for name, (size, price) in Meeting(order.id, order.side).shares(_without(later, conduct)).items():
        if name not in last:
            raise Misfit("A trade is with an order that is not there to trade.")
        sizes[name], prices[name] = size, price
    fills = []
    for place, part in enumerate(queue):
        fills.append(sizes[part.id] if place == last[part.id] else min(sizes[part.id], part.size))
        sizes[part.id] -= fills[-1]
    met = [(part, fill) for part, fill in zip(queue, fills, strict=True) if fill]
    trades = [trade(order, replace(part, price=prices[part.id]), fill) for part, fill in met]
    surplus = conduct.surplus.get(order.id, 0)
    if fills == done.fills and not surplus:
        return replace(done, trades=trades)
    left = order.size - sum(fills)
    may_rest = done.cancelled is None and order.price is not None and not is_immediate(order)
    resting = (done.rests.size if done.rests else 0) + surplus if surplus else left * may_rest
    rests = _resting(order, resting, sum(fills), done.rests) if resting > 0 else None
    rule = done.cancelled.rule if done.cancelled else rules.ORDER_TYPES
    cancelled = Cancelled(order.id, left, rule) if rests is None and left > 0 else None
    ousted = [is_ousted and not fill for is_ousted, fill in zip(done.ousted, fills, strict=True)]
    return Arrival(fills, ousted, trades, rests, cancelled)


def _resting(order: Open, size: int, traded: int, rightly: Open | None) -> Open:
    shown = display(order.display_size, size)
    return replace(rightly or order, size=size, filled=order.filled + traded, displayed_size=shown)


def _price(later: Sequence[str], conduct: Conduct) -> int | None:
    prices = {each.price for each in _without(later, conduct)}
    if len(prices) > 1:
        raise Misfit("The call trades at more than one price.")
    return next(iter(prices), None)


def _uncrossing(call: Call, later: Sequence[str], conduct: Conduct) -> Uncrossing:
    bought, sold = Counter[str](), Counter[str]()
    for each in _without(later, conduct):
        bought[each.buy] += each.size
        sold[each.sell] += each.size
    bids, offers = call.arguments["bids"], call.arguments["offers"]
    result = Uncrossing([bought.pop(bid.id, 0) for bid in bids], [sold.pop(offer.id, 0) for offer in offers])
    if bought or sold:
        raise Misfit("A trade is with an order that takes no part in the call.")
    return result
