"""A copy of an engine function or method, compiled from changed source. The engine's files are never touched."""

import hashlib
import inspect
import linecache
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ruleproof.model.rebinding import AnyFunction, rebound


def owner_of(function: AnyFunction) -> type | None:
    """The class, if the function is a method."""
    owner: type | None = inspect.unwrap(function).__globals__.get(function.__qualname__.rpartition(".")[0])
    return owner


def source_of(function: AnyFunction) -> str:
    """The function's text with its decorators, on the lines where it stands. A method has a bare class around it."""
    lines, first = inspect.getsourcelines(inspect.unwrap(function))
    owner = owner_of(function)
    head = "\n" * (first - 1) if owner is None else "\n" * (first - 2) + f"class {owner.__name__}:\n"
    return head + "".join(lines)


def compiled(function: AnyFunction, source: str) -> AnyFunction:
    """What `source` defines, living among the same globals as `function`.

    The text goes into `linecache` under a name of its own, which is where the prover and icontract read it.
    """
    body, owner = inspect.unwrap(function), owner_of(function)
    filename = f"{body.__code__.co_filename}.{hashlib.sha256(source.encode()).hexdigest()[:12]}.changed"
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    defined: dict[str, Any] = {}
    exec(compile(source, filename, "exec", dont_inherit=True), body.__globals__, defined)
    made: AnyFunction = (defined if owner is None else vars(defined[owner.__name__]))[body.__name__]
    for cell in () if owner is None else inspect.unwrap(made).__closure__ or ():
        cell.cell_contents = owner  # The only cell is the one that `super()` reads.
    return made


@contextmanager
def planted(function: AnyFunction, source: str) -> Iterator[None]:
    """Have the engine run what `source` defines in the function's stead."""
    owner, replacement = owner_of(function), compiled(function, source)
    if owner is None:
        with rebound({function: replacement}):
            yield
        return
    setattr(owner, function.__name__, replacement)
    try:
        yield
    finally:
        setattr(owner, function.__name__, function)
