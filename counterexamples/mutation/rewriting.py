"""A copy of an engine function, compiled from changed source. The engine's files are never touched."""

import hashlib
import inspect
import linecache

from ruleproof.model.rebinding import AnyFunction


def source_of(function: AnyFunction) -> str:
    """The function's text with its decorators, after enough blank lines to keep its line numbers."""
    lines, first = inspect.getsourcelines(inspect.unwrap(function))
    return "\n" * (first - 1) + "".join(lines)


def compiled(function: AnyFunction, source: str) -> AnyFunction:
    """What `source` defines, living among the same globals as `function`.

    The text goes into `linecache` under a name of its own, which is where the prover and icontract read it.
    """
    body = inspect.unwrap(function)
    filename = f"{body.__code__.co_filename}.{hashlib.sha256(source.encode()).hexdigest()[:12]}.changed"
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    defined: dict[str, AnyFunction] = {}
    exec(compile(source, filename, "exec", dont_inherit=True), body.__globals__, defined)
    return defined[body.__name__]
