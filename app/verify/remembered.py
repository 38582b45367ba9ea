"""Whole verdicts in the cache, so that a run with nothing changed need not even translate the engine.

The key covers every source file that a verdict can depend on. Code from anywhere else, such as a user's mechanism or
invariant, or a function swapped into the engine, has only the cache of single obligations.
"""

import inspect
import json
import sys
from dataclasses import replace

from ruleproof import invariants, model
from ruleproof.base.caching import source_digest
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.invariants.rulebooks import is_ours
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.model.rebinding import OURS, bindings
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.solvers import version


class Remembered:
    def __init__(self, options: Options) -> None:
        self._sources = _sources()
        self._cache = Cache(options.cache if options.export is None and self._sources else None)
        self._solvers = " ".join([version("z3-solver"), *([version("cvc5")] if options.recheck else [])])
        self._limits = options.orders, options.timeout  # With more time, a bounded claim may be proved.

    def get(self, rulebook: Rulebook, invariant: Invariant) -> Finding | None:
        key = self._key(rulebook, invariant)
        if key is None or (stored := self._cache.get(self._solvers, key)) is None:
            return None
        verdict, orders, note, lemmas, rechecked = json.loads(stored)
        finding = Finding(rulebook.name, invariant, Verdict(verdict), orders, note=note, lemmas=tuple(lemmas))
        return replace(finding, cached=True, rechecked=rechecked, is_searched=True)

    def put(self, findings: list[tuple[Rulebook, Finding]]) -> None:
        """Only proofs are kept, and none if a file was edited while they were made."""
        for rulebook, each in findings if findings and _sources() == self._sources else ():
            key = self._key(rulebook, each.invariant)
            if key is not None and each.as_expected and each.holds:
                stored = [each.verdict.value, each.orders, each.note, each.lemmas, each.rechecked]
                self._cache.put(self._solvers, key, json.dumps(stored))

    def _key(self, rulebook: Rulebook, invariant: Invariant) -> str | None:
        if (
            rulebook.clauses
            or not is_ours(rulebook)
            or invariant not in rulebook.mechanism.invariants
            or not _is_ours(invariant.predicate)
        ):
            return None
        return f"verdict {self._sources} {rulebook.base} {invariant.name} {self._limits} {rulebook.rules!r}"


def _is_ours(function: object) -> bool:
    return str(getattr(function, "__module__", "")).startswith("ruleproof.")


def _sources() -> str:
    """A digest of the engine and the invariants as they stand. Empty if a function has been swapped for another."""
    for _, name, function in bindings(OURS):
        body = inspect.unwrap(function)
        home = sys.modules.get(body.__module__)
        is_in_its_file = getattr(home, "__file__", None) == body.__code__.co_filename
        is_library = body.__module__.partition(".")[0] in sys.stdlib_module_names
        if not is_library and not (_is_ours(body) and is_in_its_file and body.__name__ == name):
            return ""
    return f"{sys.version} {source_digest(model, invariants)}"
