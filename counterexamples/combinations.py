"""Asking the solver for a scenario for each way in which a rulebook's clauses can decide a case.

An `if` that a decision settles once is a deciding clause, and a combination is the set of their arms that one call
takes. An `if` that is asked of each order in turn is no part of a combination: each of its arms gets a case of its own.
So does each situation in which an invariant has something to say, such as one order trading while another waits.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.shrinking import IDS, Events
from ruleproof.invariants.claims import Decision, Predicate, Rulebook, evaluate
from ruleproof.model.events import Event, Leg
from ruleproof.proofs.branches import Arm
from ruleproof.proofs.logic.goals import Fact
from ruleproof.proofs.logic.terms import FALSE, TRUE, Term, and_, not_
from ruleproof.proofs.obligations import Run, Variant, trusting, variants
from ruleproof.proofs.python.context import Concern, Context
from ruleproof.proofs.python.shapes import concrete
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.solving import workers
from ruleproof.proofs.solving.prover import SMALL, Prover
from ruleproof.proofs.solving.solvers import Status
from ruleproof.proofs.witnesses import NOTHING

ORDERS = SMALL
_SECONDS_FOR_ONE_CASE = 2.0
_GRACE_SECONDS = 5.0


@dataclass(frozen=True)
class Staged:
    """The solver's word that these events take these deciding arms. Only a replay shows that they do."""

    combination: frozenset[Arm]
    events: Events


@dataclass
class Survey:
    """What the solver found for one kind of arguments of one decision."""

    decision: str
    possible: set[Arm] | None = None  # the arms that the settings leave open; None if it was not translated
    deciding: set[Arm] = field(default_factory=set)
    cases: list[Staged] = field(default_factory=list)
    is_complete: bool = False  # no other combination or arm can be staged with up to ORDERS orders


def surveys(rulebook: Rulebook, seconds: float, jobs: int | None) -> list[Survey]:
    """Each is made in a process that is killed if it overruns. Time that one leaves goes to those after it."""
    # The decisions that allocate come first in a mechanism and have the most combinations, so they are taken last.
    work = [(each, n) for each in reversed(decisions_of(rulebook.invariants)) for n, _ in enumerate(variants(each))]
    deadline, lanes = time.monotonic() + seconds, jobs or workers.cores()

    def survey(place: int) -> Survey:
        share = (deadline - time.monotonic()) * min(1, 2 * lanes / (len(work) - place + lanes))
        if share <= 0:
            return Survey(work[place][0].name)
        prover = Prover(share)
        decision, number = work[place]  # A variant holds terms, which cannot go to a spawned worker.
        return _Surveyor(rulebook, decision, list(variants(decision))[number]).survey(prover)

    found = [Survey(decision.name) for decision, _ in work]
    tasks = [partial(survey, place) for place in range(len(work))]
    with rulebook.in_force():
        for place, result in workers.run(tasks, lanes, seconds + _GRACE_SECONDS):
            if not isinstance(result, workers.Lost):
                found[place] = result
    return found[::-1]


class _LoopAware(Context):
    """Notes the conditions that are evaluated inside a loop over a list."""

    def __init__(self) -> None:
        super().__init__()
        self.looped: set[str] = set()

    def check(self, holds: Term, description: str, concern: Concern = Concern.ERROR) -> None:
        if concern is Concern.BRANCH and self.depth:
            self.looped.add(self.place)
        super().check(holds, description, concern)


class _Surveyor:
    def __init__(self, rulebook: Rulebook, decision: Decision, variant: Variant) -> None:
        self._rulebook, self._decision = rulebook, decision
        translation = Translation(trusting(NOTHING), marks_branches=True, checks_contracts=False)
        translation.context = context = _LoopAware()
        self._run = Run(decision, rulebook.rules, variant, translation)
        self._wishes = [Fact("wished", translation.holds_quietly(p, self._run.arguments)) for p in decision.preferences]
        self._never: dict[Arm, Term] = {}
        for check in self._run.checks:
            if check.concern is Concern.BRANCH:
                arm = check.place, check.description
                self._never[arm] = and_(self._never.get(arm, TRUE), check.holds)
        self._deciding = [arm for arm in self._never if arm[0] not in context.looped]
        self._unseen = list(self._never)
        self._survey = Survey(decision.name, set(self._never), set(self._deciding))
        self._kinds = dict(variant.kinds)

    def survey(self, prover: Prover) -> Survey:
        """Every arm before any further combination, and lifelike cases before those that events can merely reach."""
        stages = [(len(self._wishes), ORDERS - 1), (min(1, len(self._wishes)), ORDERS)]
        is_complete = True
        for novelty in (self._new_arm, self._new_combination):
            status = Status.TIMEOUT
            for wishes, bound in stages:
                while (status := self._ask(prover, self._wishes[:wishes], novelty(), bound)) is Status.SAT:
                    pass
            is_complete &= status is Status.UNSAT
        for situation in self._situations() if self._run.result is not None else ():
            if prover.time_left > 0:
                happens = self._run.translation.holds_quietly(situation, self._run.values)
                any(self._ask(prover, self._wishes[:count], happens, ORDERS) is Status.SAT for count, _ in stages)
        return replace(self._survey, is_complete=is_complete)

    def _situations(self) -> list[Predicate]:
        return list(
            dict.fromkeys(
                each.bites
                for each in self._rulebook.invariants
                if each.decision is self._decision and each.bites is not None
                if all(issubclass(self._kinds[name], kinds) for name, kinds in each.kinds.items())
            )
        )

    def _new_arm(self) -> Term:
        return not_(and_(*[self._never[arm] for arm in self._unseen]))

    def _new_combination(self) -> Term:
        return and_(
            *[not_(self._takes(each)) for each in dict.fromkeys(case.combination for case in self._survey.cases)]
        )

    def _takes(self, combination: frozenset[Arm]) -> Term:
        return and_(*[not_(self._never[arm]) if arm in combination else self._never[arm] for arm in self._deciding])

    def _ask(self, prover: Prover, wishes: list[Fact], novelty: Term, bound: int) -> Status:
        if novelty is FALSE:
            return Status.UNSAT
        facts = [*self._run.assumed, *wishes, Fact("the case is new", novelty)]
        status, model = prover.model(facts, bound, _SECONDS_FOR_ONE_CASE)
        if status is Status.SAT:
            taken = {arm for arm in {*self._deciding, *self._unseen} if not model(self._never[arm])}
            self._unseen = [arm for arm in self._unseen if arm not in taken]
            given = {name: concrete(value, model) for name, value in self._run.arguments.items() if name != "rules"}
            try:
                events = self._tidied(evaluate(self._decision.events, given | {"rules": self._rulebook.rules}))
            except Exception:  # Staging is an attempt. The combination is then counted as found, and not as replayed.
                events = ()
            self._survey.cases.append(Staged(frozenset(taken.intersection(self._deciding)), events))
        return status

    def _tidied(self, events: Sequence[Event]) -> Events:
        """The solver leaves any text in the fields that it had no use for."""
        names = dict.fromkeys(getattr(event, name) for event in events for name in IDS if hasattr(event, name))
        numbered = {old: f"order-{number}" for number, old in enumerate(names, 1)}
        has_legs = Leg in self._rulebook.mechanism.events

        def tidied(event: Event) -> Event:
            ids: dict[str, Any] = {name: numbered[getattr(event, name)] for name in IDS if hasattr(event, name)}
            return replace(event, **ids, series=event.series if has_legs else "")

        return tuple(map(tidied, events))
