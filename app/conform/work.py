"""A whole `conform`: half of the budget makes the cases, and half puts the engine through them."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from time import monotonic

from ruleproof.conform import edges, suite
from ruleproof.conform.benches import benches
from ruleproof.conform.checking import Checking, Terms
from ruleproof.conform.engines import Engine
from ruleproof.conform.result import Report
from ruleproof.conform.suite import EDGE, Case, Suite
from ruleproof.conform.walks import Walker
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.invariants.claims import Rulebook
from ruleproof.proofs.options import Options
from ruleproof.show.outcomes import Outcome

_ROUNDS_WITHOUT_AN_ENGINE = 8


@dataclass(frozen=True)
class Request:
    terms: Terms
    own: list[Case]  # from files. They come first, and all of them, whatever the budget.
    budget: float
    rounds: int | None  # of random cases
    exports: bool


def conformed(
    rulebook: Rulebook, engine: Engine | None, request: Request, options: Options, progress: Stages = no_stages
) -> tuple[Report, list[tuple[Case, Outcome]]]:
    """The report, and the cases to export."""
    budget, exports = request.budget, request.exports
    rounds = _ROUNDS_WITHOUT_AN_ENGINE if engine is None and request.rounds is None else request.rounds
    exported: list[tuple[Case, Outcome]] = []
    with ExitStack() as stack:
        if engine is not None:
            stack.enter_context(_tidy_when_terminated())
            stack.enter_context(engine)
        advance = stack.enter_context(progress("Seconds of the budget", max(1, round(budget))))
        started, told = monotonic(), 0

        def on_case(case: Case, outcome: Outcome) -> None:
            nonlocal told
            if exports:
                exported.append((case, outcome))
            while told + 1 < min(monotonic() - started, budget):
                told += 1
                advance()

        checking = Checking(rulebook, engine, request.terms, on_case)
        report = _checked(rulebook, checking, replace(request, rounds=rounds), options)
    return replace(report, seed=options.seed, budget=budget), exported


def _checked(rulebook: Rulebook, checking: Checking, request: Request, options: Options) -> Report:
    """The edges and one random round need no solver, and come before it. Their time comes off the later rounds."""
    half, scope = request.budget / 2, request.terms.scope
    checking.put(request.own, math.inf)
    started, found = monotonic(), benches(rulebook)
    later = checking.put([Case(EDGE, each) for each in edges.cases(rulebook, found, scope)], started + half)
    rounds = islice(suite.drawn(rulebook, Walker(rulebook, found, scope), options.seed), request.rounds)
    drawn = [] if later or checking.is_over else checking.put(next(rounds, []), started + half)
    spent = monotonic() - started
    made = Suite([], []) if checking.is_over else suite.made(rulebook, half, options)
    deadline = monotonic() + half
    not_run = checking.put(made.cases, deadline)
    later = checking.put(later, deadline)
    checking.put(drawn, deadline)
    deadline -= min(spent, half / 2)
    while not checking.is_over and monotonic() < deadline and (cases := next(rounds, None)) is not None:
        checking.put(cases, deadline)
    return replace(checking.report(made.surveys, half), not_run=len(not_run), edges_not_run=len(later))


@contextmanager
def _tidy_when_terminated() -> Iterator[None]:
    """The engine has a session of its own, so it hears no signal that is meant for us. Leave as after Ctrl-C."""
    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            if threading.current_thread() is threading.main_thread() and signal.getsignal(number) is signal.SIG_DFL:
                stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield
