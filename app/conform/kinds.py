"""Sorting findings into kinds: by what differs, and by the order types without which it does not."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ruleproof.conform.accepting import Acceptance
from ruleproof.conform.findings import CHOICE, FAULT, Examiner, Finding
from ruleproof.conform.reducing import Reducer

_SECONDS_TO_SORT = 3.0


@dataclass
class Kind:
    finding: Finding
    needs: tuple[str, ...]
    cases: int = 0

    def explains(self, finding: Finding, used: Sequence[str]) -> bool:
        """To find what a hang needs would take too long. A long scenario's fault has no name to tell it by."""
        is_alike = finding.kind in (CHOICE, "hang") or set(self.needs) <= set(used)
        if finding.is_long:
            return is_alike and self.finding.kind == FAULT and self.finding.parts[0] == finding.parts[0]
        return is_alike and self.finding.group == finding.group


class Kinds:
    def __init__(self, examiner: Examiner, acceptances: Sequence[Acceptance]) -> None:
        self._examiner, self._acceptances, self._used = examiner, acceptances, examiner.scope.types.used
        self._kinds: list[Kind] = []
        self.accepted = Counter(dict.fromkeys(acceptances, 0))

    def add(self, finding: Finding) -> bool:
        """False if it is accepted. The accepted order types are left out first, so that they hide nothing else."""
        is_in_doubt = finding.is_long or any(each.name in ("", finding.name) for each in self._acceptances)
        if finding.kind != CHOICE and ((is_in_doubt and self._acceptances) or self._known(finding) is None):
            reducer = Reducer(self._examiner, finding, _SECONDS_TO_SORT)
            first = [name for each in self._acceptances for name in each.needs]
            if finding.is_long:
                reducer.shorter()
            if self._is_accepted(reducer.plainer(first)):
                return False
            reducer.shorter()
            if self._is_accepted(finding := reducer.plainer(first)):
                return False
        if (kind := self._known(finding)) is None:
            self._kinds.append(kind := Kind(finding, self._used(finding.events)))
        elif len(finding.events) < len(kind.finding.events) and self._used(finding.events) == kind.needs:
            kind.finding = finding
        kind.cases += 1
        return True

    def ranked(self) -> list[Kind]:
        """A kind that only needs more than another is counted with that one."""
        found: list[Kind] = []
        for kind in sorted(self._kinds, key=lambda each: (each.finding.is_long, len(each.needs))):
            like = (each for each in found if each.finding.group == kind.finding.group)
            if (plainer := next((each for each in like if each.explains(kind.finding, kind.needs)), None)) is None:
                found.append(Kind(kind.finding, kind.needs, kind.cases))
            else:
                plainer.cases += kind.cases
        return sorted(found, key=lambda each: (each.finding.kind == CHOICE, each.finding.kind != FAULT, -each.cases))

    def _known(self, finding: Finding) -> Kind | None:
        used = self._used(finding.events)
        return next((each for each in self._kinds if each.explains(finding, used)), None)

    def _is_accepted(self, finding: Finding) -> bool:
        needs = self._used(finding.events)
        covering = next((each for each in self._acceptances if each.covers(finding, needs)), None)
        self.accepted.update([covering] if covering else [])
        return covering is not None
