"""One decision under two rulebooks, on the same arguments. Ask from a process that can be killed."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from types import FunctionType
from typing import Any

from ruleproof.invariants.claims import Decision, Predicate, Rulebook
from ruleproof.model.rebinding import Clause, current, enforcing
from ruleproof.proofs.foundations import Foundations
from ruleproof.proofs.logic.goals import Fact, Proof, Step
from ruleproof.proofs.logic.terms import FALSE, TRUE, Term, and_, conjuncts, implies, not_, or_
from ruleproof.proofs.obligations import Runs, Variant, any_arguments, steps_for, trusting, variants
from ruleproof.proofs.python.context import Check, Concern
from ruleproof.proofs.python.sequences import any_of, equal, flat_map
from ruleproof.proofs.python.shapes import concrete, lifted
from ruleproof.proofs.python.sources import Source, source_of
from ruleproof.proofs.python.translation import Translation, fingerprint
from ruleproof.proofs.python.values import Items, Label, Maybe, One, Record, Value
from ruleproof.proofs.solving.prover import Model, Prover
from ruleproof.proofs.solving.solvers import Status
from ruleproof.proofs.witnesses import NOTHING

CITATIONS = ("rule", "paragraphs")  # the fields of a result that cite the rule
_COMMENTARY = (*CITATIONS, "explanations", "reason")
_SHARE_OF_ONE_CASE = 0.3  # of the time that is left, so that a hard case does not hide an easy one


@dataclass(frozen=True)
class Excuse:
    """A difference in this decision is allowed in a call of which the predicates are true, under either rulebook."""

    decision: Decision
    predicates: tuple[Predicate, ...]


@dataclass(frozen=True)
class _Side:
    result: "Value | None"  # None if it is sure to raise
    checks: list[Check]
    assumed: list[Fact]
    excused: Term
    wishes: list[Fact]


class Comparison:
    def __init__(self, old: Rulebook, new: Rulebook, excuse: Excuse | None = None) -> None:
        self._rulebooks, self._excuse = (old, new), excuse
        self._replaced = {source_of(_plain(each.original)) for each in (*old.clauses, *new.clauses)}
        self._sides = cache(self._translated)

    def is_same(self, decision: Decision, settled: Collection[Decision], prover: Prover, bound: int | None) -> bool:
        """True only if it is proved that the two give equal results, or both raise, up to any bound on the lists.

        The old rulebook's assumptions are taken as given, and the new one's must follow from them. Where both make
        the same call of a `settled` decision, it is taken to give the same result.
        """
        for variant in variants(decision):
            old, new, translation = self._sides(decision, variant, frozenset(settled), True)
            if old.result is None or new.result is None:
                return False
            given = {fact.holds for fact in old.assumed}
            steps = [Step(fact.name, (fact.holds,)) for fact in new.assumed if fact.holds not in given]
            steps += steps_for([*_only_in(old, new), *_only_in(new, old)])
            steps += [Step("the same calls are made", tuple(_pinned_calls(old, new)))]
            alike = conjuncts(equal(old.result, new.result))
            steps += [Step("the results are equal", tuple(or_(old.excused, new.excused, each) for each in alike))]
            if all(goal is TRUE for step in steps for goal in step.goals):
                continue
            # Where a check that both make fails, both raise.
            common = [
                check for check in old.checks if check.concern is Concern.CALL and check not in _only_in(old, new)
            ]
            facts = (*old.assumed, *translation.facts, *(Fact(each.description, each.holds) for each in common))
            denial = Fact("they differ", not_(and_(*[goal for step in steps for goal in step.goals])))
            if not (
                prover.follows(Proof(facts, tuple(steps), ()))
                if bound is None
                else prover.excludes(f"{decision.name} is unchanged", [*facts, denial], bound) is Status.UNSAT
            ):
                return False
            with enforcing(()):
                foundations = Foundations(Runs())
                if not foundations.prove(prover, foundations.of(translation.used)):
                    return False
        return True

    def differences(self, decision: Decision, prover: Prover, orders: int) -> Iterator[tuple[Rulebook, dict[str, Any]]]:
        """Arguments on which the two differ, each with a new combination of paragraphs.

        They meet the assumptions of the rulebook that comes with them. They are the solver's word, and prove nothing.
        """
        seen: list[tuple[set[str], ...]] = []
        for bound in range(1, orders + 1):
            for variant in variants(decision):
                old, new, _ = self._sides(decision, variant, frozenset(), False)
                if old.result is None or new.result is None:
                    continue
                alike = and_(equal(_bare(old.result), _bare(new.result)), *[c.holds for c in _only_in(new, old)])
                differ = Fact("they differ", not_(or_(alike, old.excused, new.excused)))
                sides = [(self._rulebooks[1], new), *[(self._rulebooks[0], old)] * (old.assumed != new.assumed)]
                for rulebook, side in sides if differ.holds is not FALSE else ():
                    while prover.time_left > 0:
                        known = [and_(*map(_cites_all, (old.result, new.result), each)) for each in seen]
                        facts = [*side.assumed, differ, Fact("it is of a new kind", not_(or_(*known)))]
                        if (model := _most_lifelike(prover, facts, side.wishes, bound)) is None:
                            break
                        seen.append(tuple(set(_cited(concrete(each, model))) for each in (old.result, new.result)))
                        found = {name: concrete(value, model) for name, value in variant.arguments().items()}
                        yield rulebook, {"rules": rulebook.rules} | found

    def _translated(
        self, decision: Decision, variant: Variant, settled: frozenset[Decision], for_a_proof: bool
    ) -> tuple[_Side, _Side, Translation]:
        trusted = self._is_untouched if for_a_proof else trusting(NOTHING)
        translation = _Pinning(trusted, checks_contracts=for_a_proof)
        translation.pinned = {_plain(current(each.function)) for each in settled}
        arguments, sides = variant.arguments(), []
        for rulebook in self._rulebooks:
            with rulebook.in_force():
                sides.append(self._side(translation, decision, {"rules": lifted(rulebook.rules)} | arguments))
            translation.is_second = True
        return sides[0], sides[1], translation

    def _side(self, translation: "_Pinning", decision: Decision, values: dict[str, Value]) -> _Side:
        def holds(predicate: Predicate, values: Mapping[str, Value]) -> Term:
            """False where it would raise."""
            found, errors = translation.context.apart(partial(translation.holds, predicate, values))
            return and_(found or FALSE, *[each.holds for each in errors if each.concern is not Concern.BRANCH])

        assumed = [Fact(each.sentence, holds(each.predicate, values)) for each in decision.assumptions]
        translation.rules = values["rules"]
        call = partial(translation.call, _plain(current(decision.function)), *values.values())
        result, checks = translation.context.apart(call)
        translation.rules, excused = None, FALSE
        if self._excuse is not None and self._excuse.decision is decision and result is not None:
            excused = and_(*[holds(each, values | {"result": result}) for each in self._excuse.predicates])
        wishes = [] if translation.is_for_a_proof else [Fact("wished", holds(p, values)) for p in decision.preferences]
        return _Side(result, checks, assumed, excused, wishes)

    def _is_untouched(self, function: FunctionType) -> bool:
        """A contract can stand in on both sides only if no clause is replaced behind it, or in its conditions."""
        if any(function is each.replacement for rulebook in self._rulebooks for each in rulebook.clauses):
            return False
        return not self._replaced or self._replaced.isdisjoint(_sources_behind(function))


class _Pinning(Translation):
    """The second run takes the first one's result for an equal call of a pinned function, and marks where it did."""

    def __init__(self, trusted: Callable[[FunctionType], bool], checks_contracts: bool) -> None:
        super().__init__(trusted, checks_contracts=checks_contracts)
        self.is_for_a_proof = checks_contracts
        self.pinned: set[FunctionType] = set()
        self.rules: Value | None = None  # while a run is being translated
        self.is_second = False
        self._calls: dict[Hashable, tuple[Value | None, list[Check]]] = {}

    def call(self, function: FunctionType, /, *positional: Value, **named: Value) -> Value:
        if function not in self.pinned or named or self.context.depth or positional[0] != self.rules:
            return super().call(function, *positional, **named)
        key = function, fingerprint(positional[1:], 0)
        if key not in self._calls and not self.is_second:
            self._calls[key] = self.context.apart(partial(super().call, function, *positional))
        result, checks = self._calls.get(key, (None, []))
        if result is None:
            return super().call(function, *positional)
        mark = Check(Concern.BRANCH, str(list(self._calls).index(key)), "", FALSE)
        self.context.record([mark, *checks], lambda holds: holds)
        return result


def calls_no_other_contract(clause: Clause) -> bool:
    """Whether equal results are all that it takes for the replacement to behave as the original does."""
    own = {source_of(_plain(each)) for each in (clause.original, clause.replacement)}
    return not any(
        each.requires or each.ensures for each in _sources_behind(_plain(clause.replacement)) if each not in own
    )


def _plain(function: Callable[..., Any]) -> FunctionType:
    assert isinstance(function, FunctionType)
    return function


def _sources_behind(function: FunctionType) -> Collection[Source]:
    with enforcing(()):
        return _built_in_sources(function)


@cache
def _built_in_sources(function: FunctionType) -> Collection[Source]:
    translation = Translation(trusting(NOTHING))
    translation.context.apart(partial(translation.call, function, **any_arguments(function)))
    return translation.visited


def _only_in(side: _Side, other: _Side) -> list[Check]:
    shared = {check.holds for check in other.checks if check.concern is not Concern.BRANCH}
    return [check for check in side.checks if check.concern is not Concern.BRANCH and check.holds not in shared]


def _pinned_calls(old: _Side, new: _Side) -> Iterator[Term]:
    """A mark holds just where its call is not made. The new rulebook may make one only where the old one does."""
    for mark in (check for check in new.checks if check.concern is Concern.BRANCH):
        same = [c.holds for c in old.checks if c.concern is Concern.BRANCH and c.description == mark.description]
        yield TRUE if mark.holds in same else implies(and_(*same), mark.holds)


def _most_lifelike(prover: Prover, facts: list[Fact], wishes: list[Fact], bound: int) -> Model | None:
    """The first wish is that events can reach it, so there is no use in a model without that."""
    status, model = prover.model([*facts, *wishes[:1]], bound, _SHARE_OF_ONE_CASE * prover.time_left)
    if status is not Status.SAT:
        return None
    status, better = prover.model([*facts, *wishes], bound, min(1.0, prover.time_left))
    return better if status is Status.SAT else model


def _bare(value: Value) -> Value:
    """Without what only cites or explains."""
    if isinstance(value, Record):
        fields = zip(value.names, value.values, strict=True)
        return replace(value, values=tuple(TRUE if name in _COMMENTARY else _bare(each) for name, each in fields))
    if isinstance(value, Items):
        return Items(flat_map(value.segments, lambda item: [One(TRUE, _bare(item))]))
    return Maybe(value.present, _bare(value.value)) if isinstance(value, Maybe) and value.value is not None else value


def _cites_all(value: Value, paragraphs: Collection[str]) -> Term:
    return and_(*[_cites(value, lifted(paragraph), False) for paragraph in sorted(paragraphs)])


def _cites(value: "Value | None", paragraph: Value, is_citation: bool) -> Term:
    if isinstance(value, Record):
        fields = zip(value.names, value.values, strict=True)
        return or_(*[_cites(each, paragraph, name in CITATIONS) for name, each in fields])
    if isinstance(value, Items):
        return any_of(value.segments, lambda item: _cites(item, paragraph, is_citation))
    if isinstance(value, Maybe):
        return and_(value.present, _cites(value.value, paragraph, is_citation))
    return equal(value, paragraph) if is_citation and isinstance(value, Label) else FALSE


def _cited(value: object, is_citation: bool = False) -> Iterator[str]:
    if isinstance(value, list):
        yield from (each for item in value for each in _cited(item, is_citation))
    elif is_citation and isinstance(value, str) and value:
        yield value
    for name in getattr(value, "__dataclass_fields__", ()):
        yield from _cited(getattr(value, name), name in CITATIONS)
