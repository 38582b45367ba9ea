"""What another engine did, recast as for simple orders but under the paragraphs for Complex Orders."""

from collections.abc import Iterator, Sequence

from ruleproof.counterexamples.recasting import Recasting
from ruleproof.counterexamples.replay import Call
from ruleproof.counterexamples.solicitation import recasting as simple
from ruleproof.invariants.complex_solicitation.outcome import gain_the_legs_allow, greatest_gain
from ruleproof.invariants.solicitation.allocation import gain
from ruleproof.model.orders import Kind, Order


def recastings(calls: Sequence[Call]) -> Iterator[Recasting]:
    return simple.recastings(calls, _paragraph)


def _paragraph(call: Call, order: Order) -> str:
    ending, market = call.arguments["ending"], call.arguments["market"]
    if market.cpbbo is None or gain(ending, order.price) <= (most := greatest_gain(ending, market)):
        return "1081(ii)(E)(3)"
    if most < gain_the_legs_allow(ending, market):
        return "1081(ii)(H)"
    return "1081(ii)(F)" if order.kind is Kind.RESPONSE else "1080.07(c)(iii)"
