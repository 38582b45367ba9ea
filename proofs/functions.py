"""A user's own function: what can be proved of each of its postconditions, and that it raises nothing."""

import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from types import FunctionType
from typing import Any

from ruleproof.proofs.lemmas.theory import Effort, OutOfEffort, Theory
from ruleproof.proofs.logic.binders import Unknown, every, unknown, unknowns_in
from ruleproof.proofs.logic.evaluation import TooLong, World
from ruleproof.proofs.logic.goals import Fact, Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, Term, TooLarge, and_, apply, at_most, eq, fresh, implies, not_
from ruleproof.proofs.options import Options
from ruleproof.proofs.python.context import ASSERTED, ENDS, PROGRESS, STRICTER, Call, Check, Concern
from ruleproof.proofs.python.shapes import concrete
from ruleproof.proofs.python.sources import source_of
from ruleproof.proofs.python.subjects import FUEL, Subject, inputs_of
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.prover import Prover, file_name
from ruleproof.proofs.solving.solvers import Status

_MOST_TERMS = 300_000
_GIVING_UP = (OutOfEffort, TooLarge, TooLong, RecursionError)
_LETTERS = 50_000  # of questions, that one claim may ask for each second of the time limit
_BOUNDED_SHARE = 1 / 60  # of the time limit, for each bound
IF_IT_ENDS = "Each `while` loop ends. That was not shown."
_HINT = (
    "An `assert` in the function is proved first and then used, so state there what each round of the loop keeps true, "
    "or what holds after it."
)
Arguments = Mapping[str, Any]


@dataclass(frozen=True)
class Shown:
    """What the prover found of one claim. It refutes nothing: only a call that fails in CPython does."""

    proved: bool = False
    bound: int | None = None  # if not proved: no list up to this length breaks it
    note: str = ""  # the step that failed and what would help, or the construct that was refused
    suspects: tuple[Arguments, ...] = ()  # calls that may break it
    assumptions: tuple[str, ...] = ()
    seconds: float = 0.0


@dataclass(frozen=True)
class Findings:
    ensures: tuple[Shown, ...]  # from the top down, as they are written
    raises_nothing: Shown
    translated: bool = True
    is_vacuous: bool = False  # no arguments meet the preconditions
    valid: tuple[Arguments, ...] = ()  # calls that may meet them, if no samples were given


def examine(
    function: FunctionType, samples: Sequence[Arguments], refuted: Collection[int], options: Options
) -> Findings:
    """`samples` are small calls that meet the preconditions, from which lemmas are guessed.

    No time is spent on the postconditions at the positions in `refuted`, where -1 stands for raising nothing.
    """
    try:
        subject = Subject(function)
        prover = Prover(
            options.timeout * (2 + len(source_of(function).ensures)),
            Cache(options.cache),
            _export(function, options),
            options.recheck,
        )
        examiner = _Examiner(subject, samples, prover, options)
        if not samples and (found := examiner.without_samples()).is_vacuous:
            return found
        if distinct := examiner.distinct_inputs():
            examiner = _Examiner(Subject(function, distinct), samples, prover, options)
        findings = examiner.findings(refuted)
        return findings if samples else replace(findings, valid=found.valid)
    except (Unsupported, RecursionError, TooLarge) as refusal:
        unread = Shown(note=_refusal(refusal, function))
        return Findings((unread,) * _count_of_postconditions(function), unread, translated=False)


def _count_of_postconditions(function: FunctionType) -> int:
    return len(getattr(function, "__postconditions__", ()))


def _export(function: FunctionType, options: Options) -> Path | None:
    return options.export and options.export / file_name(f"{function.__module__}.{function.__qualname__}")


def _refusal(error: Exception, function: FunctionType) -> str:
    code = getattr(function, "__wrapped__", function).__code__
    refusal = error if isinstance(error, Unsupported) else Unsupported("loops that nest so deeply: split the function")
    return str(Unsupported(refusal.cause, refusal.place or f"{code.co_filename}:{code.co_firstlineno}"))


class _Examiner:
    def __init__(self, subject: Subject, samples: Sequence[Arguments], prover: Prover, options: Options) -> None:
        self._subject, self._prover, self._options = subject, prover, options
        self._inputs = [inputs_of(subject.hints, each) for each in samples]
        worlds = [world for world in map(World, self._inputs) if _holds(world, and_(*subject.given))]
        self._effort = Effort(prover)
        self._theory = Theory(self._effort, subject.given, worlds)
        self._worlds = worlds
        self._helpers: dict[FunctionType, bool] = {}

    def _proves(self, goal: Term, share: float = 1.0) -> bool:
        """No time is spent on what a sample shows to be false."""
        self._effort.left = share * self._options.timeout * _LETTERS
        with suppress(*_GIVING_UP), at_most(_MOST_TERMS):
            return all(world(goal) for world in self._worlds) and self._theory.proves(goal)
        return False

    def without_samples(self) -> Findings:
        """Whether the preconditions can be met, and by what."""
        nothing = Findings((Shown(),) * len(self._subject.source.ensures), Shown())
        if self._proves(FALSE):
            return replace(nothing, is_vacuous=True)
        return replace(nothing, valid=self._bounded(FALSE).suspects)

    def distinct_inputs(self) -> list[str]:
        """The fields in which, by the preconditions, no two items of a list are alike."""
        symbols = {each.data: None for each in unknowns_in(self._subject.given) if len(each.args) == 1}
        return [symbol.name for symbol in symbols if self._is_distinct(symbol)]

    def _is_distinct(self, symbol: Unknown) -> bool:
        owner, dot, _ = symbol.name.partition(".@")
        if not dot or symbol.is_bool or symbol.is_length or symbol.choices or symbol.inverse:
            return False
        length, one, other = apply(unknown(f"{owner}.%len", 0, False, None, True)), fresh(), fresh()
        differ = every(one, length, every(other, one, not_(eq(apply(symbol, one), apply(symbol, other)))))
        return self._proves(differ, 0.05)

    def findings(self, refuted: Collection[int]) -> Findings:
        subject, started = self._subject, time.process_time()
        with at_most(_MOST_TERMS):
            subject.run()
        ends = and_(*[each.holds for each in subject.checks if each.description == ENDS])
        checks = [each for each in subject.checks if each.description not in (ENDS, PROGRESS)]
        failed = list(self._unproved(checks, -1 in refuted))
        assumptions = subject.assumed
        if not self._proves(and_(*[each.holds for each in subject.checks if each.description == PROGRESS]), 0.5):
            assumptions += (IF_IT_ENDS,)
        safe = Shown(True)
        if failed:
            step = f"{failed[0].place}: not shown that {failed[0].description}. {_HINT}"
            safe = Shown() if -1 in refuted else self._short_of_proof(and_(*[each.holds for each in failed]), step)
        safe = self._finished(safe, subject.assumed, started)
        # A call that returns has passed each exact check. It need not have passed the stricter ones.
        stricter = and_(*[each.holds for each in failed if each.description == STRICTER])
        passed = and_(ends, *[each.holds for each in failed if each.is_exact and each.description != STRICTER])
        ensures = []
        for position, promise in enumerate(subject.promises):
            started, goal = time.process_time(), and_(stricter, implies(passed, promise.holds))
            if promise.refusal or position in refuted:
                shown = Shown(note=str(promise.refusal or ""))
            elif self._proves(goal):
                shown = Shown(True)
                self._theory.facts.append(goal)
            else:
                shown = self._short_of_proof(goal, f"Induction over the lists did not prove it. {_HINT}")
            ensures.append(self._finished(shown, assumptions, started))
        return Findings(tuple(ensures), safe)

    def _unproved(self, checks: Sequence[Check], is_refuted: bool) -> Iterator[Check]:
        """Each one that is proved helps with those after it."""
        failures = 0
        for _, group in groupby(checks, lambda check: check.call):
            rest = list(group)
            if not failures and rest[0].call and self._keeps_its_contracts(rest[0].call):
                self._theory.facts += [each.holds for each in rest if each.concern is Concern.CONTRACT]
            elif is_refuted or not self._is_plain(and_(*[each.holds for each in rest])):
                for holds in dict.fromkeys(each.holds for each in rest):
                    if self._proves(holds, 0.5 / (1 + 4 * failures)):
                        self._theory.facts.append(holds)
                    else:
                        failures += 1
                        yield from (each for each in rest if each.holds is holds)
            else:
                self._theory.facts += [each.holds for each in rest if each.description == ASSERTED]

    def _is_plain(self, goal: Term) -> bool:
        self._effort.left = self._options.timeout * _LETTERS
        with suppress(*_GIVING_UP), at_most(_MOST_TERMS):
            return goal is TRUE or self._theory.entails(goal, 2)
        return False

    def _keeps_its_contracts(self, call: Call) -> bool:
        """Whether the function is proved on its own, with no assumption."""
        if call.function not in self._helpers:
            samples = []
            for world in self._worlds:
                with suppress(Unsupported, TooLong):
                    samples.append({name: concrete(value, world) for name, value in call.arguments.items()})
            found = (
                examine(call.function, samples, (), replace(self._options, orders=0, export=None)) if samples else None
            )
            claims = () if found is None else (*found.ensures, found.raises_nothing)
            self._helpers[call.function] = bool(claims) and all(each.proved and not each.assumptions for each in claims)
        return self._helpers[call.function]

    def _short_of_proof(self, goal: Term, note: str) -> Shown:
        unread = [f" A precondition is not used: {each}" for each in self._subject.unread]
        return replace(self._bounded(goal), note=note + "".join(unread))

    def _bounded(self, goal: Term) -> Shown:
        facts = [*(Fact("a precondition", each) for each in self._subject.given), Fact("denied", not_(goal))]
        bound, seconds = None, self._options.timeout * _BOUNDED_SHARE
        with suppress(Unsupported, *_GIVING_UP), at_most(_MOST_TERMS):
            for length in range(1, self._options.orders + 1):
                status, model = self._prover.within(facts, length, seconds)
                if status is Status.SAT:
                    return Shown(suspects=({name: concrete(v, model) for name, v in self._subject.arguments.items()},))
                if status is not Status.UNSAT:
                    break
                bound = length
        has_loop = bound is not None and FUEL in unknowns_in([goal])
        return Shown(
            bound=bound, assumptions=(f"No `while` loop tests its condition more than {bound} times.",) * has_loop
        )

    def _finished(self, shown: Shown, assumptions: tuple[str, ...], started: float) -> Shown:
        if self._prover.record.unconfirmed:
            shown = replace(shown, proved=False, bound=None, note=self._prover.record.unconfirmed[0])
        return replace(shown, assumptions=assumptions + shown.assumptions, seconds=time.process_time() - started)


def _holds(world: World, term: Term) -> bool:
    try:
        return bool(world(term))
    except TooLong:
        return False
