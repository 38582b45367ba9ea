"""What has to be shown: for a function's contract, for a decision's code, and for a claim about it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from pathlib import Path
from types import FunctionType, NoneType
from typing import Any

from ruleproof.invariants.claims import Decision, Invariant, Predicate, parameters, returns
from ruleproof.model.hints import Hint, hints_of
from ruleproof.model.rebinding import current
from ruleproof.proofs.logic import binders
from ruleproof.proofs.logic.axioms import FOCUS, ITEM, inner_searches
from ruleproof.proofs.logic.goals import Fact, Proof, Step, Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Substitution,
    Term,
    add,
    and_,
    apply,
    conjuncts,
    fresh,
    implies,
    not_,
    number,
    subterms,
    within,
)
from ruleproof.proofs.python.context import Check, Concern
from ruleproof.proofs.python.memory import settled
from ruleproof.proofs.python.sequences import length
from ruleproof.proofs.python.shapes import alternatives, annotations, fits, lifted, symbolic
from ruleproof.proofs.python.sources import Source, source_of
from ruleproof.proofs.python.statements import Body
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.python.values import Items, Value, mapped, terms_in

Trust = frozenset[FunctionType] | None  # the functions whose contracts may be used; None means all


def trusting(trust: Trust) -> Callable[[FunctionType], bool]:
    return lambda function: trust is None or function in trust


def steps_for(checks: Sequence[Check]) -> list[Step]:
    """Calls go first, because a precondition, once proved, unlocks the postconditions."""
    calls = [Step(check.description, (check.holds,), check.holds) for check in checks if check.concern is Concern.CALL]
    others: dict[str, list[Term]] = {}
    for check in checks:
        if check.concern in (Concern.ERROR, Concern.CONTRACT):
            others.setdefault(f"{check.description} ({Path(check.place).name})", []).append(check.holds)
    return calls + [Step(name, (and_(*goals),)) for name, goals in others.items()]


def any_arguments(function: FunctionType) -> dict[str, Value]:
    hints = annotations(source_of(function).function)
    return {name: symbolic(name, hints.get(name)) for name in parameters(function)}


def contract_proof(function: FunctionType) -> Proof:
    """From its preconditions alone, and any arguments of their types, the function keeps its postconditions."""
    source, translation = source_of(function), Translation(lambda other: other is not function)
    hints = annotations(source.function)
    arguments = any_arguments(function)
    given = [Fact(each.description, translation.holds_quietly(each.condition, arguments)) for each in source.requires]
    body = Body(translation, source)
    result, checks = translation.context.apart(partial(body.run, arguments))
    if result is None or not fits(result, hints["return"]):
        raise Unsupported(f"{function.__name__}, which does not return what it says", source.place(source.tree))
    ensured = []
    for clause in source.ensures:
        holds, errors = translation.context.apart(
            partial(translation.holds, clause.condition, arguments | {"result": result})
        )
        goal = and_(holds or FALSE, *[error.holds for error in errors])
        ensured.append(Step(clause.description, (goal,), goal))
    lemmas = [_hint_step(translation, body, hint, result) for hint in hints_of(function)]
    steps = [*lemmas, *steps_for(checks), *ensured]
    return Proof((*given, *translation.facts), tuple(steps), tuple(translation.used))


def _hint_step(translation: Translation, body: Body, hint: Hint, result: Value) -> Step:
    *earlier, last = body.exits
    names = {name: settled(value, last.state.heap) for name, value in last.state.names.items()} | {"result": result}
    reached = and_(*[not_(each.condition) for each in earlier], last.condition)
    if hint.over is None:
        holds = implies(reached, translation.holds_quietly(hint.predicate, names))
        return Step(hint.name, (holds,), holds, needed=False)
    items = names.get(hint.over)
    if not isinstance(items, Items):
        raise Unsupported(f"the loop invariant '{hint.name}': {hint.over} is not a list", translation.context.place)
    rounds, stop = fresh(), length(items.segments)
    translation.context.limits[rounds] = (stop, True)
    state = {name: mapped(value, Substitution({index: rounds})) for name, (index, value) in body.rounds.items()}
    translation.context.depth += 1
    holds = implies(reached, translation.holds_quietly(hint.predicate, names | state | {"k": rounds}))
    translation.context.depth -= 1

    def after(count: Term) -> Term:
        return Substitution({rounds: count})(holds)

    some_round = apply(binders.unknown("%k", 0, False, is_length=True))
    before = and_(within(some_round, stop), apply(ITEM, some_round), apply(FOCUS, some_round), after(some_round))
    step = implies(before, after(add(some_round, ONE)))
    always = and_(binders.every(rounds, add(stop, ONE), holds), after(stop))
    return Step(hint.name, (after(ZERO), step), always, needed=False)


@dataclass(frozen=True)
class Variant:
    """One case of a decision's arguments, the settings aside."""

    kinds: tuple[tuple[str, Any], ...]  # each argument's type
    fixed: tuple[tuple[Term, Term], ...]  # inputs that have one value in this case

    def arguments(self) -> dict[str, Value]:
        fixed = dict(self.fixed)
        return {name: mapped(symbolic(name, kind), lambda term: fixed.get(term, term)) for name, kind in self.kinds}


def variants(
    decision: Decision, kinds: Mapping[str, tuple[type, ...]] | None = None, more_cases: Sequence[str] = ()
) -> Iterator[Variant]:
    """Each kind of record that an argument can be is a case, and so is each value of the decision's `cases`."""
    hints = annotations(source_of(_current(decision.function)).function)
    cases, choices = (*decision.cases, *more_cases), []
    for name in parameters(decision.function)[1:]:
        options = (hints[name],) if NoneType in alternatives(hints[name]) else alternatives(hints[name])
        wanted = (kinds or {}).get(name)
        if stray := [kind for kind in wanted or () if not any(issubclass(option, kind) for option in options)]:
            raise Unsupported(f"a claim about {stray[0].__name__}, which it does not take", decision.name)
        choices.append([(name, option) for option in options if wanted is None or issubclass(option, wanted)])
    for chosen in product(*choices):
        inputs = [term for value in Variant(chosen, ()).arguments().values() for term in terms_in(value)]
        split = [term for term in inputs if term.op == "apply" and not term.args and term.data.name in cases]
        if not all(term.is_bool or term.data.choices for term in split):
            raise Unsupported("cases of a field that is neither an enum nor a bool", decision.name)
        values = [(FALSE, TRUE) if term.is_bool else tuple(map(number, range(term.data.choices))) for term in split]
        yield from (Variant(chosen, tuple(zip(split, fixed, strict=True))) for fixed in product(*values))


def _current(named: Callable[..., Any]) -> FunctionType:
    function = current(named)
    if not isinstance(function, FunctionType):
        raise Unsupported(f"{named!r}, which is not a plain function")
    return function


class Run:
    """A decision, translated on any arguments of one variant."""

    def __init__(self, decision: Decision, rules: Any, variant: Variant, translation: Translation) -> None:
        self.function, self.translation = _current(decision.function), translation
        self.arguments = {"rules": lifted(rules)} | variant.arguments()
        self.assumed = [
            Fact(each.sentence, translation.holds_quietly(each.predicate, self.arguments))
            for each in decision.assumptions
        ]
        self.sources = translation.visited = {}
        self.result, self.checks = translation.context.apart(
            partial(translation.call, self.function, *self.arguments.values())
        )
        translation.visited = {}

    @property
    def values(self) -> dict[str, Value]:
        return self.arguments if self.result is None else self.arguments | {"result": self.result}

    def safety(self) -> Proof:
        """It raises no error and keeps every contract in it."""
        return Proof(
            (*self.assumed, *self.translation.facts), tuple(steps_for(self.checks)), tuple(self.translation.used)
        )


class Runs:
    """Translates each run once. It must not outlive a change to the engine's functions."""

    def __init__(self) -> None:
        self._runs: dict[tuple[Any, ...], Run] = {}
        self.contract_proof = cache(contract_proof)

    @staticmethod
    def sources_behind(function: FunctionType) -> dict[Source, None]:
        """The code that a call of the function can run."""
        translation = Translation(trusting(frozenset()), checks_contracts=False)
        translation.context.apart(partial(translation.call, function, **any_arguments(function)))
        return translation.visited

    def digest(self, function: FunctionType) -> str:
        """Changes whenever the code behind a contract does."""
        proof = self.contract_proof(function)
        terms = [*(fact.holds for fact in proof.facts), *(goal for step in proof.steps for goal in step.goals)]
        return binders.digest_of(and_(*terms))

    def get(
        self, decision: Decision, rules: Any, variant: Variant, trust: Trust, invariant: Invariant | None = None
    ) -> Run:
        """A run through which nothing is trusted serves to find witnesses. Most claims need no contracts in it."""
        unfolded = frozenset(map(_current, invariant.unfold if invariant else ()))
        checks = trust != frozenset() or invariant is None or invariant.predicate is returns
        key = (decision, rules, variant, trust, unfolded, checks)
        full = self._runs.get((decision, rules, variant, None, unfolded, checks))
        if full is not None and trust is not None and trust.issuperset(full.translation.used):
            return full
        if key not in self._runs:
            translation = Translation(trusting(trust), unfolded, checks_contracts=checks)
            self._runs[key] = Run(decision, rules, variant, translation)
        return self._runs[key]


class Claim:
    """An invariant on a run. `trust` is for the calls that the invariant itself makes."""

    def __init__(self, invariant: Invariant, run: Run, trust: Trust) -> None:
        self.invariant, self.run = invariant, run
        self.translation = run.translation.continued(trusting(trust))
        self.when = self.stated = self.evaluates = TRUE
        if invariant.predicate is returns:
            self.stated = and_(*[check.holds for check in run.checks])
        elif run.result is not None:
            if invariant.when is not None:
                self.when = self._holds(TRUE, invariant.when)
            self.stated = self._holds(self.when, invariant.predicate)
            self.evaluates = and_(*[check.holds for check in self.translation.context.checks])

    def _holds(self, condition: Term, predicate: Predicate) -> Term:
        """False where the predicate is sure to raise."""
        work = partial(self.translation.holds, predicate, self.run.values)
        return self.translation.context.under(condition, work) or FALSE

    @property
    def holds(self) -> Term:
        return and_(implies(self.when, self.stated), self.evaluates)

    def situation(self) -> Term:
        """That the claim has something to say."""
        if self.run.result is None:
            return FALSE
        bites = self.invariant.bites
        return and_(self.when, TRUE if bites is None else self.translation.holds_quietly(bites, self.run.values))

    def facts(self, is_safe: bool) -> list[Fact]:
        """What is known once the contracts used are proved, and, if it `is_safe`, the run's own checks."""
        calls = [check for check in self.run.checks if is_safe and check.concern is Concern.CALL]
        return [*self.run.assumed, *self.translation.facts, *(Fact(each.description, each.holds) for each in calls)]

    def proof(self) -> Proof:
        """It rests on the run's safety, which is proved apart. Parts about whole lists are goals of their own."""
        searches = [part for part in conjuncts(self.stated) if _is_about_pairs(part)]
        rest = and_(*[part for part in conjuncts(self.stated) if part not in searches])
        goals = (self.evaluates, *(implies(self.when, part) for part in (rest, *searches)))
        stones = [] if self.run.result is None else [self._stone(each) for each in self.invariant.lemmas]
        return Proof(tuple(self.facts(True)), (*stones, Step(self.invariant.name, goals)), tuple(self.translation.used))

    def _stone(self, lemma: Predicate) -> Step:
        holds = implies(self.when, self.translation.holds_quietly(lemma, self.run.values))
        return Step(" ".join((lemma.__doc__ or lemma.__name__).split()), (holds,), holds, needed=False)


def _is_about_pairs(part: Term) -> bool:
    binders_in = [term.data for term in subterms([part]) if isinstance(term.data, binders.Binder)]
    return any(symbol.kind == "some" and inner_searches(symbol.body) for symbol in binders_in)
