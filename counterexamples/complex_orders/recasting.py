"""What another engine did, as the results of the decisions of Rule 1080.07."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ruleproof.counterexamples.recasting import Conduct, Meeting, Misfit, Recasting
from ruleproof.counterexamples.replay import Call
from ruleproof.model.complex_orders import cbook, crossing, live_auction
from ruleproof.model.rebinding import current


def recastings(calls: Sequence[Call]) -> Iterator[Recasting]:
    for call in calls:
        given, function = call.arguments, current(call.decision.function)
        if function is cbook.match:
            met = Meeting(given["incoming"].id, given["incoming"].side, given["book"])
            yield Recasting(call, partial(_match, met), met)
        elif isinstance(call.result, live_auction.Allocation):
            ending = given["ending"]
            met = Meeting(ending.order.id, ending.order.side, ending.book, is_auctioned=True)
            yield Recasting(call, partial(_live_allocation, call, met), met)
        elif function is crossing.cross:
            yield Recasting(call, partial(_opening, call))


def _match(met: Meeting, conduct: Conduct) -> list[int]:
    return [size for size, _ in met.fills(conduct.trades)]


def _live_allocation(call: Call, met: Meeting, conduct: Conduct) -> live_auction.Allocation:
    done = call.result
    assert isinstance(done, live_auction.Allocation)
    cited = next((fill.rule for fill in done.fills if fill.size), "")
    fills = [
        replace(old, size=size, price=price, rule=(old.rule or cited) if size else "")
        for old, (size, price) in zip(done.fills, met.fills(conduct.trades), strict=True)
    ]
    return replace(done, fills=fills)


def _opening(call: Call, conduct: Conduct) -> crossing.Cross:
    prices = {each.price for each in conduct.trades}
    if len(prices) > 1:
        raise Misfit("The opening trades at more than one price.")
    book = call.arguments["book"]
    fills = [sum(each.size for each in conduct.trades if order.id in (each.buy, each.sell)) for order in book]
    return crossing.Cross(min(prices, default=None), fills)
