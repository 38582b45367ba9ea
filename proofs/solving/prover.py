"""Settling one goal: for lists of any length if it can be, or for lists up to a bound."""

import logging
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from ruleproof.proofs.logic import smtlib
from ruleproof.proofs.logic.axioms import Pairs
from ruleproof.proofs.logic.binders import digest_of, has_products
from ruleproof.proofs.logic.expansion import Expansion
from ruleproof.proofs.logic.goals import Fact, Proof, Unsupported
from ruleproof.proofs.logic.guesses import guesses
from ruleproof.proofs.logic.induction import Candidates, Effort
from ruleproof.proofs.logic.terms import FALSE, TRUE, ZERO, Term, not_, number, rebuilt, truth
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.limits import Budget
from ruleproof.proofs.solving.solvers import Answer, Status, ask_cvc5, ask_z3, version


@dataclass(frozen=True)
class _Attempt:
    effort: Effort
    pairs: Pairs
    multiplies: bool = False


# From the cheapest up. All are sound, and they differ only in how much the solver is told.
_ATTEMPTS = (
    _Attempt(Effort.NONE, Pairs.FOCUS_ALONE),
    _Attempt(Effort.NONE, Pairs.BOTH_IN_FOCUS),
    _Attempt(Effort.GOAL, Pairs.ONE_IN_FOCUS),
    _Attempt(Effort.NONE, Pairs.ONE_IN_FOCUS, multiplies=True),
    _Attempt(Effort.ORDERINGS, Pairs.ONE_IN_FOCUS),
    _Attempt(Effort.GOAL, Pairs.ONE_IN_FOCUS, multiplies=True),
    _Attempt(Effort.ALL, Pairs.ALL),
)
_BEFORE_DOUBT = 4  # attempts made before looking for a small case in which the goal is false
_FIRST_SECONDS = 2.5
_HEAD_START = 3
_GLANCE_SECONDS = 0.4
_GUESSES = 16
SMALL = 3
_LOG = logging.getLogger(__name__)


@dataclass
class Record:
    """What a prover has done so far."""

    asked: int = 0  # questions that the cache could not answer
    unconfirmed: list[str] = field(default_factory=list)  # goals on which cvc5 did not agree
    lemmas: list[str] = field(default_factory=list)
    failure: str = ""  # the first needed step that was not proved
    is_false: bool = False  # whether that step fails in a small case


Model = Callable[[Term], Any]


class Prover:
    """Works until its time is up. `export` is a path to which a number and `.smt2` are added."""

    def __init__(
        self, seconds: float, store: Cache | None = None, export: Path | None = None, recheck: bool = False
    ) -> None:
        self._seconds, self._budget = seconds, Budget(seconds)
        self.store, self._export, self._recheck = store or Cache(None), export, recheck
        self._certificates = 0
        self.record = Record()

    @property
    def time_left(self) -> float:
        return self._budget.left

    def _ask(self, question: str, seconds: float, request: str = "", way: int = 0) -> Answer:
        answer = ask_z3(question, seconds, request, way, self._budget.processor_left)
        self._budget.spend(seconds if answer.status is Status.TIMEOUT else answer.work)
        return answer

    def follows(self, proof: Proof) -> bool:
        """Whether every needed step is proved, for lists of any length."""
        facts = list(proof.facts)
        for step in proof.steps:
            statuses = (self._unbounded(step.name, facts, not_(goal)) for goal in step.goals if goal is not TRUE)
            failed = next((status for status in statuses if status is not Status.UNSAT), None)
            if failed is None:
                facts += [] if step.gives is TRUE else [Fact(step.name, step.gives)]
                self.record.lemmas += [] if step.needed else [step.name]
            elif step.needed:
                self.record.failure, self.record.is_false = step.name, failed is Status.SAT
                return False
        return True

    def _unbounded(self, name: str, facts: Sequence[Fact], denial: Term) -> Status:
        key = self.key("any length", [*(fact.holds for fact in facts), denial])
        known = self.store.get(version("z3-solver"), key)
        if known in (Status.SAT.value, Status.UNKNOWN.value):
            return Status(known)
        questions = _Questions(facts, Fact(f"denied: {name}", denial))
        if known is None:
            found = self._first_to_succeed(questions)
            if found is not Status.TIMEOUT:
                self.store.put(version("z3-solver"), key, found.value if isinstance(found, Status) else str(found))
            if isinstance(found, Status):
                return found
            known = str(found)
        attempt = _ATTEMPTS[int(known)]
        wider = [replace(attempt, pairs=pairs) for pairs in (Pairs.ONE_IN_FOCUS, Pairs.ALL)]
        self._certify(name, key, [partial(questions.text, each) for each in dict.fromkeys([attempt, *wider])])
        return Status.UNSAT

    def _first_to_succeed(self, questions: "_Questions") -> int | Status:
        multiplies = any(has_products(fact.holds) for fact in questions.facts)
        tries = {n: 0 for n, attempt in enumerate(_ATTEMPTS) if multiplies or not attempt.multiplies}
        doubted = False
        while tries:
            n = _next_attempt(tries)
            if (n >= _BEFORE_DOUBT or tries[n]) and not doubted:
                doubted = True
                if self._is_false_when_small(questions.facts):
                    return Status.SAT
            if self.time_left <= 0:
                return Status.TIMEOUT
            self.record.asked += 1
            seconds = min(_FIRST_SECONDS * 2 ** (tries[n] // 2), self.time_left)
            way = tries[n] + (_ATTEMPTS[n].effort is Effort.NONE)
            status = self._ask(questions.text(_ATTEMPTS[n]), seconds, way=way).status
            _LOG.debug("%s: %s says %s", questions.facts[-1].name, _ATTEMPTS[n], status.value)
            if status is Status.UNSAT:
                return n
            tries[n] += 1
            if status is not Status.TIMEOUT:
                del tries[n]
        return Status.UNKNOWN

    def _is_false_when_small(self, facts: Sequence[Fact]) -> bool:
        try:
            return self.model(facts, SMALL, _GLANCE_SECONDS)[0] is Status.SAT
        except Unsupported:
            return False

    def excludes(self, name: str, facts: Sequence[Fact], bound: int, seconds: float | None = None) -> Status:
        """UNSAT if the facts cannot hold together while no input list is longer than the bound."""
        key = self.key(f"up to {bound}", [fact.holds for fact in facts])
        known = self.store.get(version("z3-solver"), key)
        status = Status(known) if known else self.model(facts, bound, seconds)[0]
        if not known and status in (Status.SAT, Status.UNSAT):
            self.store.put(version("z3-solver"), key, status.value)
        if status is Status.UNSAT:
            self._certify(name, key, [lambda: smtlib.bounded(_written_out(facts, bound))[0]])
        return status

    def model(self, facts: Sequence[Fact], bound: int, seconds: float | None = None) -> tuple[Status, Model]:
        """If the facts can hold together within the bound, the value of any term in one such case.

        Given `seconds`, it looks for a model, and spends little on showing that there is none.
        """
        if self.time_left <= 0:
            return Status.TIMEOUT, partial(_evaluated, {})
        is_thorough = seconds is None
        expanded, seconds = _written_out(facts, bound), min(seconds or self.time_left, self.time_left)
        self.record.asked += 1
        is_hard = seconds > _GLANCE_SECONDS and any(has_products(fact.holds) for fact in expanded)
        end = self.time_left - seconds
        status, model = self._solved(expanded, _GLANCE_SECONDS if is_hard else seconds)
        if is_hard and status not in (Status.SAT, Status.UNSAT):
            for guessed in islice(guesses(expanded), _GUESSES):
                status, model = self._solved(guessed, 2 * _GLANCE_SECONDS)
                if status is Status.SAT or self.time_left <= end:
                    break
            if status is not Status.SAT:  # That no guess works proves nothing.
                status, model = self._solved(expanded, self.time_left) if is_thorough else (Status.TIMEOUT, model)
        _LOG.debug("%s: up to %d says %s", facts[-1].name, bound, status.value)
        return status, model

    def _solved(self, facts: Sequence[Fact], seconds: float) -> tuple[Status, Model]:
        question, reads = smtlib.bounded(facts)
        answer = self._ask(question, seconds, smtlib.value_request(reads))
        inputs: dict[Term, Term] = {}
        for read, value in zip(reads, answer.values, strict=answer.status is Status.SAT):
            place = rebuilt(read, [number(_evaluated(inputs, arg)) for arg in read.args])
            inputs[place] = truth(value) if isinstance(value, bool) else number(value)
        return answer.status, partial(_evaluated, inputs)

    @staticmethod
    def key(purpose: str, terms: Sequence[Term]) -> str:
        return " ".join([purpose, *map(digest_of, terms)])

    def _certify(self, name: str, key: str, questions: Sequence[Callable[[], str]]) -> None:
        """Export the question that settled a goal, and put it to cvc5. The others ask the same with wider triggers."""
        self._certificates += 1
        if self._export is not None:
            path = self._export.with_name(f"{self._export.name}.{self._certificates}.smt2")
            draft = path.with_suffix(f".{os.getpid()}")
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(f"; {' '.join(name.split())}\n; The answer unsat proves it.\n{questions[0]()}", "utf-8")
            draft.replace(path)
        if self._recheck and self.store.get(version("cvc5"), key) is None:
            self.record.asked += 1
            answers = (ask_cvc5(question(), self._seconds) for question in questions)
            with self._budget.paused():
                status = next((each for each in answers if each is not Status.UNKNOWN), Status.UNKNOWN)
            if status is Status.UNSAT:
                self.store.put(version("cvc5"), key, status.value)
            else:
                self.record.unconfirmed.append(f'cvc5 answers {status.value} on "{name}"')


def _next_attempt(tries: Mapping[int, int]) -> int:
    """The simplest that has not been ruled out stays ahead of the others by some tries.

    The time that Z3 needs varies widely with the way in which it searches, so when an attempt runs out of time,
    another try is likelier to succeed than an attempt that tells the solver more.
    """
    return min(tries, key=lambda n: tries[n] + (0 if n == min(tries) else _HEAD_START))


class _Questions:
    """One goal, put in several ways."""

    def __init__(self, facts: Sequence[Fact], denial: Fact) -> None:
        self.facts = [*facts, denial]
        self._candidates: dict[int, Candidates] = {}

    def text(self, attempt: _Attempt) -> str:
        facts = (
            self.facts if attempt.multiplies or attempt.pairs is Pairs.ALL else without_needless_products(self.facts)
        )
        if len(facts) not in self._candidates:
            self._candidates[len(facts)] = Candidates([fact.holds for fact in facts[:-1]], facts[-1].holds)
        candidates = self._candidates[len(facts)]
        defining = partial(candidates.defining, attempt.pairs)
        return smtlib.unbounded(facts, candidates.axioms(attempt.effort), defining, attempt.multiplies)


def without_needless_products(facts: Sequence[Fact]) -> Sequence[Fact]:
    """Facts with products are costly, and seldom bear on a last fact that has none."""
    return facts if has_products(facts[-1].holds) else [fact for fact in facts if not has_products(fact.holds)]


def file_name(name: str) -> str:
    return re.sub(r"[^\w.#-]+", "-", name).strip(".") or "-"


def _written_out(facts: Sequence[Fact], bound: int) -> list[Fact]:
    expansion = Expansion(bound)
    expanded = [Fact(fact.name, expansion(fact.holds)) for fact in facts]
    return [*expanded, Fact(f"no list is longer than {bound}", expansion.limits)]


def _evaluated(inputs: dict[Term, Term], term: Term) -> Any:
    """An input that the model leaves free is taken as zero or false."""
    return Expansion(0, lambda read: inputs.get(read) or (FALSE if read.is_bool else ZERO))(term).data
