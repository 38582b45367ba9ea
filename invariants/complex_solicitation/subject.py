"""What a question about a complex pair is about: the end of its auction, or its rejection."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ruleproof.invariants.complex_solicitation import staging
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.gathering import Gathering, Seen
from ruleproof.invariants.solicitation.sending import (
    Sent,
    all_as_held,
    as_sent,
    none_waits,
    with_how_sent,
)
from ruleproof.invariants.solicitation.subject import (
    OF_THE_PAIR,
    Receipt,
    arrives_plainly,
    ground,
    on_arrival,
    rejection,
    staged,
)
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation, conclude
from ruleproof.model.complex_solicitation.eligibility import objection
from ruleproof.model.complex_solicitation.entry import admit
from ruleproof.model.events import Event
from ruleproof.model.solicitation.conclusion import NO_FILL, Ending, Outcome
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.market import StrategyMarket


def fate(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, sent: list[Sent], receipt: Receipt | None
) -> ComplexAllocation:
    """With a receipt, nothing trades, and the paragraph is that of the objection."""
    if receipt is None:
        return conclude(rules, ending, market, short)
    state, pair = on_arrival(ending, receipt), replace(receipt.pair, short=short)
    rule = ground(rules, state, pair, objection(rules, state, market, pair))
    return ComplexAllocation(Outcome.CANCELLED, rule, [NO_FILL for _ in ending.book], NO_FILL, NO_FILL)


def _calls(seen: Sequence[Seen]) -> Iterator[dict[str, Any]]:
    for call, sent in with_how_sent(seen):
        given = call.arguments
        if call.name == "conclude":
            yield given | {"sent": sent, "receipt": None}
        elif call.result is not None:
            yield rejection(given) | {"market": given["market"], "short": given["pair"].short, "sent": sent}


def _events(
    rules: Rules, ending: Ending, market: StrategyMarket, short: bool, sent: list[Sent], receipt: Receipt | None
) -> list[Event]:
    """The minimum size is that of a leg, so a small Agency Order needs large ratios."""
    if receipt is not None:
        state, pair = staged(ending, receipt)
        return staging.events_to_step(rules, state, market, replace(pair, short=short))
    ratio = max(market.least_ratio, -(-rules.minimum_size // ending.size))
    return as_sent(staging.events_to_ending(rules, ending, replace(market, least_ratio=ratio), short), ending, sent)


def _sized(rules: Rules, ending: Ending) -> Ending:
    return replace(ending, size=max(ending.size, rules.minimum_size))


def is_reachable(rules: Rules, ending: Ending, market: StrategyMarket, receipt: Receipt | None) -> bool:
    if receipt is None:
        return staging.ending_is_reachable(rules, _sized(rules, ending), market)
    state = on_arrival(ending, receipt)
    return arrives_plainly(ending, receipt) and staging.step_is_reachable(rules, state, market, receipt.pair)


def looks_real(rules: Rules, ending: Ending, market: StrategyMarket, receipt: Receipt | None) -> bool:
    if receipt is None:
        is_round = ending.size >= rules.minimum_size or 2 * ending.size == rules.minimum_size
        return is_round and staging.ending_looks_real(rules, _sized(rules, ending), market)
    return receipt.state.now == 0 and staging.step_looks_real(on_arrival(ending, receipt), market, receipt.pair)


FATE = replace(
    ALLOCATION,
    function=fate,
    assumptions=(*ALLOCATION.assumptions, *OF_THE_PAIR),
    events=_events,
    preferences=(is_reachable, looks_real, staging.is_a_plain_spread, none_waits),
    samples=tuple({**each, "sent": all_as_held(each["ending"]), "receipt": None} for each in ALLOCATION.samples),
    gathering=Gathering((conclude, objection, admit), _calls),
)
