"""Each function's whole result in the cache, under a key that covers all that it can depend on."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from importlib.metadata import version
from types import FunctionType, ModuleType
from typing import Any

from ruleproof.base.caching import source_digest
from ruleproof.base.user_code import Loaded
from ruleproof.base.versions import versions
from ruleproof.counterexamples.calls.contracts import conditions_on
from ruleproof.counterexamples.calls.replay import Witness, has_no_repr, public_name
from ruleproof.invariants.verdicts import Verdict
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.cache import Cache
from ruleproof.prove.result import Claim, Examined
from ruleproof.prove.targets import Target


class Remembered:
    def __init__(self, options: Options) -> None:
        self._folder = options.cache if options.export is None else None
        limits = options.orders, options.timeout, options.seed, options.recheck, sys.flags.optimize
        self._ours = (
            self._folder and f"{source_digest(sys.modules['ruleproof'])} {versions()} {version('icontract')} {limits}"
        )

    def get(self, target: Target) -> Examined | None:
        if self._folder is None or (stored := Cache(self._folder).get("prove", self._key(target))) is None:
            return None
        fields = json.loads(stored)
        return replace(Examined(**fields), claims=tuple(map(_claim, fields["claims"])), cached=True)

    def put(self, target: Target, found: Examined) -> None:
        """Code that could not be translated may read anything as it runs, so its results are not kept."""
        if self._folder is not None and found.is_settled:
            stored = json.dumps(asdict(found), default=lambda verdict: verdict.value)
            Cache(self._folder).put("prove", self._key(target), stored)

    def _key(self, target: Target) -> str:
        named = target.file, target.subject.name, target.positions
        return ascii((self._ours, named, target.loaded.digest, list(_surroundings(target.loaded))))


def _claim(fields: dict[str, Any]) -> Claim:
    witness = fields["witness"] and Witness(**fields["witness"])
    tuples = {name: tuple(fields[name]) for name in ("place", "assumptions")}
    fields.update(tuples, verdict=Verdict(fields["verdict"]), witness=witness)
    return Claim(**fields)


def _surroundings(loaded: Loaded) -> Iterator[object]:
    """The same files can come to other code, by way of the environment, the date or a library."""
    words: set[str] = set()
    for module in loaded.modules:
        with suppress(OSError), open(str(module.__file__), errors="replace") as file:
            words.update(re.findall(r"\w+", file.read()))
        yield _described(vars(module), 6)
    yield sorted((name, value) for name, value in os.environ.items() if name in words and name != "_")


def _described(value: Any, depth: int) -> object:
    """Its content, as far as that is the same in every run."""
    try:
        if isinstance(value, ModuleType):
            return public_name(value.__name__), vars(value).get("__version__")
        if isinstance(value, FunctionType | type) and public_name(f"{value.__module__}.") == f"{value.__module__}.":
            return value.__module__, value.__qualname__
        if isinstance(value, dict | type) and depth:
            members = value if isinstance(value, dict) else vars(value)
            return [(repr(k), _described(v, depth - 1)) for k, v in members.items() if not str(k).startswith("__")]
        if isinstance(value, FunctionType) and depth:
            held = [cell.cell_contents for cell in value.__closure__ or () if cell.cell_contents is not value]
            held += [value.__defaults__, value.__kwdefaults__, *conditions_on(value)]
            return value.__code__.co_firstlineno, [_described(each, depth - 1) for each in held]
        text = repr(sorted(map(repr, value)) if isinstance(value, set | frozenset) else value)
        if has_no_repr(value) and depth:
            text += repr(_described(getattr(value, "__dict__", None), depth - 1))
        return re.sub(r" at 0x\w+", "", public_name(text))
    except Exception:
        return os.urandom(8)
