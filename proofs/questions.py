"""Single questions, answered in this process. Ask them from one that can be killed."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from types import FunctionType
from typing import Any

from ruleproof.invariants.claims import Decision, Invariant, Rulebook, returns
from ruleproof.proofs.context import Concern
from ruleproof.proofs.foundations import Foundations, contracts_of
from ruleproof.proofs.obligations import Proof, Run, Runs, Step, any_arguments, steps_for, variants
from ruleproof.proofs.prover import Prover
from ruleproof.proofs.sequences import equal
from ruleproof.proofs.sources import source_of
from ruleproof.proofs.translation import Fact, Translation
from ruleproof.proofs.values import Unsupported
from ruleproof.proofs.witnesses import NOTHING, Cases, Confirm, Witness


def check_claim(
    rulebook: Rulebook, invariant: Invariant, orders: int | None, timeout: float, on_trust: bool = False
) -> bool | None:
    """Whether the claim holds up to a bound, or for any number of orders. None if that is not settled.

    The contracts and the safety of the code, which all claims share, are proved afresh unless taken `on_trust`.
    """
    runs, prover = Runs(), Prover(timeout)
    cases = Cases(rulebook, invariant, runs, prover)
    trust = None
    if not on_trust:
        if orders is not None and orders <= 1:
            return _within(cases, orders, NOTHING, False)
        foundations = Foundations(runs)
        under = foundations.under(rulebook, invariant.decision)
        if not foundations.prove(prover, under):
            return None if orders is None else _within(cases, orders, NOTHING, False)
        trust = contracts_of(under)
    if invariant.predicate is returns or all(prover.follows(cases.claim(v, trust).proof()) for v in cases.variants):
        return True
    return None if orders is None else _within(cases, orders, trust, True)


def _within(cases: Cases, orders: int, trust: frozenset[FunctionType] | None, is_safe: bool) -> bool | None:
    search = cases.search(orders, trust, is_safe, None)
    return True if search.clear == orders else False if search.orders is not None else None


def find_witness(
    rulebook: Rulebook, invariant: Invariant, orders: int, timeout: float, confirm: Confirm
) -> Witness | None:
    return Cases(rulebook, invariant, Runs(), Prover(timeout)).search(orders, NOTHING, True, confirm).witness


def is_equivalent(
    rulebook: Rulebook, original: Callable[..., Any], replacement: Callable[..., Any], timeout: float
) -> bool:
    """True only if it is proved, for any number of orders, that the swap changes no decision's result.

    It is enough that one function on every path from the decisions to the swap gives the same results.
    Contracts of functions that the swap does not reach are taken as proved: `verify` does that.
    """
    assert isinstance(original, FunctionType) and isinstance(replacement, FunctionType)
    prover, swap = Prover(timeout), _Swap(original, replacement)
    decisions = dict.fromkeys(invariant.decision for invariant in rulebook.invariants)
    with suppress(Unsupported):
        if swap.leaves_alone(prover, original):
            return True
    with suppress(Unsupported):
        return all(swap.leaves_decision_alone(prover, rulebook, decision) for decision in decisions)
    return False


class _Swap:
    def __init__(self, original: FunctionType, replacement: FunctionType) -> None:
        self._original, self._replacement = original, replacement
        self._unchanged: dict[FunctionType, bool] = {}

    def _is_unaffected(self, prover: Prover, function: FunctionType) -> bool:
        """Whether a function with a contract gives the same results after the swap, so that calls of it match."""
        if function is self._replacement:
            return False
        if function not in self._unchanged:
            self._unchanged[function] = False
            self._unchanged[function] = source_of(self._original) not in Runs.sources_behind(function) or (
                function is not self._original and self.leaves_alone(prover, function)
            )
        return self._unchanged[function]

    def _trusted(self, prover: Prover) -> Callable[[FunctionType], bool]:
        return partial(self._is_unaffected, prover)

    def leaves_alone(self, prover: Prover, function: FunctionType) -> bool:
        """On any arguments that meet its preconditions."""
        source, translation = source_of(function), Translation(self._trusted(prover), checks_contracts=False)
        arguments = any_arguments(function)
        given = [
            Fact(each.description, translation.holds_quietly(each.condition, arguments)) for each in source.requires
        ]
        return self._agree(prover, translation, given, partial(translation.call, function, **arguments))

    def leaves_decision_alone(self, prover: Prover, rulebook: Rulebook, decision: Decision) -> bool:
        for variant in variants(decision):
            translation = Translation(self._trusted(prover), checks_contracts=False)
            run = Run(decision, rulebook.rules, variant, translation)
            call = partial(translation.call, run.function, **run.arguments)
            if not self._agree(prover, translation, run.assumed, call):
                return False
        return True

    def _agree(self, prover: Prover, translation: Translation, given: Sequence[Fact], call: Callable[[], Any]) -> bool:
        """Wherever the original returns, so does the replacement, and with an equal result."""
        before, earlier = translation.context.apart(call)
        translation.swapped = {self._original: self._replacement}
        after, later = translation.context.apart(call)
        if before is None or after is None:
            return before is None
        old = {check.holds for check in earlier}
        new = [check for check in later if check.holds not in old]
        returned = [Fact(check.description, check.holds) for check in earlier if check.concern is Concern.CALL]
        steps = (*steps_for(new), Step("the results are equal", (equal(before, after),)))
        return prover.follows(Proof((*given, *translation.facts, *returned), steps, ()))
