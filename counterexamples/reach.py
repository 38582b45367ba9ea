"""Which of the engine's functions a decision can run."""

import inspect
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType

from ruleproof.model.rebinding import AnyFunction, current


def reachable(roots: Iterable[AnyFunction]) -> list[AnyFunction]:
    """The roots, and every engine function that is named in a reachable body. Contracts are no part of a body."""
    found = [current(root) for root in roots]
    for function in found:
        body = inspect.unwrap(function)
        for name in _names(body.__code__):
            value = body.__globals__.get(name)
            if (
                isinstance(value, FunctionType)
                and value.__module__.startswith("ruleproof.model.")
                and value not in found
            ):
                found.append(value)
    return sorted(set(found), key=name_of)


def name_of(function: AnyFunction) -> str:
    """Such as `prorata.pro_rata`."""
    return f"{function.__module__.removeprefix('ruleproof.model.')}.{function.__qualname__}"


def has_contracts(function: AnyFunction) -> bool:
    return hasattr(function, "__postconditions__")


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
