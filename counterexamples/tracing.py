"""Playing events on a copy of the engine that notes which arm of each `if` it takes."""

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from types import FunctionType
from typing import Any

from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.reach import name_of, reachable
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event
from ruleproof.model.rebinding import AnyFunction, contracts_off, current, rebound
from ruleproof.model.reports import Report
from ruleproof.proofs.branches import Arm, Branch
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.python.sources import source_of

_MARK = "_ruleproof_mark"


@dataclass(frozen=True)
class Trace:
    """The course that a scenario takes, without its numbers. Two with equal traces are decided in the same way."""

    calls: tuple[tuple[str, frozenset[Arm]], ...]  # each decision's name, and the arms taken within it
    reports: tuple[tuple[str, ...], ...]  # each one's kind, paragraph and parties
    resting: tuple[str, ...]

    @property
    def arms(self) -> set[Arm]:
        return {arm for _, arms in self.calls for arm in arms}


class Tracer:
    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        self._marks: list[Arm] = []
        self._calls: list[tuple[str, frozenset[Arm]]] = []
        self.branches: dict[Arm, Branch] = {}

    def trace(self, events: Sequence[Event]) -> Trace | None:
        """None if the events are no scenario, or the engine fails on them."""
        self._marks.clear()
        self._calls.clear()
        session = self._rulebook.mechanism.session(self._rulebook.rules)
        try:
            reports = [*(report for event in events for report in session.play(event)), *session.finish()]
        except Exception:
            return None
        resting = tuple(order.id for order in session.book())
        return Trace(tuple(self._calls), tuple(map(_without_numbers, reports)), resting)

    def copies(self) -> dict[AnyFunction, AnyFunction]:
        decisions = decisions_of(self._rulebook.invariants)
        copies = {}
        for function in reachable(decision.function for decision in decisions):
            with suppress(Unsupported):  # Its arms are then never counted as reached.
                make, branches = _marking(function)
                copies[function] = make(self._mark)
                self.branches |= branches
        for decision in decisions:
            function = current(decision.function)
            copies[function] = self._noting(decision.name, copies.get(function, function))
        return copies

    def _mark(self, place: str, test: object) -> object:
        self._marks.append((place, "true" if test else "false"))
        return test

    def _noting(self, name: str, function: AnyFunction) -> AnyFunction:
        def note(*positional: Any, **named: Any) -> Any:
            start = len(self._marks)
            result = function(*positional, **named)
            self._calls.append((name, frozenset(self._marks[start:])))
            return result

        return note


@lru_cache(maxsize=1024)
def _marking(function: AnyFunction) -> tuple[Callable[[AnyFunction], AnyFunction], dict[Arm, Branch]]:
    """What makes a copy of the function that passes each `if`'s place and test to a marker, and the arms in it."""
    assert isinstance(function, FunctionType)
    source = source_of(function)
    tree, clause, branches = deepcopy(source.tree), (function.__doc__ or "").partition("\n")[0], {}
    if not isinstance(tree, ast.FunctionDef) or source.function.__closure__:
        raise Unsupported(f"{function.__name__}, which is not a function at the top of its file")
    tree.decorator_list = []
    for node in [node for node in ast.walk(tree) if isinstance(node, ast.If | ast.IfExp)]:
        place, condition = f"{source.place(node)}:{node.col_offset}", ast.unparse(node.test)
        for when in (True, False):
            branches[place, str(when).lower()] = Branch(name_of(function), node.lineno, condition, when, clause)
        node.test = ast.Call(ast.Name(_MARK, ast.Load()), [ast.Constant(place), node.test], [])
    module = ast.parse(f"def make({_MARK}): return {tree.name}")
    maker = module.body[0]
    assert isinstance(maker, ast.FunctionDef)
    maker.body.insert(0, tree)
    defined: dict[str, Callable[[AnyFunction], AnyFunction]] = {}
    code = compile(ast.fix_missing_locations(module), "<traced>", "exec", dont_inherit=True)
    exec(code, source.function.__globals__, defined)
    return defined["make"], branches


@contextmanager
def tracing(rulebook: Rulebook) -> Iterator[Tracer]:
    """The engine cannot be translated while this lasts."""
    tracer = Tracer(rulebook)
    with rulebook.in_force(), contracts_off(), rebound(tracer.copies()):
        yield tracer


def _without_numbers(report: Report) -> tuple[str, ...]:
    return type(report).__name__, report.rule, *(getattr(report, name, "") for name in ("id", "buy", "sell"))
