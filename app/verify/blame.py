"""The line of source that decided a finding: in a clause that the rulebook replaces, or else in the engine."""

import inspect
import linecache
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from types import FrameType
from typing import Any

from ruleproof.counterexamples.reach import reachable
from ruleproof.counterexamples.replay import replay
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.verdicts import Finding
from ruleproof.model.rebinding import AnyFunction
from ruleproof.show import ledger
from ruleproof.show.outcomes import play
from ruleproof.show.sarif import Place

Tracer = Callable[[FrameType, str, Any], Any]


def deciding_place(rulebook: Rulebook, finding: Finding) -> Place:
    """Without a witness there is only the first clause replaced, or the decision itself, to point at."""
    invariant, events = finding.invariant, finding.events
    if events is None:
        return _start(rulebook.clauses[0].replacement if rulebook.clauses else invariant.decision.function)
    for clause in rulebook.clauses:
        others = tuple(each for each in rulebook.clauses if each is not clause)
        if replay(replace(rulebook, clauses=others), invariant, events) is None:
            return _departure(rulebook, finding, clause.original, clause.replacement)
    return _citation(rulebook, finding) or _start(invariant.decision.function)


def _start(function: AnyFunction) -> Place:
    code = inspect.unwrap(function).__code__
    return Place(code.co_filename, code.co_firstlineno, code.co_name)


def _traced(rulebook: Rulebook, finding: Finding, tracer: Tracer) -> None:
    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        replay(rulebook, finding.invariant, finding.events or ())
    finally:
        sys.settrace(before)


def _departure(rulebook: Rulebook, finding: Finding, original: AnyFunction, replacement: AnyFunction) -> Place:
    """Where the user's function first returns what the built-in clause would not."""
    code, found = inspect.unwrap(replacement).__code__, []

    def on_call(frame: FrameType, *_: Any) -> Tracer | None:
        arguments = dict(frame.f_locals) if frame.f_code is code else None

        def on_event(frame: FrameType, event: str, value: Any) -> Tracer:
            with suppress(Exception):
                if event == "return" and arguments is not None and value != inspect.unwrap(original)(**arguments):
                    found.append(Place(code.co_filename, frame.f_lineno, code.co_name))
            return on_event

        return None if arguments is None else on_event

    _traced(rulebook, finding, on_call)
    return found[0] if found else _start(replacement)


def _citation(rulebook: Rulebook, finding: Finding) -> Place | None:
    """The last line run in the decision that cites the first paragraph behind the witness's outcome."""
    outcome = play(Scenario(rulebook, finding.events or (), breaks=finding.invariant))
    codes = {inspect.unwrap(each).__code__ for each in reachable([finding.invariant.decision.function])}
    citing: dict[str, Place] = {}
    paragraphs = ledger.deciding_rules(outcome)

    def on_event(frame: FrameType, event: str, value: Any) -> Tracer | None:
        code = frame.f_code
        if event == "line":
            text = linecache.getline(code.co_filename, frame.f_lineno)
            names = [frame.f_globals.get(name) for name in code.co_names if name in text]
            for paragraph in (each for each in paragraphs if f'"{each}"' in text or each in names):
                citing[paragraph] = Place(code.co_filename, frame.f_lineno, code.co_name)
        return on_event if code in codes else None

    _traced(rulebook, finding, on_event)
    return next((citing[each] for each in paragraphs if each in citing), None)
