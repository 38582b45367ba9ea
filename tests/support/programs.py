"""Programs given as text, run by CPython and by the translator.

RULEPROOF_TEST_SCALE multiplies the number of generated examples, for a longer campaign.
"""

import linecache
import os
import sys
from dataclasses import dataclass, is_dataclass
from functools import partial
from itertools import count
from textwrap import dedent
from types import ModuleType

from hypothesis import HealthCheck, settings

from ruleproof.proofs.logic.expansion import Expansion
from ruleproof.proofs.logic.terms import FALSE, ZERO, and_, number, truth
from ruleproof.proofs.python.shapes import annotations, concrete, lifted, symbolic
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.python.values import Items, Label, Maybe, Record, terms_in

SCALE = float(os.environ.get("RULEPROOF_TEST_SCALE", "1"))
PRELUDE = """\
from dataclasses import InitVar, dataclass, replace
from itertools import combinations
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant

@dataclass(frozen=True)
class Lot:
    size: int
    limit: int | None

"""
RAISES = object()
_SERIALS = count()


def examples(usual: int) -> settings:
    return settings(
        max_examples=max(1, round(usual * SCALE)),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def loaded(text: str) -> ModuleType:
    module, text = ModuleType(f"program_{next(_SERIALS)}"), PRELUDE + dedent(text)
    path = f"{module.__name__}.py"
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    sys.modules[module.__name__] = module
    exec(compile(text, path, "exec"), vars(module))
    return module


def outcome(function, arguments):
    try:
        return function(**arguments)
    except (ArithmeticError, AssertionError, AttributeError, IndexError, StopIteration, TypeError, ValueError):
        return RAISES


@dataclass
class Translated:
    """A function, translated whole on symbolic arguments. `result` is None if it is sure to raise."""

    arguments: dict
    result: object
    returns: object

    @classmethod
    def of(cls, function, hints=None, **fixed):
        hints = hints or {name: hint for name, hint in annotations(function).items() if name != "return"}
        arguments = {name: symbolic(name, hint) for name, hint in hints.items()}
        translation = Translation(lambda _: False)
        constants = {name: lifted(value) for name, value in fixed.items()}
        result, checks = translation.context.apart(partial(translation.call, function, **arguments, **constants))
        return cls(arguments, result, and_(*[check.holds for check in checks]))

    def pins(self, given):
        """The value of each input that the given arguments fix."""
        return {read: value for name, each in self.arguments.items() for read, value in _pins(each, given[name])}

    def outcome(self, given):
        pins = self.pins(given)
        expansion = Expansion(0, lambda read: pins.get(read) or (FALSE if read.is_bool else ZERO))
        if not expansion(self.returns).data:
            return RAISES
        return concrete(self.result, lambda term: expansion(term).data)


def _pins(value, thing):
    if isinstance(value, Maybe):
        yield value.present, truth(thing is not None)
        yield from () if thing is None else _pins(value.value, thing)
    elif isinstance(value, Record):
        assert is_dataclass(thing)
        for name, part in zip(value.names, value.values, strict=True):
            yield from _pins(part, getattr(thing, name))
    elif isinstance(value, tuple):
        for part, each in zip(value, thing, strict=True):
            yield from _pins(part, each)
    elif isinstance(value, Items):
        (run,) = value.segments
        yield run.stop, number(len(thing))
        for position, each in enumerate(thing):
            yield from _pins(run.at(number(position))[0].value, each)
    else:
        yield (value.code if isinstance(value, Label) else value), terms_in(lifted(thing))[0]
