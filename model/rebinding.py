"""Running the engine with some of its functions swapped: unchecked, watched or mutated.

The swap is made in the engine's modules, so it holds for the whole process while it lasts.
"""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from types import FunctionType
from typing import Any

AnyFunction = Callable[..., Any]


def bindings() -> Iterator[tuple[dict[str, Any], str, FunctionType]]:
    """Every name of a function in the modules of the engine and of its invariants."""
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith(("ruleproof.model.", "ruleproof.invariants.")):
            for name, value in list(vars(module).items()):
                if isinstance(value, FunctionType):
                    yield vars(module), name, value


@contextmanager
def rebound(replacements: Mapping[AnyFunction, AnyFunction]) -> Iterator[None]:
    """Have every caller of each function call its replacement."""
    swapped = [binding for binding in bindings() if binding[2] in replacements]
    try:
        for namespace, name, original in swapped:
            namespace[name] = replacements[original]
        yield
    finally:
        for namespace, name, original in swapped:
            namespace[name] = original


def current(function: AnyFunction) -> AnyFunction:
    """What the function's name means at this moment."""
    module = sys.modules.get(function.__module__)
    found: AnyFunction = getattr(module, function.__qualname__, function)
    return found


def contracts_off() -> AbstractContextManager[None]:
    """Skip the run-time checks of pre- and postconditions."""
    return rebound({f: inspect.unwrap(f) for _, _, f in bindings() if hasattr(f, "__postconditions__")})
