"""The numbers and words that a function's code mentions. Faults lie beside them."""

import inspect
import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ruleproof.counterexamples.calls.contracts import conditions_on
from ruleproof.counterexamples.calls.kinds import Record, kinds_in
from ruleproof.counterexamples.calls.subjects import Subject

_MOST_OBJECTS, _MOST_FROM_A_TABLE, _LONGEST_WORD = 5000, 40, 24


@dataclass(frozen=True)
class Constants:
    numbers: tuple[float, ...]  # none is 0 or 1, and there is always one
    words: tuple[str, ...]
    files: frozenset[str]  # that hold the code


def constants_of(subject: Subject) -> Constants:
    """From its body and contracts, its arguments' classes, and all of the user's that those name in turn."""
    package = subject.module.__name__.partition(".")[0]
    numbers: set[float] = set()
    words: set[str] = set()
    files: set[str] = set()
    waiting: deque[Any] = deque([subject.function, *(each.function for each in subject.conditions)])
    waiting += [each.type for each in kinds_in(subject.arguments) if isinstance(each, Record)]
    seen: dict[int, object] = {}
    while waiting and len(seen) < _MOST_OBJECTS:
        if id(value := waiting.popleft()) in seen:
            continue
        seen[id(value)] = value
        if isinstance(value, int | float | Decimal | Fraction | str):
            with suppress(ValueError, ArithmeticError):
                number = value if isinstance(value, int) else float(value)
                numbers |= {int(number) if number == int(number) else number} if math.isfinite(number) else set()
            words |= {value} if type(value) is str and len(value) <= _LONGEST_WORD else set()
        elif isinstance(value, tuple | list | set | frozenset | dict):
            waiting += islice(value.items() if isinstance(value, dict) else value, _MOST_FROM_A_TABLE)
        elif isinstance(value, CodeType):
            files.add(value.co_filename)
            waiting += value.co_consts
        else:
            with suppress(Exception):  # A user's object may do anything when it is looked at.
                waiting += _held(value, package)
    return Constants(tuple(sorted(numbers - {0, 1, -1})) or (10,), tuple(sorted(words)), frozenset(files))


def _held(value: Any, package: str) -> list[Any]:
    def is_own(module: object) -> bool:
        return str(module).partition(".")[0] == package

    if not is_own(getattr(value, "__module__", "")):
        return []
    if not isinstance(function := inspect.unwrap(value), FunctionType):
        members = vars(value).items()
        return [each for name, each in members if not name.startswith("__") or name.endswith("init__")]
    names = _names(function.__code__)
    named = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [each for each in named if isinstance(each, ModuleType) and is_own(each.__name__)]
    named += [vars(module)[name] for module in modules for name in names if name in vars(module)]
    named += conditions_on(value) + [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, *named]


def _names(code: CodeType) -> list[str]:
    return [*code.co_names, *(name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each))]
