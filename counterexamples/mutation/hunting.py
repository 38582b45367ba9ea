"""Having the solver make up calls for a mutant that no recorded call shows to be wrong."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache

from ruleproof.counterexamples.monitor import calls_made, decisions_of
from ruleproof.counterexamples.mutation.variants import variants
from ruleproof.counterexamples.reach import names_in, reachable
from ruleproof.counterexamples.replay import Call
from ruleproof.invariants.claims import Decision, Rulebook, evaluate
from ruleproof.model.rebinding import AnyFunction, contracts_off
from ruleproof.model.sessions import BadEvent
from ruleproof.proofs.swaps import Swap, Swaps

ORDERS = 3


def staged_calls(rulebook: Rulebook, swaps: Swaps, swap: Swap, seconds: float) -> Iterator[tuple[Call, list[Call]]]:
    """For each difference that the solver finds: that very call, and those made when events are staged for it."""
    deadline = time.monotonic() + seconds
    decisions = decisions_of(rulebook.mechanism.invariants)
    for decision in nearest(decisions, swap.original):
        settings = [each.rules for each in variants(rulebook, _names_around(decision, swap.original))]
        for arguments in swaps.differences(decision, settings, swap, ORDERS, deadline - time.monotonic()):
            variant = next(each for each in variants(rulebook) if each.rules == arguments["rules"])
            calls = []
            with contracts_off(), suppress(BadEvent):  # Staging is only an attempt.
                calls = calls_made(variant, decisions, evaluate(decision.events, arguments))
            yield Call(decision, arguments), [call for call in calls if call.error is None]


@cache
def _below(function: AnyFunction) -> frozenset[AnyFunction]:
    return frozenset(reachable([function]))


def nearest(decisions: Sequence[Decision], function: AnyFunction) -> list[Decision]:
    """Those that can run the function, with the least code first: their questions are the easiest."""
    affected = [each for each in decisions if function in _below(each.function)]
    return sorted(affected, key=lambda each: len(_below(each.function)))


def _names_around(decision: Decision, function: AnyFunction) -> set[str]:
    """Every name in the function, in what it calls, and in the decision's code on the way to it."""
    callers = [each for each in _below(decision.function) if function in _below(each)]
    return {name for each in (*callers, *_below(function)) for name in names_in(each)}
