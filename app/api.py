"""The Python API. Each function returns what its command writes with `--json`, and `status`, its exit status.

A rulebook is a built-in name or the path of a TOML file. Bad input raises `BadInput`. Call these from one thread at a
time: they swap the engine's functions, and fork processes for the solver.
"""

import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, cast

from ruleproof.base.errors import BadInput

if TYPE_CHECKING:
    from ruleproof.proofs.options import Options
    from ruleproof.show.delivery import Result

Name = str | os.PathLike[str]
Entry = dict[str, Any]


class RunResult(TypedDict):
    format: int
    status: int
    trades: list[Entry]
    cancelled: list[Entry]
    rejected: list[Entry]
    book: list[Entry]
    surprises: list[str]


class InvariantResult(TypedDict):
    rulebook: str
    invariant: str
    rule: str
    sentence: str
    title: str | None
    verdict: Literal["proved", "bounded", "refuted", "vacuous", "undecided"]
    expected: Literal["holds", "fails"]
    orders: int | None
    seconds: float
    scenario: Entry | None
    note: str
    assumptions: list[Entry]


class VerifyResult(TypedDict):
    format: int
    status: int
    versions: dict[str, str]
    results: list[InvariantResult]
    replays: list[Entry]


class AskResult(TypedDict):
    format: int
    status: int
    answer: Literal["possible", "impossible", "undecided"]
    orders: int | None
    scenario: Entry | None
    assumptions: list[Entry]


class DiffResult(TypedDict):
    format: int
    status: int
    equivalent: bool | None
    as_expected: bool | None
    verdict: Literal["proved", "bounded", "refuted", "undecided"]
    orders: int | None
    conclusion: str
    differences: list[Entry]
    invariants: list[Entry]


class ProveResult(TypedDict):
    format: int
    status: int
    versions: dict[str, str]
    results: list[Entry]


class ReadingsResult(TypedDict):
    format: int
    status: int
    readings: list[Entry]
    findings: list[Entry]


def run(scenario: Name | Mapping[str, Any], *, rulebook: Name | None = None) -> RunResult:
    """Play a JSON scenario file, or a scenario given as a dict. A `rulebook` takes the place of its own."""
    import json

    from ruleproof.files import documents, rulebooks, scenarios
    from ruleproof.run.result import Run
    from ruleproof.show.outcomes import play

    override = None if rulebook is None else rulebooks.load(os.fspath(rulebook))
    if isinstance(scenario, Mapping):  # By way of JSON, a float such as 1.05 is read as it is written.
        loaded = scenarios.from_document(documents.parse(json.dumps(dict(scenario), default=str)), override)
    else:
        loaded = scenarios.load(Path(scenario), override)
    return cast(RunResult, _returned(Run(play(loaded), override is not None)))


def verify(
    *rulebooks: Name,
    only: Iterable[str] = (),
    invariants: Iterable[Name] = (),
    orders: int = 6,
    timeout: float = 60.0,
    cache: bool = True,
    require_proof: bool = False,
) -> VerifyResult:
    """Prove the invariants of these rulebooks, or of every built-in one. `invariants` are files of your own."""
    from ruleproof.files.named import Named
    from ruleproof.verify.work import verified

    named = Named(_listed(rulebooks), [Path(each) for each in _listed(invariants)])
    options = _options(orders, timeout, cache, require_proof)
    return cast(VerifyResult, _returned(verified(named, _listed(only), options)))


def ask(rulebook: Name, condition: str, *, orders: int = 6, timeout: float = 60.0, cache: bool = True) -> AskResult:
    """Can this happen? The condition is parsed, and never run as code."""
    from ruleproof.ask import parse, work
    from ruleproof.files import rulebooks

    loaded = rulebooks.load(os.fspath(rulebook))
    answer = work.ask(loaded, parse(condition, loaded.mechanism), _options(orders, timeout, cache))
    return cast(AskResult, _returned(answer))


def diff(
    old: Name,
    new: Name,
    *,
    expect: str | None = None,
    check_invariants: bool = True,
    orders: int = 6,
    timeout: float = 60.0,
    cache: bool = True,
    require_proof: bool = False,
) -> DiffResult:
    """Prove that two rulebooks agree, or with `expect` that they agree outside that case, or find how they differ."""
    from ruleproof.diff import work
    from ruleproof.files import rulebooks

    before, after = (rulebooks.load(os.fspath(each)) for each in (old, new))
    found = work.diff(before, after, expect, _options(orders, timeout, cache, require_proof), check_invariants)
    return cast(DiffResult, _returned(found))


def prove(
    *files: Name,
    only: Iterable[str] = (),
    orders: int = 6,
    timeout: float = 60.0,
    seed: int = 0,
    cache: bool = True,
    require_proof: bool = False,
) -> ProveResult:
    """Prove the icontract contracts of your own functions. Each file is given as `FILE.py` or `FILE.py:FUNCTION`."""
    from dataclasses import replace

    from ruleproof.prove.targets import targets
    from ruleproof.prove.work import proved

    options = replace(_options(orders, timeout, cache, require_proof), seed=seed)
    return cast(ProveResult, _returned(proved(targets(_listed(files), _listed(only)), options)))


def readings(rulebook: Name, *, orders: int = 6, timeout: float = 60.0, cache: bool = True) -> ReadingsResult:
    """Flip each reading of the filings in turn, and say which verdicts change."""
    from ruleproof.files import rulebooks
    from ruleproof.readings import work

    found = work.readings(rulebooks.load(os.fspath(rulebook)), _options(orders, timeout, cache))
    return cast(ReadingsResult, _returned(found))


def _returned(result: "Result") -> Entry:
    return result.document() | {"status": int(result.status)}


def _listed(names: Iterable[Name] | Name) -> list[str]:
    """A lone name is not taken letter by letter."""
    return [os.fspath(each) for each in ([names] if isinstance(names, str | os.PathLike) else names)]


def _options(orders: int, timeout: float, cache: bool, require_proof: bool = False) -> "Options":
    from ruleproof.base.caching import cache_folder
    from ruleproof.proofs.options import Options

    if orders < 1 or not (timeout > 0 and math.isfinite(timeout)):
        raise BadInput("orders must be 1 or more, and timeout a number of seconds above 0")
    return Options(orders=orders, timeout=timeout, cache=cache_folder() if cache else None, require_proof=require_proof)
