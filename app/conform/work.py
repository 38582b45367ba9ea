"""A whole `conform`: half of the budget makes the cases, and half puts the engine through them."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from time import monotonic

from ruleproof.conform import checking, suite
from ruleproof.conform.engines import Engine
from ruleproof.conform.order_types import OrderTypes
from ruleproof.conform.result import Report
from ruleproof.conform.suite import Case
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.invariants.claims import Rulebook
from ruleproof.proofs.options import Options
from ruleproof.show.outcomes import Outcome

_ROUNDS_WITHOUT_AN_ENGINE = 8


@dataclass(frozen=True)
class Request:
    types: OrderTypes
    budget: float
    rounds: int | None  # of Hypothesis
    exports: bool


def conformed(
    rulebook: Rulebook, engine: Engine | None, request: Request, options: Options, progress: Stages = no_stages
) -> tuple[Report, list[tuple[Case, Outcome]]]:
    """The report, and the cases to export."""
    types, budget, exports = request.types, request.budget, request.exports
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

        cases = suite.made(rulebook, budget / 2, options)
        drawn = islice(suite.drawn(rulebook, options.seed), rounds)
        report = checking.check(rulebook, engine, cases, drawn, types, budget / 2, on_case)
    return replace(report, seed=options.seed, budget=budget), exported


@contextmanager
def _tidy_when_terminated() -> Iterator[None]:
    """The engine has a session of its own, so it hears no signal that is meant for us. Leave as after Ctrl-C."""
    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            if threading.current_thread() is threading.main_thread() and signal.getsignal(number) is signal.SIG_DFL:
                stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield
