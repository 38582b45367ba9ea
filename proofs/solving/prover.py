"""Settling one goal: for lists of any length if it can be, or for lists up to a bound."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from ruleproof.proofs.logic import smtlib
from ruleproof.proofs.logic.binders import digest_of, has_products, has_sorting
from ruleproof.proofs.logic.expansion import Expansion
from ruleproof.proofs.logic.goals import Fact, Proof, Unsupported
from ruleproof.proofs.logic.grounding import Grounding
from ruleproof.proofs.logic.guesses import guesses
from ruleproof.proofs.logic.induction import Effort
from ruleproof.proofs.logic.terms import FALSE, TRUE, ZERO, Term, not_, number, rebuilt, truth
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.confirming import second_opinion, wordings
from ruleproof.proofs.solving.limits import Budget
from ruleproof.proofs.solving.questions import ATTEMPTS, Questions, Recipe
from ruleproof.proofs.solving.questions import without_needless_products as without_needless_products
from ruleproof.proofs.solving.records import Records
from ruleproof.proofs.solving.records import file_name as file_name
from ruleproof.proofs.solving.solvers import Answer, Status, ask_z3, version
from ruleproof.proofs.solving.trimming import trimmed

_BEFORE_DOUBT = 4  # attempts made before looking for a small case in which the goal is false
_FIRST_SECONDS = 2.5
_EXACT_SECONDS = 20.0
_SHARE_FOR_RECORDS = 0.25  # of the time limit, and on top of it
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
        self,
        seconds: float,
        store: Cache | None = None,
        export: Path | None = None,
        recheck: bool = False,
        records: Records | None = None,
    ) -> None:
        self._seconds, self._budget = seconds, Budget(seconds)
        self.store, self._export, self._recheck = store or Cache(None), export, recheck
        self._records, self._spare = records or Records(), Budget(seconds * _SHARE_FOR_RECORDS, is_running=False)
        self._certificates = self._proofs = 0
        self._last_work = 0.0
        self._hard: dict[str, tuple[Recipe, float]] = {}  # by the name of the goal
        self.record = Record()

    @property
    def time_left(self) -> float:
        return self._budget.left

    def _ask(self, question: str, seconds: float, request: str = "", way: int = 0) -> Answer:
        if self.time_left <= 0:
            return Answer(Status.TIMEOUT)
        answer = ask_z3(question, seconds, request, way, self._budget.processor_left)
        self._budget.spend(seconds if answer.status is Status.TIMEOUT else answer.work)
        return answer

    def settles(self, name: str, question: str, seconds: float, request: str = "") -> Answer:
        """Put a question that is already written out. If it proves something, it is exported and checked again."""
        answer = self._ask(question, seconds, request)
        if answer.status is Status.UNSAT:
            self._certify(name, question, [lambda: question])
        return answer

    def follows(self, proof: Proof) -> bool:
        """Whether every needed step is proved, for lists of any length."""
        facts, met = list(proof.facts), Counter[str]()
        self._proofs += 1
        for step in proof.steps:
            met[step.name] += 1
            statuses = (
                self._unbounded(step.name, f"{self._proofs} {step.name} {met[step.name]} {n}", facts, not_(goal))
                for n, goal in enumerate(step.goals)
                if goal is not TRUE
            )
            failed = next((status for status in statuses if status is not Status.UNSAT), None)
            if failed is None:
                facts += [] if step.gives is TRUE else [Fact(step.name, step.gives)]
                self.record.lemmas += [] if step.needed else [step.name]
            elif step.needed:
                self.record.failure, self.record.is_false = step.name, failed is Status.SAT
                return False
        return True

    def _unbounded(self, name: str, place: str, facts: Sequence[Fact], denial: Term) -> Status:
        key = self.key("any length", [*(fact.holds for fact in facts), denial])
        known = self.store.get(version("z3-solver"), key)
        if known in (Status.SAT.value, Status.UNKNOWN.value):
            return Status(known)
        if self._follows_by_instances(name, [*(fact.holds for fact in facts), denial]):
            return Status.UNSAT
        questions = Questions(facts, Fact(f"denied: {name}", denial))
        recipe = Recipe.read(known or "")
        if recipe is None:
            found = self._settled(questions, place, key)
            if found is not Status.TIMEOUT:
                self.store.put(version("z3-solver"), key, found.value if isinstance(found, Status) else str(found))
            if isinstance(found, Status):
                return found
            recipe = found
        self._records.note(place, key, recipe)
        self._certify(name, key, wordings(questions, recipe))
        return Status.UNSAT

    def _follows_by_instances(self, name: str, formulas: Sequence[Term]) -> bool:
        """Code that sorts has a library of its own, which is used instance by instance."""
        for generations in (2, 3) if any(map(has_sorting, formulas)) else ():
            self.record.asked += 1
            question = smtlib.plain(Grounding(generations).tell(formulas), {}, is_exact=False) + smtlib.CHECK
            if self.settles(name, question, _FIRST_SECONDS).status is Status.UNSAT:
                return True
        return False

    def _settled(self, questions: Questions, place: str, key: str) -> Recipe | Status:
        """By its record if that works, and otherwise just as if it had none."""
        exact = self._records.exact(key)
        recorded = exact or self._records.near(place)
        with self._on_the_side():
            found = None if recorded is None else self._replayed(questions, recorded, exact is not None)
            found = found or self._as_the_last(questions)
        if found is None:
            found = self._first_to_succeed(questions)
            if isinstance(found, Recipe) and found.attempt >= _BEFORE_DOUBT:
                self._hard[questions.facts[-1].name] = found, self._last_work
        if isinstance(found, Status) or self._records.drafts is None or found == exact:
            return found
        with self._on_the_side():
            return trimmed(questions, found, self._last_work, lambda text, work, way: self._ask(text, work, way=way))

    @contextmanager
    def _on_the_side(self) -> Iterator[None]:
        """Records have a budget of their own, so that bad ones take nothing from the search for a proof."""
        budget = self._budget
        with budget.paused(), self._spare.resumed():
            self._budget = self._spare
            try:
                yield
            finally:
                self._budget = budget

    def _replayed(self, questions: Questions, recorded: Recipe, is_exact: bool) -> Recipe | Status | None:
        """As recorded, then with the like of what it used, then with all that its attempt offers."""
        for recipe in dict.fromkeys([recorded, recorded.loosened(), recorded.whole()]):
            if self.time_left <= 0:
                break
            if recipe.uses is None and not is_exact and self._is_false_when_small(questions.facts):
                return Status.SAT
            seconds = min(self.time_left, _EXACT_SECONDS if is_exact else _FIRST_SECONDS)
            if self._proves(questions, recipe, seconds) is Status.UNSAT:
                return recipe
        return None

    def _as_the_last(self, questions: Questions) -> Recipe | None:
        """The cases of one claim are alike, so a late attempt that proved one is tried first on the next."""
        recipe, work = self._hard.get(questions.facts[-1].name, (None, 0.0))
        return recipe if recipe and self._proves(questions, recipe, 3 * work + 0.1) is Status.UNSAT else None

    def _proves(self, questions: Questions, recipe: Recipe, seconds: float) -> Status:
        self.record.asked += 1
        answer = self._ask(questions.text(recipe), seconds, way=recipe.way)
        _LOG.debug("%s: %.40s says %s after %.3f", questions.facts[-1].name, recipe, answer.status.value, answer.work)
        self._last_work = answer.work
        return answer.status

    def _first_to_succeed(self, questions: Questions) -> Recipe | Status:
        multiplies = any(has_products(fact.holds) for fact in questions.facts)
        tries = {n: 0 for n, attempt in enumerate(ATTEMPTS) if multiplies or not attempt.multiplies}
        doubted = False
        while tries:
            n = _next_attempt(tries)
            if (n >= _BEFORE_DOUBT or tries[n]) and not doubted:
                doubted = True
                if self._is_false_when_small(questions.facts):
                    return Status.SAT
            if self.time_left <= 0:
                return Status.TIMEOUT
            recipe = Recipe(n, tries[n] + (ATTEMPTS[n].effort is Effort.NONE))
            status = self._proves(questions, recipe, min(_FIRST_SECONDS * 2 ** (tries[n] // 2), self.time_left))
            if status is Status.UNSAT:
                return recipe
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

    def within(self, facts: Sequence[Fact], bound: int, seconds: float) -> tuple[Status, Model]:
        """`model`, in one try."""
        status, model = self._solved(expanded := _written_out(facts, bound), seconds)
        if status is Status.UNSAT:
            key = self.key(f"up to {bound}", [fact.holds for fact in facts])
            self._certify(facts[-1].name, key, [lambda: smtlib.bounded(expanded)[0]])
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
            with self._budget.paused():
                status = second_opinion(questions, self._seconds)
            if status is Status.UNSAT:
                self.store.put(version("cvc5"), key, status.value)
            else:
                self.record.unconfirmed.append(f'cvc5 answers {status.value} on "{name}", so that rests on Z3 alone')


def _next_attempt(tries: Mapping[int, int]) -> int:
    """The simplest that has not been ruled out stays ahead of the others by some tries.

    The time that Z3 needs varies widely with the way in which it searches, so when an attempt runs out of time,
    another try is likelier to succeed than an attempt that tells the solver more.
    """
    return min(tries, key=lambda n: tries[n] + (0 if n == min(tries) else _HEAD_START))


def _written_out(facts: Sequence[Fact], bound: int) -> list[Fact]:
    expansion = Expansion(bound)
    expanded = [Fact(fact.name, expansion(fact.holds)) for fact in facts]
    return [*expanded, Fact(f"no list is longer than {bound}", expansion.limits)]


def _evaluated(inputs: dict[Term, Term], term: Term) -> Any:
    """An input that the model leaves free is taken as zero or false."""
    return Expansion(0, lambda read: inputs.get(read) or (FALSE if read.is_bool else ZERO))(term).data
