"""Proving a goal from some facts, with the lemmas that sample calls suggest.

The samples only choose what is tried. Every lemma is proved, by induction on the rounds, before it is used.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from random import Random

from ruleproof.proofs.lemmas.guessing import at_first, one_on
from ruleproof.proofs.lemmas.quantities import POSITION, ROUNDS, Survey, level, replaced
from ruleproof.proofs.lemmas.stages import Candidates, Stage, stages
from ruleproof.proofs.logic import smtlib
from ruleproof.proofs.logic.binders import bind, every, has_products, kind_of, unknown
from ruleproof.proofs.logic.evaluation import TooLong, World
from ruleproof.proofs.logic.grounding import Grounding, after, following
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
    implies,
    le,
    linear,
    not_,
    subterms,
    within,
)
from ruleproof.proofs.logic.totals import HERE, body_at
from ruleproof.proofs.solving.prover import Prover
from ruleproof.proofs.solving.solvers import Status

_LOG = logging.getLogger(__name__)
_FEWEST_WORLDS, _MOST_WORLDS = 5, 90
_DEEPEST_LOOP, _DEEPEST_CASE = 2, 7
_SECONDS = 1.0  # for one question


class _TooHard(Exception):
    """The solver gave no answer to one question."""


class OutOfEffort(Exception):
    pass


@dataclass
class Effort:
    """A limit that is the same on every machine: the letters in the questions asked."""

    prover: Prover
    left: float = 0.0
    serials: Iterator[int] = field(default_factory=count)

    def ask(
        self, name: str, question: str, request: str = "", seconds: float = _SECONDS
    ) -> tuple[Status, Sequence[int]]:
        self.left -= len(question) + 10_000
        if self.left < 0 or self.prover.time_left <= 0:
            raise OutOfEffort
        answer = self.prover.settles(name, question, seconds, request)
        self.left -= 1_000_000 * (seconds if answer.status is Status.TIMEOUT else answer.work)
        return answer.status, answer.values

    def position(self) -> Term:
        return apply(unknown(f"{POSITION}{next(self.serials)}", 0, False))


class Theory:
    def __init__(self, effort: Effort, facts: Sequence[Term], worlds: Sequence[World], depth: int = 0) -> None:
        """The facts hold in the worlds."""
        self._effort, self.facts, self._worlds, self._depth = effort, list(facts), worlds, depth
        self._given = list(facts)
        self._invariants: dict[Term, list[Term]] = {}  # by their extent
        self._pairs: list[Term] = []  # lemmas about two rounds, which are costly
        self._settled: set[tuple[Term, Term]] = set()  # each an extent, and a guess that is proved up to it
        self._tried: set[tuple[Term, Term]] = set()
        self._studied: set[Term] = set()
        self._cases: dict[Term, Theory] = {}

    def proves(self, goal: Term, cases: int = 0) -> bool:
        if goal is TRUE or self.entails(goal, 1):
            return True
        if cases > _DEEPEST_CASE:
            return False
        self.learn([goal])
        if self.entails(goal, 2):
            return True
        if len(parts := conjuncts(goal)) > 1:
            return all(self.proves(part, cases) for part in parts)
        if self.entails(goal, 3):
            return True
        for theories in (self._by_witness(goal), self._by_premises(goal), self._by_options(goal), self._by_case(goal)):
            if pairs := list(theories):
                return all(theory.proves(rest, cases + 1) for theory, rest in pairs)
        return has_products(goal) and self.entails(goal, 2, is_exact=True)

    def entails(self, goal: Term, generations: int, is_exact: bool = False) -> bool:
        facts = [*self.facts, *(self._pairs if generations > 1 else ()), not_(goal)]
        question = smtlib.plain(Grounding(generations).tell(facts), {}, is_exact)
        status = self._effort.ask("a goal", question + smtlib.CHECK)[0]
        _LOG.debug("%sgoal at %d: %s (%d)", " " * self._depth, generations, status.value, len(question))
        return status is Status.UNSAT

    def _narrowed(self, facts: Sequence[Term], worlds: Sequence[World], depth: int) -> "Theory":
        narrowed = Theory(self._effort, [*self.facts, *facts], worlds, depth)
        narrowed._given, narrowed._pairs = [*self._given, *facts], list(self._pairs)
        narrowed._invariants = dict(self._invariants)
        narrowed._settled = set(self._settled)
        return narrowed

    def _where(self, condition: Term) -> list[World]:
        try:
            return [world for world in self._worlds if world(condition)]
        except TooLong:
            return []

    def _assuming(self, condition: Term) -> "Theory":
        if condition not in self._cases:
            self._cases[condition] = self._narrowed([condition], self._where(condition), self._depth)
        case = self._cases[condition]
        case.facts = list(dict.fromkeys([*self.facts, *case.facts]))
        return case

    def _at_any(self, position: Term, stop: Term, facts: Sequence[Term], depth: int) -> "Theory":
        random, name = Random(0), position.data.name
        places = [(world, n) for world in self._where(le(ONE, stop)) for n in range(min(world(stop), 6))]
        worlds = [world.given(name, n) for world, n in random.sample(places, min(len(places), _MOST_WORLDS))]
        narrowed = self._narrowed([within(position, stop), *facts], worlds, depth)
        narrowed._given += map(Substitution({ROUNDS: position}), self._invariants.get(stop, ()))
        narrowed._studied = set(self._studied)
        narrowed._tried = set(self._tried)
        return narrowed

    def _by_witness(self, goal: Term) -> Iterator[tuple["Theory", Term]]:
        """What is said of every position is shown of any one."""
        parts = conjuncts(not_(goal))
        for some in [each for each in parts if kind_of(each) == "some" and HERE in body_at(each)[0].free][-1:]:
            position = self._effort.position()
            rest = and_(*[each for each in parts if each is not some], body_at(some, position)[0])
            yield self._at_any(position, some.args[0], [], self._depth), not_(rest)

    def _by_premises(self, goal: Term) -> Iterator[tuple["Theory", Term]]:
        """The premises of an implication are those of its parts that some samples meet."""
        premises, rest = TRUE, []
        for part in sorted(conjuncts(not_(goal)), key=level):
            if len(self._where(and_(premises, part))) >= _FEWEST_WORLDS and part not in self._given:
                premises = and_(premises, part)
            else:
                rest.append(part)
        if premises is not TRUE and len(self._where(premises)) < len(self._worlds):
            yield self._assuming(premises), _given_that(premises, not_(and_(*rest)))

    def _by_options(self, goal: Term) -> Iterator[tuple["Theory", Term]]:
        parts = conjuncts(not_(goal))
        for options in [each for each in parts if each.op == "not" and each.args[0].op == "and"][-1:]:
            rest = and_(*[each for each in parts if each is not options])
            yield from ((self, implies(rest, each)) for each in options.args[0].args)

    def _by_case(self, goal: Term) -> Iterator[tuple["Theory", Term]]:
        """By a condition that decides which loops matter, and on which the samples differ."""
        choices = [each for each in subterms([goal]) if each.op == "ite" and level(each) > 0]
        ends = [each.args[0] for each in choices if kind_of(each.args[1]) == "best"]
        given = [arg for each in subterms([goal]) if kind_of(each) for arg in each.args if arg.is_bool]
        tests = [each for each in dict.fromkeys([*(e.args[0] for e in reversed(choices)), *given]) if each not in ends]
        for test in sorted(tests, key=level):
            if 0 < len(self._where(test)) < len(self._worlds):
                yield from ((self._assuming(each), _given_that(each, goal)) for each in (test, not_(test)))
                return

    def learn(self, goals: Sequence[Term], is_inner: bool = False) -> None:
        if len(self._worlds) < _FEWEST_WORLDS:
            return
        needed = Survey().take(goals).stops
        survey = Survey().take([*self._given, *goals])
        highest = max(map(level, needed), default=-1)
        for stage in stages(survey, self._worlds):
            has_state = any(kind_of(each) == "state" for each in stage.own)
            is_new = not self._studied.issuperset(stage.own)
            if level(stage.own[0]) <= highest and (is_new or (has_state and not is_inner)):
                self._study(stage, Candidates(stage, survey, goals, self._worlds, is_new))
        self._studied.update(each for each in survey.stops if level(each) <= highest)

    def _study(self, stage: Stage, candidates: Candidates, is_again: bool = False) -> None:
        """Guesses that fail are tried again with what has been shown of pairs of rounds."""
        extent = stage.extent
        invariants = [each for each in candidates.invariants if (extent, each) not in self._settled]
        steps = {le(ZERO, linear(0, [(s, following(n)), (-s, n)])): (n, s) for n, s in candidates.directions}
        steps = {each: pair for each, pair in steps.items() if (extent, each) not in self._settled}
        if not is_again and self._tried.issuperset((extent, each) for each in (*invariants, *steps)):
            return
        try:
            proved = self._inductive(extent, invariants, list(steps), is_again)
        except _TooHard:  # The guesses about whole arrays are the costly ones.
            plain = [each for each in invariants if not any(kind_of(part) == "some" for part in subterms([each]))]
            proved = []
            with suppress(_TooHard):
                proved = self._inductive(extent, plain, list(steps), is_again) if plain != invariants else []
        _LOG.debug("%s%d of %d guesses hold", " " * self._depth, len(proved), len(invariants) + len(steps))
        self._tried.update((extent, each) for each in (*invariants, *steps))
        self._settled.update((extent, each) for each in proved)
        if held := [each for each in proved if each not in steps]:
            self._invariants[extent] = [*self._invariants.get(extent, ()), *held]
            self.facts.append(not_(bind("some", ROUNDS, add(extent, ONE), [not_(and_(*held))])))
        for number, sign in [pair for each, pair in steps.items() if each in proved]:
            later = linear(0, [(sign, number), (-sign, following(after(number, HERE)))])
            self._pairs.append(every(ROUNDS, add(extent, ONE), every(HERE, ROUNDS, le(ZERO, later))))
        if not is_again and self._pairs and any(each.op in ("le", "eq") and each not in proved for each in invariants):
            self._study(stage, candidates, is_again=True)

    def _inductive(
        self, extent: Term, invariants: Sequence[Term], steps: Sequence[Term], has_pairs: bool
    ) -> list[Term]:
        """The most invariants that hold at first and keep one another, and the steps that then hold in every round."""
        position = self._effort.position()
        there, is_in_round = Substitution({ROUNDS: position}), apply(unknown("%in_round", 0, True))
        kept = {each: there(one_on(each)) for each in invariants} | {each: there(each) for each in steps}
        for _ in range(3):
            before = {each: there(each) for each in invariants if each in kept}
            inner = self._inner_lemmas(position, extent, list(before.values()), list(kept.values()))
            goals = {
                each: and_(at_first(each) if each in before else TRUE, implies(is_in_round, goal))
                for each, goal in kept.items()
            }
            facts = [
                *self.facts,
                *(self._pairs if has_pairs else ()),
                implies(is_in_round, and_(within(position, extent), *inner)),
            ]
            alive = self._survivors(facts, {e: implies(is_in_round, holds) for e, holds in before.items()}, goals)
            if not inner or all(each in alive for each in before):  # The inner lemmas rest on all that was supposed.
                return alive
            kept = {each: kept[each] for each in alive}
        return []

    def _inner_lemmas(self, position: Term, extent: Term, before: list[Term], goals: list[Term]) -> list[Term]:
        """About the loops and totals inside one round."""
        inside = [each for each in Survey().take(goals).stops if position in subterms([each])]
        if self._depth >= _DEEPEST_LOOP or not any(kind_of(each) == "state" for each in inside):
            return []
        theory = self._at_any(position, extent, before, self._depth + 1)
        theory._studied |= {each for each in Survey().take([*self._given, *goals]).stops if each not in inside}
        known, pairs = len(theory.facts), len(theory._pairs)
        theory.learn(goals, is_inner=True)
        return [*theory.facts[known:], *theory._pairs[pairs:]]

    def _survivors(self, facts: Sequence[Term], supposed: dict[Term, Term], goals: dict[Term, Term]) -> list[Term]:
        """Drop the guesses whose goals fail while all that are left are supposed, until none does."""
        names = {each: str(n) for n, each in enumerate(goals)}
        named = {f"goal{names[each]}": goal for each, goal in goals.items()}
        named |= {f"given{names[each]}": holds for each, holds in supposed.items()}
        shared = smtlib.plain(Grounding(2).tell(facts, goals.values(), supposed.values()), named, False)
        alive = list(goals)
        while alive:
            asked = [f"goal{names[each]}" for each in alive]
            given = [f"given{names[each]}" for each in alive if each in supposed]
            status, values = self._effort.ask(
                "some lemmas", shared + smtlib.denial(given, asked), smtlib.values_of(asked)
            )
            if status is Status.UNSAT:
                return alive
            if status is not Status.SAT:
                raise _TooHard
            alive = [each for each, holds in zip(alive, values, strict=True) if holds]
        return []


def _given_that(condition: Term, goal: Term) -> Term:
    known = {
        part.args[0] if part.op == "not" else part: FALSE if part.op == "not" else TRUE for part in conjuncts(condition)
    }
    return replaced(goal, known)
