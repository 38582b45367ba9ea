"""What another engine did, as the results of the Solicitation Auction's decisions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ruleproof.counterexamples.recasting import UNTRADED, Conduct, Meeting, Misfit, Recasting, Share
from ruleproof.counterexamples.replay import Call
from ruleproof.invariants.solicitation.allocation import gain, resting_gain
from ruleproof.model.book import after_fill, placed, trade
from ruleproof.model.events import Cancel, Enter, Replace, Solicit
from ruleproof.model.orders import Order
from ruleproof.model.reports import Refusal
from ruleproof.model.solicitation import entry
from ruleproof.model.solicitation.auction import receive
from ruleproof.model.solicitation.conclusion import NO_FILL, Allocation, Fill, Outcome
from ruleproof.model.solicitation.state import Auction, State, Step

Citing = Callable[[Call, Order], str]
Holding = Callable[[Call, Enter, int], Order]  # an arriving order, as the book would hold it


def paragraph(call: Call, order: Order) -> str:
    """What the reference would have cited, had it given this order anything."""
    ending = call.arguments["ending"]
    resting = resting_gain(call.arguments["rules"], ending)
    return "1081(ii)(E)(1)" if resting is None or gain(ending, order.price) < resting else "1081(ii)(G)"


def as_held(call: Call, arrival: Enter, filled: int) -> Order:
    return entry.arrival(call.arguments["rules"], call.arguments["state"], arrival, filled)


def recastings(calls: Sequence[Call], citing: Citing = paragraph, holding: Holding = as_held) -> Iterator[Recasting]:
    """An allocation is not told the pair's ids. They are in the state of the step that calls it."""
    auction = None
    for call in calls:
        given, met = call.arguments, None
        if isinstance(state := given.get("state"), State):
            auction = state.auction
        if isinstance(call.result, Allocation) and auction is not None:
            met = Meeting(auction.agency_id, auction.side, given["ending"].book, is_auctioned=True)
            yield Recasting(call, partial(_allocation, call, met, auction, citing), met)
        elif isinstance(call.result, Step):
            if (arrival := _arrival(given["state"], given["event"])) is not None:
                met = Meeting(arrival.id, arrival.side, given["state"].book, auction.agency_id if auction else "")
            yield Recasting(call, partial(_step, call, met, holding), met)


def _allocation(call: Call, met: Meeting, auction: Auction, citing: Citing, conduct: Conduct) -> Allocation:
    done = call.result
    assert isinstance(done, Allocation)
    *shares, crossed = met.shares_of([*(order.id for order in met.book), auction.solicited_id], conduct.trades)

    def filled(order: Order, share: Share, old: Fill) -> Fill:
        if share == UNTRADED:
            return NO_FILL if old.size else old
        return Fill(*share, old.rule if old.size else citing(call, order))

    fills = [filled(*each) for each in zip(met.book, shares, done.fills, strict=True)]
    if crossed != UNTRADED:
        return replace(done, outcome=Outcome.CROSSED, fills=fills, solicited=Fill(*crossed, done.rule))
    trades = any(fill.size for fill in [*fills, getattr(done, "legs", NO_FILL)])
    return replace(done, outcome=Outcome.IMPROVED if trades else Outcome.CANCELLED, fills=fills, solicited=NO_FILL)


def _arrival(state: State, event: object) -> Enter | None:
    """The order that an event brings to the book."""
    if isinstance(event, Replace) and (old := entry.find(state, event.id)) is not None:
        return entry.replacement(old, event)
    return event if isinstance(event, Enter) else None


def _step(call: Call, met: Meeting | None, holding: Holding, conduct: Conduct) -> Step:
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
    rest = after_fill(holding(call, arrival, 0 if old is None else old.filled), sum(fills))
    return _with_surplus(entry.after_arrival(rules, state, arrival, rest, fills, trades), [*state.book, rest], conduct)


def _with_surplus(step: Step, known: Sequence[Order], conduct: Conduct) -> Step:
    book = step.state.book
    for name, order in {order.id: order for order in known if order.id in conduct.surplus}.items():
        held = next((each for each in book if each.id == name), replace(order, size=0))
        size, book = held.size + conduct.surplus[name], [each for each in book if each.id != name]
        book = placed(book, replace(held, size=size)) if size > 0 else book
    return replace(step, state=replace(step.state, book=book))
