"""What another engine did, as the results of PSX's decisions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ruleproof.counterexamples.recasting import Conduct, Meeting, Misfit, Recasting
from ruleproof.counterexamples.replay import Call
from ruleproof.invariants.psx.decisions import EXECUTION
from ruleproof.model.psx import entry as psx_entry
from ruleproof.model.psx import execution as psx_execution
from ruleproof.model.psx.parts import Part, Parts, reduced
from ruleproof.model.psx.rules import ORDER_HANDLING
from ruleproof.model.reports import Refusal


def recastings(calls: Sequence[Call]) -> Iterator[Recasting]:
    for call in calls:
        if call.decision.function is EXECUTION.function:
            met = Meeting(call.arguments["order"].id, call.arguments["order"].side)
            yield Recasting(call, partial(_execution, call, met), met)
        elif call.decision.function in _WITHOUT_A_TAKER:
            yield Recasting(call, partial(_WITHOUT_A_TAKER[call.decision.function], call))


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


_WITHOUT_A_TAKER: dict[Callable[..., Any], Callable[[Call, Conduct], Any]] = {
    psx_entry.objection: _admission,
    psx_entry.post: _posting,
    psx_entry.amend: _amending,
}
