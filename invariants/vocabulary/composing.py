"""From an expression over a vocabulary's words to a plain function of its decision's arguments."""

import hashlib
import linecache
from collections.abc import Callable, Iterable
from typing import Any

from ruleproof.invariants.claims import parameters
from ruleproof.invariants.vocabulary.words import Vocabulary


def composed(
    vocabulary: Vocabulary, words: Iterable[str], expression: str, **helpers: Callable[..., Any]
) -> Callable[..., Any]:
    """A function that works out the words and returns the expression. It can be run, and the prover can read it.

    The expression becomes code, so it must be written by ruleproof and never be a user's text.
    """
    values: dict[str, str] = {}
    given: dict[str, None] = {}

    def define(name: str) -> None:
        if name not in vocabulary.words:
            given[name] = None
        elif name not in values:
            needed = parameters(vocabulary.words[name].function)
            for each in needed:
                define(each)
            values[name] = f"_{name}({', '.join(needed)})"

    for name in words:
        define(name)
    body = [*(f"{name} = {value}" for name, value in values.items()), f"return {expression}"]
    source = f"def composed({', '.join(given)}):\n" + "".join(f"    {line}\n" for line in body)
    # The prover reads a function's text from `linecache`.
    filename = f"words.{hashlib.sha256(source.encode()).hexdigest()[:16]}"
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    namespace = {f"_{name}": vocabulary.words[name].function for name in values} | helpers
    exec(compile(source, filename, "exec", dont_inherit=True), namespace)
    return namespace["composed"]
