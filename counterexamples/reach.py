"""Which of the engine's functions a decision can run."""

import inspect
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType

from ruleproof.model.rebinding import AnyFunction, clauses_in_force, current, is_adopted


def reachable(roots: Iterable[AnyFunction]) -> list[AnyFunction]:
    """The roots, and every engine function that is named in a reachable body. Contracts are no part of a body."""
    found = [current(root) for root in roots]
    for function in found:
        body = inspect.unwrap(function)
        for name in _names(body.__code__):
            value = body.__globals__.get(name)
            if isinstance(value, FunctionType) and is_the_engines(value) and value not in found:
                found.append(value)
    return sorted(set(found), key=name_of)


def is_the_engines(function: AnyFunction) -> bool:
    is_a_clause = any(function is each.replacement for each in clauses_in_force())
    return is_a_clause or function.__module__.startswith("ruleproof.model.") or is_adopted(function.__module__)


def name_of(function: AnyFunction) -> str:
    """Such as `prorata.pro_rata`. A rulebook's own clause goes by the name of the one that it replaces."""
    function = next((each.original for each in clauses_in_force() if function is each.replacement), function)
    return f"{function.__module__.removeprefix('ruleproof.model.')}.{function.__qualname__}"


def has_contracts(function: AnyFunction) -> bool:
    return hasattr(function, "__postconditions__")


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def names_in(function: AnyFunction) -> set[str]:
    """Every global and attribute that its body mentions."""
    return set(_names(inspect.unwrap(function).__code__))
