"""Putting what another engine did into the shape of a decision's result, so that invariants can be asked of it.

What the other engine does not report, such as paragraph labels, is borrowed from the reference's result.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ruleproof.counterexamples.replay import Call
from ruleproof.invariants.complex_solicitation.outcome import gain_the_legs_allow, greatest_gain
from ruleproof.invariants.solicitation.allocation import gain, resting_gain
from ruleproof.model.book import after_fill, placed, trade
from ruleproof.model.complex_orders import cbook, crossing, live_auction
from ruleproof.model.events import Cancel, Enter, Replace, Solicit
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.psx import entry as psx_entry
from ruleproof.model.psx import execution as psx_execution
from ruleproof.model.psx.parts import Part, Parts, reduced
from ruleproof.model.psx.rules import ORDER_HANDLING
from ruleproof.model.rebinding import current
from ruleproof.model.reports import Refusal, Trade
from ruleproof.model.solicitation import entry
from ruleproof.model.solicitation.auction import receive
from ruleproof.model.solicitation.conclusion import NO_FILL, Allocation, Fill, Outcome
from ruleproof.model.solicitation.state import Auction, State, Step

Share = tuple[int, int]  # a size and its price
UNTRADED: Share = (0, 0)


class Misfit(Exception):
    """No result of the decision says what was reported. The message is a sentence that tells why."""


@dataclass(frozen=True)
class Conduct:
    """What an engine did at one point. `surplus` is, by id, how much more rests than should."""

    trades: Sequence[Trade]
    rejected: Collection[str]
    surplus: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Meeting:
    """The one order that a decision allocates, and the options interest that it meets."""

    taker: str
    side: Side
    book: Sequence[Order] = ()
    apart: str = ""  # an Agency Order, whose trades belong to another decision
    is_auctioned: bool = False  # Only then does it meet the Responses in the book.

    def shares(self, trades: Sequence[Trade]) -> dict[str, Share]:
        """What each order traded with the taker."""
        found: dict[str, Share] = {}
        for each in trades:
            own, other = (each.buy, each.sell) if self.side is Side.BUY else (each.sell, each.buy)
            if own == self.taker and other != self.apart:
                size, price = found.get(other, (0, each.price))
                if price != each.price:
                    raise Misfit("Two orders trade with each other at more than one price.")
                found[other] = size + each.size, price
        return found

    def shares_of(self, names: Sequence[str], trades: Sequence[Trade]) -> list[Share]:
        found = self.shares(trades)
        if not found.keys() <= set(names):
            raise Misfit("A trade is with an order that is not there to trade.")
        return [found.get(name, UNTRADED) for name in names]

    def fills(self, trades: Sequence[Trade]) -> list[Share]:
        return self.shares_of([order.id for order in self.book], trades)


def meeting(call: Call, auction: Auction | None) -> Meeting | None:
    """`auction` is the Solicitation Auction that was running when the call was made."""
    given, function = call.arguments, current(call.decision.function)
    if function is psx_execution.execute:
        return Meeting(given["order"].id, given["order"].side)
    if function is cbook.match:
        return Meeting(given["incoming"].id, given["incoming"].side, given["book"])
    if isinstance(call.result, live_auction.Allocation):
        ending = given["ending"]
        return Meeting(ending.order.id, ending.order.side, ending.book, is_auctioned=True)
    if isinstance(call.result, Allocation) and auction is not None:
        return Meeting(auction.agency_id, auction.side, given["ending"].book, is_auctioned=True)
    if isinstance(call.result, Step) and (arrival := _arrival(given["state"], given["event"])) is not None:
        return Meeting(arrival.id, arrival.side, given["state"].book, auction.agency_id if auction else "")
    return None


def recast(call: Call, auction: Auction | None, conduct: Conduct) -> Any:
    """The result that would have led to this conduct. A decision that it says nothing about keeps its own."""
    met = meeting(call, auction)
    if isinstance(call.result, Step):
        return _step(call, met, conduct)
    if met is None:
        recaster = _WITHOUT_A_TAKER.get(call.decision.function)
        return call.result if recaster is None else recaster(call, conduct)
    if isinstance(call.result, psx_execution.Execution):
        return _execution(call, met, conduct)
    if isinstance(call.result, Allocation) and auction is not None:
        return _allocation(call, met, auction, conduct)
    if isinstance(call.result, live_auction.Allocation):
        return _live_allocation(call, met, conduct)
    return [size for size, _ in met.fills(conduct.trades)]


def _execution(call: Call, met: Meeting, conduct: Conduct) -> psx_execution.Execution:
    """A Reserve Order's shares come out of its display first."""
    rules, queue, done = call.arguments["rules"], call.arguments["queue"], call.result
    last = {part.id: place for place, part in enumerate(queue)}
    left = dict(zip(last, met.shares_of(list(last), conduct.trades), strict=True))
    fills = []
    for place, part in enumerate(queue):
        size, price = left[part.id]
        if size and price != part.price:
            raise Misfit("A trade is not at the resting order's price.")
        fills.append(size if place == last[part.id] else min(size, part.size))
        left[part.id] = size - fills[-1], price
    setters = [part.arrival for part, fill in zip(queue, fills, strict=True) if part.sets_price and fill]
    after = [
        _grown(reduced(rules, part, fill, part.arrival < max(setters, default=0)), conduct, place == last[part.id])
        for place, (part, fill) in enumerate(zip(queue, fills, strict=True))
    ]
    return psx_execution.Execution(fills, done.paragraphs, after)


def _grown(part: Part, conduct: Conduct, is_last: bool) -> Part:
    return replace(part, size=part.size + conduct.surplus.get(part.id, 0)) if is_last else part


def _admission(call: Call, conduct: Conduct) -> Refusal | None:
    if call.arguments["order"].id not in conduct.rejected:
        return None
    return call.result or Refusal(ORDER_HANDLING, "")


def _posting(call: Call, conduct: Conduct) -> list[Part]:
    order = call.arguments["order"]
    if order.id not in conduct.surplus:
        return list(call.result)
    nothing = Part(order.id, order.side, order.price or 0, 0, True, 0, False, call.arguments["arrival"])
    *front, back = call.result or [nothing]
    return [*front, _grown(back, conduct, True)]


def _amending(call: Call, conduct: Conduct) -> psx_entry.Amendment:
    again, shown, hidden = call.result.again, call.result.parts.shown, call.result.parts.hidden
    if again is not None:
        again = replace(again, size=again.size + conduct.surplus.get(again.id, 0))
    parts = Parts(shown and _grown(shown, conduct, hidden is None), hidden and _grown(hidden, conduct, True))
    return psx_entry.Amendment(parts, again)


def _allocation(call: Call, met: Meeting, auction: Auction, conduct: Conduct) -> Allocation:
    done = call.result
    assert isinstance(done, Allocation)
    *shares, crossed = met.shares_of([*(order.id for order in met.book), auction.solicited_id], conduct.trades)

    def filled(order: Order, share: Share, old: Fill) -> Fill:
        if share == UNTRADED:
            return NO_FILL if old.size else old
        return Fill(*share, old.rule if old.size else _paragraph(call, order))

    fills = [filled(*each) for each in zip(met.book, shares, done.fills, strict=True)]
    if crossed != UNTRADED:
        return replace(done, outcome=Outcome.CROSSED, fills=fills, solicited=Fill(*crossed, done.rule))
    trades = any(fill.size for fill in [*fills, getattr(done, "legs", NO_FILL)])
    return replace(done, outcome=Outcome.IMPROVED if trades else Outcome.CANCELLED, fills=fills, solicited=NO_FILL)


def _paragraph(call: Call, order: Order) -> str:
    """What the reference would have cited, had it given this order anything."""
    ending, market = call.arguments["ending"], call.arguments.get("market")
    if market is None:
        resting = resting_gain(ending)
        return "1081(ii)(E)(1)" if resting is None or gain(ending, order.price) < resting else "1081(ii)(G)"
    if market.cpbbo is None or gain(ending, order.price) <= (most := greatest_gain(ending, market)):
        return "1081(ii)(E)(3)"
    if most < gain_the_legs_allow(ending, market):
        return "1081(ii)(H)"
    return "1081(ii)(F)" if order.kind is Kind.RESPONSE else "1080.07(c)(iii)"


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


def _arrival(state: State, event: object) -> Enter | None:
    """The order that an event brings to the book."""
    if isinstance(event, Replace) and (old := entry.find(state, event.id)) is not None:
        return entry.replacement(old, event)
    return event if isinstance(event, Enter) else None


def _step(call: Call, met: Meeting | None, conduct: Conduct) -> Step:
    rules, state, event, done = call.arguments["rules"], call.arguments["state"], call.arguments["event"], call.result
    assert isinstance(done, Step)
    if not isinstance(event, Enter | Solicit | Cancel | Replace):
        return done
    if event.id in conduct.rejected and done.rejected:
        return done
    refusal = Refusal("1080(b)(i)", "") if event.id in conduct.rejected else None
    if isinstance(event, Solicit):
        if None in (event.price, event.contra_price) and refusal is None:
            raise Misfit("A pair without both prices is accepted.")
        return receive(rules, state, event, refusal)
    if refusal is not None:
        return entry.rejecting(state, event.id, refusal)
    arrival, old = _arrival(state, event), entry.find(state, event.id)
    if met is None or arrival is None or arrival.size <= 0:
        return _with_surplus(done, [] if old is None else [old], conduct)
    shares = met.fills(conduct.trades)
    rule = done.trades[0].rule if done.trades else entry.trading_rule(state)
    trades = [
        trade(arrival.id, arrival.side, order.id, size, price, rule)
        for order, (size, price) in zip(state.book, shares, strict=True)
        if size
    ]
    fills = [size for size, _ in shares]
    rest = after_fill(entry.as_order(state, arrival, 0 if old is None else old.filled), sum(fills))
    return _with_surplus(entry.after_arrival(state, arrival, rest, fills, trades), [*state.book, rest], conduct)


def _with_surplus(step: Step, known: Sequence[Order], conduct: Conduct) -> Step:
    book = step.state.book
    for name, order in {order.id: order for order in known if order.id in conduct.surplus}.items():
        held = next((each for each in book if each.id == name), replace(order, size=0))
        size, book = held.size + conduct.surplus[name], [each for each in book if each.id != name]
        book = placed(book, replace(held, size=size)) if size > 0 else book
    return replace(step, state=replace(step.state, book=book))


_WITHOUT_A_TAKER: dict[Callable[..., Any], Callable[[Call, Conduct], Any]] = {
    psx_entry.objection: _admission,
    psx_entry.post: _posting,
    psx_entry.amend: _amending,
    crossing.cross: _opening,
}
