"""What another engine did, recast as for simple orders but under the paragraphs for Complex Orders."""

from collections.abc import Iterator, Sequence

from ruleproof.counterexamples.recasting import Recasting
from ruleproof.counterexamples.replay import Call
from ruleproof.counterexamples.solicitation import recasting as simple
from ruleproof.invariants.complex_solicitation.conditions import paragraph_for
from ruleproof.model.complex_solicitation import entry
from ruleproof.model.events import Enter
from ruleproof.model.orders import Order


def recastings(calls: Sequence[Call]) -> Iterator[Recasting]:
    return simple.recastings(calls, _paragraph, _as_held)


def _paragraph(call: Call, order: Order) -> str:
    rules, ending, market = (call.arguments[name] for name in ("rules", "ending", "market"))
    return "1081(ii)(E)(3)" if market.cpbbo is None else paragraph_for(rules, order, ending, market)


def _as_held(call: Call, arrival: Enter, filled: int) -> Order:
    rules, state, market = (call.arguments[name] for name in ("rules", "state", "market"))
    return entry.arrival(rules, state, market, arrival, filled)
