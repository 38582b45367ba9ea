"""Whether a setting can bear on a claim. Any doubt counts as yes, since a claim that it cannot keeps its verdict."""

import sys
from collections.abc import Iterator
from functools import cache, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ruleproof.invariants.claims import Invariant, Rulebook

_INDIRECT = frozenset({"getattr", "vars", "asdict", "astuple", "__dict__"})


def can_touch(rulebook: Rulebook, setting: str, invariant: Invariant) -> bool:
    """Whether the decision, its assumptions or the claim names the setting, in its own code or in any that it calls."""
    if rulebook.clauses:
        return True
    decision = invariant.decision
    roots: list[Any] = [decision.function, invariant.predicate, invariant.when, invariant.bites, type(rulebook.rules)]
    roots += [each.predicate for each in decision.assumptions]
    return any(not _names_behind(root).isdisjoint({setting, *_INDIRECT}) for root in roots if root is not None)


def names(function: object, setting: str) -> bool:
    return setting in _names_behind(function)


@cache
def _names_behind(root: object) -> frozenset[str]:
    found: set[str] = set()
    waiting, seen = [root], {id(root): root}
    while waiting:
        held = waiting.pop()
        own = set(_names(held.__code__)) if isinstance(held, FunctionType) and _is_written(held) else set()
        found |= own
        for each in _parts(held, own):
            if id(each) not in seen and _may_hold_code(each):
                seen[id(each)] = each
                waiting.append(each)
    return frozenset(found)


def _is_written(function: FunctionType) -> bool:
    """By the author of an engine or a claim, unlike a contract's wrapper or the methods that a dataclass is given."""
    return function.__code__.co_filename != "<string>" and not _is_a_library(function.__globals__.get("__name__", ""))


def _is_a_library(module: str) -> bool:
    return (package := module.partition(".")[0]) == "icontract" or package in sys.stdlib_module_names


def _may_hold_code(value: object) -> bool:
    if isinstance(value, type):
        return not _is_a_library(value.__module__)
    return isinstance(value, FunctionType | partial | property | staticmethod | classmethod | tuple | list)


def _parts(held: object, used: set[str]) -> Iterator[object]:
    match held:
        case FunctionType():
            for value in (held.__globals__.get(name) for name in used):
                yield from (vars(value).get(name) for name in used) if isinstance(value, ModuleType) else [value]
            yield from (cell.cell_contents for cell in (held.__closure__ if used else None) or ())
            yield from (held.__defaults__, getattr(held, "__wrapped__", None))
            before = [each for group in getattr(held, "__preconditions__", ()) for each in group]
            yield from (each.condition for each in (*before, *getattr(held, "__postconditions__", ())))
        case type():
            yield from (*vars(held).values(), *held.__bases__)
        case partial():
            yield from (held.func, *held.args, *held.keywords.values())
        case property():
            yield held.fget
        case staticmethod() | classmethod():
            yield held.__func__
        case tuple() | list():
            yield from held


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
