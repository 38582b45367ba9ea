"""What comes of putting one function in another's place. Ask from a process that can be killed."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from types import FunctionType
from typing import Any

from ruleproof.invariants.claims import Decision, Rulebook
from ruleproof.model.rebinding import current
from ruleproof.proofs.logic.goals import Fact, Proof, Step, Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, Term, and_, not_
from ruleproof.proofs.obligations import Run, Runs, Variant, any_arguments, steps_for, trusting, variants
from ruleproof.proofs.python.context import Check, Concern
from ruleproof.proofs.python.sequences import equal
from ruleproof.proofs.python.shapes import concrete, lifted, symbolic
from ruleproof.proofs.python.sources import Source, source_of
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.python.values import Record, Value
from ruleproof.proofs.solving.prover import Prover
from ruleproof.proofs.solving.solvers import Status
from ruleproof.proofs.witnesses import NOTHING

_SHARE_OF_ONE_CASE = 0.4  # of the time that is left, so that a hard case does not hide an easy one


@dataclass(frozen=True)
class Swap:
    original: FunctionType
    replacement: FunctionType


class Swaps:
    """Questions about putting one function in another's place. It must not outlive a change to the engine."""

    def __init__(self, rulebook: Rulebook, free: Sequence[str] = ()) -> None:
        """Proofs cover every value of the settings named in `free`."""
        self._decisions = list(dict.fromkeys(invariant.decision for invariant in rulebook.mechanism.invariants))
        self._rules = partial(_with_unknowns, rulebook.rules, free)
        self._run, self._sources_behind = cache(_whole_run), cache(Runs.sources_behind)
        self._sources_in = cache(self._sources_in_case)

    def differences(
        self, decision: Decision, settings: Sequence[Any], swap: Swap, orders: int, timeout: float
    ) -> Iterator[dict[str, Any]]:
        """Arguments on which the swap changes the decision's result or makes it raise: one for each case and bound.

        They meet the decision's assumptions and its first preference. They are the solver's word, and prove nothing.
        """
        prover, question = Prover(timeout), cache(partial(_difference, decision, swap))
        for rules, bound, variant in product(settings, range(1, orders + 1), list(variants(decision))):
            if prover.time_left <= 0:
                return
            with suppress(Unsupported):
                run = self._run(decision, rules, variant)
                if facts := question(run):
                    status, model = prover.model(facts, bound, _SHARE_OF_ONE_CASE * prover.time_left)
                    if status is Status.SAT:
                        found = {name: concrete(run.arguments[name], model) for name, _ in variant.kinds}
                        yield {"rules": rules} | found

    def is_same_function(self, swap: Swap, timeout: float) -> bool:
        """True only if it is proved that the two agree on all arguments that meet the original's preconditions."""
        agreement = _Agreement(swap, Prover(timeout), self._sources_behind)
        with suppress(Unsupported):
            return agreement.is_word_for_word() or agreement.leaves_alone(swap.original)
        return False

    def is_equivalent(self, swap: Swap, timeout: float) -> bool:
        """True only if it is proved, for any number of orders, that the swap changes no decision's result.

        Contracts of functions that the swap does not reach are taken as proved: `verify` does that.
        """
        with suppress(Unsupported):
            cases = [(decision, variant) for decision in self._decisions for variant in variants(decision)]
            affected = [case for case in cases if source_of(swap.original) in self._sources_in(*case)]
            agreement = _Agreement(swap, Prover(timeout), self._sources_behind)
            return all(
                agreement.holds(
                    _function_of(decision),
                    self._arguments(variant),
                    [(each.sentence, each.predicate) for each in decision.assumptions],
                )
                for decision, variant in affected
            )
        return False

    def _arguments(self, variant: Variant) -> dict[str, Value]:
        return {"rules": self._rules()} | variant.arguments()

    def _sources_in_case(self, decision: Decision, variant: Variant) -> set[Source]:
        """All the code that the decision can run in this case, that behind contracts included."""
        translation = Translation(lambda function: True, checks_contracts=False)
        translation.context.apart(partial(translation.call, _function_of(decision), **self._arguments(variant)))
        return set(translation.visited).union(*map(self._sources_behind, translation.used))


def _function_of(decision: Decision) -> FunctionType:
    function = current(decision.function)
    assert isinstance(function, FunctionType)
    return function


def _with_unknowns(rules: Any, free: Sequence[str]) -> Value:
    record = lifted(rules)
    assert isinstance(record, Record)
    values = (
        symbolic(f"rules.{name}", type(getattr(rules, name))) if name in free else value
        for name, value in zip(record.names, record.values, strict=True)
    )
    return replace(record, values=tuple(values))


def _whole_run(decision: Decision, rules: Any, variant: Variant) -> Run:
    return Run(decision, rules, variant, Translation(trusting(NOTHING), checks_contracts=False))


def _difference(decision: Decision, swap: Swap, run: Run) -> list[Fact]:
    """What is true of a call that the swap changes. Empty if there plainly is none."""
    if run.result is None or source_of(swap.original) not in run.sources:
        return []
    translation = _SwapInBodies(trusting(NOTHING), swapped={swap.original: swap.replacement}, checks_contracts=False)
    after, checks = translation.context.apart(partial(translation.call, run.function, **run.arguments))
    new = [check.holds for check in _new(checks, run.checks)]
    alike = FALSE if after is None else and_(equal(run.result, after), *new)
    if alike is TRUE:
        return []
    wishes = [Fact("wished", translation.holds_quietly(each, run.arguments)) for each in decision.preferences[:1]]
    return [*run.assumed, *wishes, Fact("the results differ", not_(alike))]


def _new(later: Sequence[Check], earlier: Sequence[Check]) -> list[Check]:
    old = {check.holds for check in earlier}
    return [check for check in later if check.holds not in old]


class _SwapInBodies(Translation):
    """A contract was proved as it is written, so it goes on meaning the functions that were swapped out."""

    def holds(self, predicate: Callable[..., Any], values: Mapping[str, Value]) -> Term:
        swapped, self.swapped = self.swapped, {}
        try:
            return super().holds(predicate, values)
        finally:
            self.swapped = swapped


class _Agreement:
    """Proves that a function gives the same results before and after a swap."""

    def __init__(self, swap: Swap, prover: Prover, sources_behind: Callable[[FunctionType], Container[Source]]) -> None:
        self._swap, self._prover, self._sources_behind = swap, prover, sources_behind
        self._unchanged: dict[FunctionType, bool] = {}

    def _is_unaffected(self, function: FunctionType) -> bool:
        """Whether a function with a contract gives the same results after the swap, so that calls of it match."""
        original = self._swap.original
        if function is self._swap.replacement:
            return False
        if function not in self._unchanged:
            self._unchanged[function] = False
            self._unchanged[function] = source_of(original) not in self._sources_behind(function) or (
                function is not original and self.leaves_alone(function)
            )
        return self._unchanged[function]

    def is_word_for_word(self) -> bool:
        """Whether the two translate to the same terms, as when what was changed is never read."""
        context = (translation := Translation(trusting(NOTHING), checks_contracts=False)).context
        arguments = any_arguments(self._swap.original)
        before, earlier = context.apart(partial(translation.call, self._swap.original, **arguments))
        after, later = context.apart(partial(translation.call, self._swap.replacement, **arguments))
        return before is not None and after is not None and equal(before, after) is TRUE and not _new(later, earlier)

    def leaves_alone(self, function: FunctionType) -> bool:
        """On any arguments that meet its preconditions."""
        preconditions = [(each.description, each.condition) for each in source_of(function).requires]
        return self.holds(function, any_arguments(function), preconditions)

    def holds(
        self, function: FunctionType, arguments: dict[str, Value], assumed: Sequence[tuple[str, Callable[..., Any]]]
    ) -> bool:
        """Wherever the function returns before the swap, it does after it, and with an equal result."""
        translation = _SwapInBodies(self._is_unaffected, checks_contracts=False)
        given = [Fact(name, translation.holds_quietly(predicate, arguments)) for name, predicate in assumed]
        call = partial(translation.call, function, **arguments)
        before, earlier = translation.context.apart(call)
        translation.swapped = {self._swap.original: self._swap.replacement}
        after, later = translation.context.apart(call)
        if before is None or after is None:
            return before is None
        returned = [Fact(check.description, check.holds) for check in earlier if check.concern is Concern.CALL]
        steps = (*steps_for(_new(later, earlier)), Step("the results are equal", (equal(before, after),)))
        return self._prover.follows(Proof((*given, *translation.facts, *returned), steps, ()))
