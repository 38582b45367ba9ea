"""From an expression over a vocabulary's words to a plain function of its decision's arguments."""

import hashlib
import linecache
from collections.abc import Callable, Collection, Iterable
from typing import Any

from ruleproof.invariants.claims import Predicate, parameters
from ruleproof.invariants.vocabulary.words import Vocabulary


def composed(
    vocabulary: Vocabulary, words: Iterable[str], expression: str, **helpers: Callable[..., Any]
) -> Callable[..., Any]:
    """A function that works out the words and returns the expression. It can be run, and the prover can read it.

    The expression becomes code, so it must be written by ruleproof and never be a user's text.
    """
    values: dict[str, str] = {}
    given: dict[str, None] = {}
    functions = {name: word.function for name, word in vocabulary.words.items()}
    functions |= vocabulary.alone if vocabulary.decision is vocabulary.step else {}

    def define(name: str) -> None:
        if name not in functions:
            given[name] = None
        elif name not in values:
            needed = parameters(functions[name])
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
    namespace = {f"_{name}": functions[name] for name in values} | helpers
    exec(compile(source, filename, "exec", dont_inherit=True), namespace)
    return namespace["composed"]


def subject_of(vocabulary: Vocabulary, words: Collection[str]) -> Predicate | None:
    """The calls that a question or a claim in these words is about, if not all."""
    when, aside = vocabulary.when, vocabulary.aside
    needed = list(parameters(when)) if when else []
    tests = [f"_is_the_subject({', '.join(needed)})"] if when else []
    if aside is not None and aside.word not in words:
        needed, tests = [*needed, aside.word], [f"not {aside.word}", *tests]
    helpers = {"_is_the_subject": when} if when else {}
    return composed(vocabulary, needed, " and ".join(tests), **helpers) if tests else None
