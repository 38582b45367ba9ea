"""Each claim as an item for pytest."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest

from ruleproof.base.errors import Status
from ruleproof.base.options import checked
from ruleproof.prove.formats import as_case
from ruleproof.prove.result import Claim, Examined, Results
from ruleproof.prove.targets import Target
from ruleproof.prove.work import proved


class Function(pytest.Collector):
    def __init__(self, *, target: Target, **others: Any) -> None:
        super().__init__(**others)
        self.target = target
        self.found: dict[int, tuple[Examined, Claim]] = {}

    def collect(self) -> Iterator[pytest.Item]:
        labels = [self.target.label(each) for each in self.target.positions]
        for number, (position, label) in enumerate(zip(self.target.positions, labels, strict=True)):
            name = f"{label} ({labels[: number + 1].count(label)})" if labels.count(label) > 1 else label
            yield _Claim.from_parent(self, name=name, function=self, position=position)


class _Claim(pytest.Item):
    def __init__(self, *, function: Function, position: int, **others: Any) -> None:
        super().__init__(**others)
        self.function, self.position = function, position

    def runtest(self) -> None:
        if self.position not in self.function.found:
            self._prove()
        function, claim = self.function.found[self.position]
        self.user_properties.append(("verdict", claim.words))
        is_required = self.config.getoption("ruleproof_require_proof") or self.config.getini("ruleproof_require_proof")
        case = as_case(Results([function], is_required), function, claim)
        if case.status is not Status.AS_EXPECTED:
            pytest.fail(case.text, pytrace=False)

    def _prove(self) -> None:
        """All the selected claims are proved together, on every core. Under xdist, each function is as it comes."""
        is_shared = hasattr(self.config, "workerinput")
        chosen: dict[Function, list[int]] = {}
        for item in self.session.items:
            if isinstance(item, _Claim) and (item.function is self.function or not is_shared):
                chosen.setdefault(item.function, []).append(item.position)
        targets = [replace(each.target, positions=tuple(positions)) for each, positions in chosen.items()]
        results = proved(targets, checked(jobs=1 if is_shared else None))
        for (collector, positions), found in zip(chosen.items(), results.functions, strict=True):
            collector.found = {position: (found, each) for position, each in zip(positions, found.claims, strict=True)}

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, f"{self.function.name}: {self.name}"
