"""Writing a call as Python, and running that very text in a fresh process. Only then is it a witness."""

import builtins
import importlib
import re
import traceback
from dataclasses import dataclass
from functools import cached_property, partial
from inspect import Parameter
from keyword import iskeyword
from types import ModuleType
from typing import Any

from ruleproof.counterexamples.calls.confinement import Overrun, Watch, apart
from ruleproof.counterexamples.calls.constants import constants_of
from ruleproof.counterexamples.calls.kinds import Recipe, listed, size_of
from ruleproof.counterexamples.calls.subjects import RAISES, Outcome, Subject
from ruleproof.proofs.solving.limits import Budget
from ruleproof.proofs.solving.workers import Lost

_RUNS = 1000  # of a call, in case it draws lots
_LONGEST_VALUE = 600


@dataclass(frozen=True)
class Witness:
    call: str
    arguments: dict[str, str]
    imports: list[str]  # the statements that the call needs
    foreign_imports: list[str]  # those that it needs even in the function's own module
    orders: int  # the items in its longest list
    returned: str | None
    raised: str | None  # by the function, or else by the postcondition
    place: tuple[str, int] | None  # where in the user's code it was raised
    changed: dict[str, str]  # the arguments that were changed in place, as they were left
    is_steady: bool  # whether it fails at every run


def public_name(module: str) -> str:
    """A user's modules are loaded inside a package of the run's own."""
    return re.sub(r"\bruleproof_user_\d+\.", "", module)


def has_no_repr(value: object) -> bool:
    return not any("__repr__" in vars(each) for each in type(value).__mro__[:-1])


class Spelling:
    """A call, in the names that the function's own module has for things."""

    def __init__(self, subject: Subject, call: Recipe) -> None:
        self._subject = subject
        self.namespace: dict[str, Any] = {}
        self._taken: dict[str, tuple[str, str]] = {}  # by the name used here: the module, and the name there
        kind = subject.arguments
        self.arguments = {
            n: k.spell(each, self._name) for n, k, each in zip(kind.names, kind.fields, call, strict=True)
        }
        names, values, callee = list(self.arguments), list(self.arguments.values()), subject.name
        if subject.has_self:
            callee, names = f"{values.pop(0)}.{callee.rpartition('.')[2]}", names[1:]
        else:
            self._take(subject.module, callee.partition(".")[0])
        unnamed = sum(each.kind is Parameter.POSITIONAL_ONLY and each.name in names for each in subject.parameters)
        is_attribute = isinstance(subject.member, property | cached_property)
        self.text = callee if is_attribute else f"{callee}({listed(names, values, unnamed)})"

    def imports(self, besides: str = "") -> list[str]:
        """The statements that bring in its names, but for those from one module."""
        lines = []
        for module in sorted({module for module, _ in self._taken.values()} - {besides}):
            names = sorted((name, alias) for alias, (home, name) in self._taken.items() if home == module)
            if all(each.isidentifier() and not iskeyword(each) for each in module.split(".")):
                lines += [f"from {module} import {', '.join(n if n == a else f'{n} as {a}' for n, a in names)}"]
            else:
                lines += [f"{alias} = __import__({module!r}, fromlist=['*']).{name}" for name, alias in names]
        return lines

    def _name(self, cls: type) -> str:
        home, own = self._subject.module, vars(self._subject.module)
        if getattr(builtins, cls.__name__, None) is cls:
            return str(cls.__name__)
        for name in (cls.__name__, *own):
            if own.get(name) is cls:
                return self._take(home, name)
        for name, module in own.items():
            if isinstance(module, ModuleType) and vars(module).get(cls.__name__) is cls:
                return f"{self._take(home, name)}.{cls.__name__}"
        first, dot, rest = cls.__qualname__.partition(".")
        return f"{self._take(importlib.import_module(cls.__module__), first)}{dot}{rest}"

    def _take(self, module: ModuleType, name: str) -> str:
        value, alias = getattr(module, name), name
        while (vars(self._subject.module) | self.namespace).get(alias, value) is not value:
            alias += "_"
        self.namespace[alias] = value
        self._taken[alias] = public_name(module.__name__), name
        return alias


def replayed(subject: Subject, call: Recipe, position: int) -> Witness | None:
    """None if the claim at this position does not fail again."""
    found = apart(partial(_replayed, subject, call, position), 30)
    return None if isinstance(found, Lost) else found


def _replayed(subject: Subject, call: Recipe, position: int) -> Witness | None:
    spelling, watch, budget = Spelling(subject, call), Watch(), Budget(0.3)

    def run() -> tuple[Outcome, dict[str, str]]:
        given = {name: eval(text, dict(spelling.namespace)) for name, text in spelling.arguments.items()}
        before, values = {name: _shown(each) for name, each in given.items()}, subject.completed(given)
        outcome = subject.outcome(values) if subject.admits(values) else Outcome()
        return outcome, {name: _cut(after) for name in given if (after := _shown(given[name])) != before[name]}

    runs: list[tuple[Outcome, dict[str, str]]] = []
    try:
        for number in range(_RUNS):
            runs.append(watch.run(run, 5))
            if not budget.left or (number >= 30 and any(position in each.broken for each, _ in runs)):
                break
    except Overrun:
        pass
    failing = [each for each in runs if position in each[0].broken]
    if not failing:
        return None
    outcome, changed = failing[0]
    error, files = outcome.broken[position], constants_of(subject).files
    frames = [(f.f_code.co_filename, line) for f, line in traceback.walk_tb(error.__traceback__ if error else None)]
    return Witness(
        spelling.text,
        spelling.arguments,
        spelling.imports(),
        spelling.imports(public_name(subject.module.__name__)),
        size_of(subject.arguments, call).longest,
        None if position == RAISES else _cut(_shown(outcome.result)),
        None if error is None else _cut(public_name(f"{type(error).__name__}: {error}".removesuffix(": "))),
        next((each for each in reversed(frames) if each[0] in files), None),
        changed,
        len(failing) == len(runs),
    )


def _shown(value: Any) -> str:
    try:
        if type(value) is list:
            return f"[{', '.join(map(_shown, value))}]"
        if has_no_repr(value) and hasattr(value, "__dict__"):
            fields = vars(value)
            return f"{type(value).__name__}({listed(fields, map(_shown, fields.values()), 0)})"
        text = re.sub(r"<(\w+\.\w+): [^<>]*>", r"\1", re.sub(r"\s*\n\s*", " ", repr(value)))
        return re.sub(r" at 0x[0-9a-f]+>", ">", public_name(text))
    except Exception:
        return f"<{type(value).__name__}>"


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."
