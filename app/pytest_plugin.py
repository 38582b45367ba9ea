"""Makes a test item of each invariant and each contract that is named. It loads no engine until one is."""

import os
import sys
from collections.abc import Generator, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pytest

from ruleproof.base.errors import BadInput

if TYPE_CHECKING:
    from ruleproof.invariants.claims import Invariant, Rulebook
    from ruleproof.invariants.verdicts import Finding


class _AsWritten:
    """pytest rewrites the assertions in a plugin's whole package, and the prover refuses code unlike its source."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, path) if name.startswith("ruleproof.") else None


sys.meta_path.insert(0, _AsWritten)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("ruleproof")
    for option, setting, metavar, words in (
        ("--ruleproof", "ruleproof_rulebooks", "RULEBOOK", "verify this rulebook, an item for each invariant"),
        ("--ruleproof-invariants", "ruleproof_invariants", "FILE.py", "add the invariants in this file"),
        ("--ruleproof-prove", "ruleproof_prove", "FILE.py[:FUNCTION]", "prove these functions, an item for each claim"),
    ):
        group.addoption(option, dest=setting, action="append", default=[], metavar=metavar, help=words)
        parser.addini(setting, words, type="args", default=[])
    words = "fail an invariant that is only bounded"
    group.addoption("--ruleproof-require-proof", dest="ruleproof_require_proof", action="store_true", help=words)
    parser.addini("ruleproof_require_proof", words, type="bool", default=False)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    report = yield
    if isinstance(collector, pytest.Session) and report.passed:
        report.result += [
            _Rulebook.from_parent(collector, name=each.name, nodeid=each.name, rulebook=each)
            for each in _rulebooks(collector.config)
        ]
        report.result += _functions(collector)
    return report


def _functions(session: pytest.Session) -> list[pytest.Collector]:
    """Those on the command line, or else in the configuration file, from whose folder their paths then start."""
    config = session.config
    folder = config.inipath.parent if config.inipath else config.rootpath
    listed = [os.path.relpath(folder / name) for name in config.getini("ruleproof_prove")]
    if not (names := config.getoption("ruleproof_prove") or listed):
        return []
    from ruleproof.prove.items import Function
    from ruleproof.prove.targets import targets

    try:
        named = {f"{each.file}:{each.subject.name}": each for each in targets(names)}
    except BadInput as error:
        raise pytest.UsageError(f"ruleproof: {error}") from None
    return [Function.from_parent(session, name=name, nodeid=name, target=each) for name, each in named.items()]


def _rulebooks(config: pytest.Config) -> "list[Rulebook]":
    """Those on the command line, or else in the configuration file, from whose folder their paths then start."""
    if not (config.getoption("ruleproof_rulebooks") or config.getini("ruleproof_rulebooks")):
        if config.getoption("ruleproof_invariants"):
            raise pytest.UsageError("ruleproof: --ruleproof-invariants needs a rulebook. Name one with --ruleproof.")
        return []
    from ruleproof.files import own_invariants, rulebooks
    from ruleproof.invariants.rulebooks import BUILT_IN

    def given(setting: str) -> list[str]:
        folder = config.inipath.parent if config.inipath else config.rootpath
        listed = [name if name in BUILT_IN else str(folder / name) for name in config.getini(setting)]
        return config.getoption(setting) or listed

    try:
        paths = [Path(each) for each in given("ruleproof_invariants")]
        chosen = own_invariants.added(rulebooks.load_all(given("ruleproof_rulebooks")), paths)
    except BadInput as error:
        raise pytest.UsageError(f"ruleproof: {error}") from None
    for words in own_invariants.left_out(chosen):
        config.issue_config_time_warning(pytest.PytestWarning(f"ruleproof: Not checked: {words}"), stacklevel=2)
    return chosen


class _Rulebook(pytest.Collector):
    def __init__(self, *, rulebook: "Rulebook", **others: Any) -> None:
        super().__init__(**others)
        self.rulebook = rulebook

    def collect(self) -> Iterator[pytest.Item]:
        for each in self.rulebook.invariants:
            yield _Invariant.from_parent(self, name=each.name, work=(self.rulebook, each))
        yield _Replays.from_parent(self, name="replays")

    def replay(self, only: Sequence[str] = ()) -> None:
        from ruleproof.verify import replay_all

        failed = [each for each in replay_all([self.rulebook], only) if each.surprises]
        lines = [f"The {each.kind} {each.name} does not replay. {' '.join(each.surprises)}" for each in failed]
        if lines:
            pytest.fail("\n".join(lines), pytrace=False)


class _Replays(pytest.Item):
    def runtest(self) -> None:
        assert isinstance(self.parent, _Rulebook)
        self.parent.replay()

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, self.nodeid


class _Invariant(pytest.Item):
    def __init__(self, *, work: "tuple[Rulebook, Invariant]", **others: Any) -> None:
        super().__init__(**others)
        self.work = work
        self.finding: Finding | None = None

    def runtest(self) -> None:
        from ruleproof.show.verdicts import verdict_words
        from ruleproof.verify import Results
        from ruleproof.verify.formats import as_case

        rulebook, finding = self.work[0], self.finding or self._verified()
        self.user_properties.append(("verdict", verdict_words(finding)))
        is_required = self.config.getoption("ruleproof_require_proof") or self.config.getini("ruleproof_require_proof")
        results = Results({rulebook.name: rulebook}, [finding], require_proof=is_required)
        if results.surprises:
            case = as_case(results, finding)
            pytest.fail(f"{case.message}\n{case.text}", pytrace=False)
        chosen = [each for each in self.session.items if each.parent is self.parent]
        if self is chosen[0] and not any(isinstance(each, _Replays) for each in chosen):
            assert isinstance(self.parent, _Rulebook)
            self.parent.replay([each.name for each in chosen])  # as `verify --only` does

    def _verified(self) -> "Finding":
        """All the selected invariants are proved together, on every core. Under xdist, each is proved as it comes."""
        from ruleproof.base.caching import cache_folder
        from ruleproof.proofs.options import Options
        from ruleproof.verify import verify

        is_shared = hasattr(self.config, "workerinput")
        items = [self] if is_shared else [each for each in self.session.items if isinstance(each, _Invariant)]
        options = Options(cache=cache_folder(), jobs=1 if is_shared else None)
        for item, finding in zip(items, verify([each.work for each in items], options), strict=True):
            item.finding = finding
        assert self.finding is not None
        return self.finding

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, f"{self.work[0].name}: {self.name}"
