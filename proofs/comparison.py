"""One decision under two rulebooks, on the same arguments. Ask from a process that can be killed."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from types import FunctionType
from typing import Any

from ruleproof.invariants.claims import Decision, Predicate, Rulebook
from ruleproof.model.rebinding import Clause, current, enforcing
from ruleproof.proofs.foundations import Foundation, Foundations
from ruleproof.proofs.lockstep import Called, Equalities, Lockstep, preconditions
from ruleproof.proofs.logic.goals import Fact, Proof, Step, Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, Term, and_, conjuncts, implies, not_, or_
from ruleproof.proofs.obligations import Runs, Variant, any_arguments, steps_for, trusting, variants
from ruleproof.proofs.options import Options
from ruleproof.proofs.python.context import Check, Concern
from ruleproof.proofs.python.sequences import any_of, equal, flat_map
from ruleproof.proofs.python.shapes import concrete, lifted
from ruleproof.proofs.python.sources import Source, source_of
from ruleproof.proofs.python.translation import Translation, fingerprint
from ruleproof.proofs.python.values import Items, Label, Maybe, One, Record, Value
from ruleproof.proofs.solving.cache import Cache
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
        self._in_step = cache(self._translated_in_step)
        self._whole, self._reads_change = cache(self._translated_whole), cache(self._tells_settings_apart)
        self._foundations = Foundations(Runs())

    def is_same(self, decision: Decision, settled: Collection[Decision], options: Options, bound: int | None) -> bool:
        """True only if it is proved that the two give equal results, or both raise, up to any bound on the lists.

        The old rulebook's assumptions are taken as given, and the new one's must follow from them. Where both make
        the same call of a `settled` decision, it is taken to give the same result.
        """
        ways = (True,) if bound is None else (True, False)  # Within a bound, the code itself can be written out.
        return all(
            any(self._agrees(decision, variant, frozenset(settled), way, options, bound) for way in ways)
            for variant in variants(decision)
        )

    def _agrees(
        self,
        decision: Decision,
        variant: Variant,
        settled: frozenset[Decision],
        uses_contracts: bool,
        options: Options,
        bound: int | None,
    ) -> bool:
        old, new, translation, equalities = self._in_step(decision, variant, settled, uses_contracts, options)
        if old.result is None or new.result is None:
            return False
        steps = _steps(old, new, old.excused if equalities.is_used else FALSE)
        goal = and_(*[each for step in steps for each in step.goals])
        shared = {check.holds for check in new.checks if check.concern is not Concern.BRANCH}
        common = preconditions([check for check in old.checks if check.holds in shared])  # If one fails, both raise.
        facts, prover = (*old.assumed, *translation.facts, *common), _prover(options)
        if goal is TRUE:
            is_shown = True
        elif bound is None:
            is_shown = prover.follows(Proof(facts, tuple(steps), ()))
        else:
            is_shown, denial = False, Fact("they differ", not_(goal))
            with suppress(Unsupported):  # A contract that gives no length cannot be written out.
                is_shown = prover.excludes(f"{decision.name} is unchanged", [*facts, denial], bound) is Status.UNSAT
        if is_shown and (goal is not TRUE or equalities.leans_on_contracts):
            with enforcing(()):
                is_shown = _stand(self._foundations, self._foundations.of(translation.used), options)
        if is_shown and equalities.leans_on_contracts:
            with self._rulebooks[0].in_force():
                own = Foundations(Runs())
                is_shown = _stand(own, own.under(self._rulebooks[0], decision), options)
        return is_shown

    def differences(
        self, decision: Decision, prover: Prover, bounds: Sequence[int]
    ) -> Iterator[tuple[Rulebook, dict[str, Any]]]:
        """Arguments on which the two differ, each with a new combination of paragraphs.

        They meet the assumptions of the rulebook that comes with them. They are the solver's word, and prove nothing.
        """
        seen: list[tuple[set[str], ...]] = []
        for bound in bounds:
            for variant in variants(decision):
                old, new = self._whole(decision, variant)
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

    def _translated_whole(self, decision: Decision, variant: Variant) -> list[_Side]:
        translation, arguments = Translation(trusting(NOTHING), checks_contracts=False), variant.arguments()

        def run(function: FunctionType, values: list[Value]) -> Called:
            return translation.context.apart(partial(translation.call, function, *values))

        return [
            self._side(translation, each, decision, arguments, run, decision.preferences) for each in self._rulebooks
        ]

    def _translated_in_step(
        self, decision: Decision, variant: Variant, settled: frozenset[Decision], uses_contracts: bool, options: Options
    ) -> tuple[_Side, _Side, Translation, Equalities]:
        trusted = self._is_untouched if uses_contracts else trusting(NOTHING)
        translation, arguments = Lockstep(trusted, self._reads_change), variant.arguments()
        translation.pinned = {_plain(current(each.function)) for each in settled}
        old = self._side(translation, self._rulebooks[0], decision, arguments, partial(translation.run, are_equal=None))
        given = (*old.assumed, Fact("it is not excused", not_(old.excused)))
        equalities = Equalities(translation, given, old.checks, options.timeout * uses_contracts, Cache(options.cache))
        second = partial(translation.run, are_equal=equalities)
        return old, self._side(translation, self._rulebooks[1], decision, arguments, second), translation, equalities

    def _side(
        self,
        translation: Translation,
        rulebook: Rulebook,
        decision: Decision,
        arguments: dict[str, Value],
        run: Callable[[FunctionType, list[Value]], Called],
        preferences: Sequence[Predicate] = (),
    ) -> _Side:
        def holds(predicate: Predicate, values: Mapping[str, Value]) -> Term:
            """False where it would raise."""
            found, errors = translation.context.apart(partial(translation.holds, predicate, values))
            return and_(found or FALSE, *[each.holds for each in errors if each.concern is not Concern.BRANCH])

        values, excused = {"rules": lifted(rulebook.rules)} | arguments, FALSE
        with rulebook.in_force():
            assumed = [Fact(each.sentence, holds(each.predicate, values)) for each in decision.assumptions]
            result, checks = run(_plain(current(decision.function)), list(values.values()))
            if self._excuse is not None and self._excuse.decision is decision and result is not None:
                excused = and_(*[holds(each, values | {"result": result}) for each in self._excuse.predicates])
            return _Side(result, checks, assumed, excused, [Fact("wished", holds(p, values)) for p in preferences])

    def _tells_settings_apart(self, function: FunctionType, place: int) -> bool:
        """False only if it translates to the very same terms under both."""
        old, new = self._rulebooks

        def terms(rules: object) -> Hashable:
            translation, arguments = Translation(trusting(NOTHING)), list(any_arguments(function).values())
            arguments[place] = lifted(rules)
            result, checks = translation.context.apart(partial(translation.call, function, *arguments))
            return fingerprint(result, 0), tuple(each.holds for each in checks)

        return old.rules != new.rules and terms(old.rules) != terms(new.rules)

    def _is_untouched(self, function: FunctionType) -> bool:
        """A contract can stand in on both sides only if no clause is replaced behind it, or in its conditions."""
        if any(function is each.replacement for rulebook in self._rulebooks for each in rulebook.clauses):
            return False
        return not self._replaced or self._replaced.isdisjoint(_sources_behind(function))


def _prover(options: Options) -> Prover:
    return Prover(options.timeout, Cache(options.cache))


def _stand(foundations: Foundations, under: list[Foundation], options: Options) -> bool:
    """Each has a time limit of its own, as it has in `verify`."""
    return all(foundations.prove(_prover(options), [each]) for each in under)


def _steps(old: _Side, new: _Side, unknown: Term) -> list[Step]:
    """All that it takes for the two to agree. Where `unknown` holds, the second run is not a true one."""
    assert old.result is not None and new.result is not None
    given = {fact.holds for fact in old.assumed}
    steps = steps_for([replace(c, holds=or_(unknown, c.holds)) for c in (*_only_in(old, new), *_only_in(new, old))])
    alike = conjuncts(equal(old.result, new.result))
    return [
        *(Step(fact.name, (fact.holds,)) for fact in new.assumed if fact.holds not in given),
        *steps,
        Step("the same calls are made", tuple(or_(unknown, each) for each in _pinned_calls(old, new))),
        Step("the results are equal", tuple(or_(old.excused, new.excused, each) for each in alike)),
    ]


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
