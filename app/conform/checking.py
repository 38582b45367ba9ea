"""Putting an engine through cases, and gathering what differs by kind."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ruleproof.conform import settings
from ruleproof.conform.accepting import Acceptance
from ruleproof.conform.coverage import Counting
from ruleproof.conform.engines import Engine
from ruleproof.conform.findings import CHOICE, FAULT, LONG, Examiner, Finding, attempted
from ruleproof.conform.kinds import Kind, Kinds
from ruleproof.conform.ranges import Scope
from ruleproof.conform.reducing import Reducer
from ruleproof.conform.replies import UNSUPPORTED
from ruleproof.conform.result import ACCEPTED, AGREED, Divergence, Report
from ruleproof.conform.suite import Case
from ruleproof.counterexamples.combinations import Survey
from ruleproof.counterexamples.numbers import Events
from ruleproof.counterexamples.tracing import tracing
from ruleproof.invariants.claims import Rulebook
from ruleproof.show.outcomes import Outcome

MOST_KINDS = 20
_LEAST_SECONDS_TO_SHRINK = 3.0
_LEAST_SECONDS_FOR_SETTINGS = 10.0
_MOST_ANSWERS_KEPT = 3000  # of those that agree, and of those that differ


@dataclass(frozen=True)
class Terms:
    """What an engine is held to."""

    scope: Scope
    acceptances: Sequence[Acceptance] = ()
    stops_at_first: bool = False


class Checking:
    """With no engine the cases are only played on the reference."""

    def __init__(
        self,
        rulebook: Rulebook,
        engine: Engine | None,
        terms: Terms,
        on_case: Callable[[Case, Outcome], None] = lambda case, outcome: None,
    ) -> None:
        self._rulebook, self._terms, self._on_case, self._counting = rulebook, terms, on_case, Counting()
        self._report = Report(rulebook, terms.scope, self._counting.coverage([]))
        self._examiner = None if engine is None else Examiner(rulebook, engine, terms.scope)
        self._kinds = None if self._examiner is None else Kinds(self._examiner, terms.acceptances)
        self._answers: dict[str, list[settings.Answer]] = {AGREED: [], FAULT: []}
        self._seen: set[int] = set()  # Only a hash is kept of each scenario, to keep a long run small.

    @property
    def is_over(self) -> bool:
        return self._terms.stops_at_first and self._report.has_faults

    def put(self, cases: Iterable[Case], deadline: float) -> list[Case]:
        """Gives back those for which there was no time. A made-up one comes once, as fitted to what is supported."""
        answered, left = [], iter(cases)
        unplayed: list[Case] = []
        with self._rulebook.in_force():
            for case in left:
                if self.is_over or time.monotonic() > deadline:
                    unplayed = [case, *left]
                    break
                case = case if case.file else replace(case, events=self._terms.scope.applied(case.events))
                if (digest := hash(repr(case.events))) not in self._seen or case.file:
                    self._seen.add(digest)
                    answered += [events for events in self._answered(case) if len(events) <= LONG]
            with tracing(self._rulebook) as tracer:
                self._counting.add(tracer, answered)
        return unplayed

    def _answered(self, case: Case) -> list[Events]:
        """Play one case. Gives as much of it as the engine was seen to answer."""
        report, reference = self._report, attempted(self._rulebook, case.events)
        if reference is None:
            return []
        if reference.failure:
            report.reference_failures.append(reference.failure)
            return []
        self._on_case(case, reference)
        report.run[case.origin] += 1
        if self._examiner is None or self._kinds is None:
            report.verdicts[AGREED] += 1
            return [case.events]
        found, reply = self._examiner.examine_with_reply(reference)
        if found is not None and found.kind == UNSUPPORTED:
            verdict = UNSUPPORTED
            report.unsupported[found.cause] += 1
        else:
            verdict = AGREED if found is None else found.kind if self._kinds.add(found) else ACCEPTED
        report.verdicts[verdict] += 1
        if case.file is not None:
            report.files.append((case, verdict))
        if reply is not None and verdict in self._answers and len(self._answers[verdict]) < _MOST_ANSWERS_KEPT:
            self._answers[verdict].append((case.events, reply))
        return [case.events] if found is None else [found.events] * (found.reply is not None)

    def report(self, surveys: Sequence[Survey], seconds: float) -> Report:
        """Shrinking has so many seconds, and the search for other settings as many again."""
        report = replace(self._report, coverage=self._counting.coverage(surveys), is_cut_short=self.is_over)
        if self._examiner is None or self._kinds is None:
            return report
        ranked, report.accepted = self._kinds.ranked(), dict(self._kinds.accepted)
        shown, report.kinds_not_shown = ranked[:MOST_KINDS], len(ranked[MOST_KINDS:])
        report.compared = list(self._examiner.parts_given)
        with self._rulebook.in_force():
            each = max(_LEAST_SECONDS_TO_SHRINK, seconds / max(1, len(shown)))
            report.divergences = _distinct([self._divergence(self._examiner, kind, each) for kind in shown])
            faults = [each.finding for each in report.divergences if each.finding.kind == FAULT]
            if faults and not report.is_cut_short:
                differing = [*(_answer(each) for each in faults), *self._answers[FAULT]]
                seconds = max(_LEAST_SECONDS_FOR_SETTINGS, seconds)
                report.settings = settings.for_all(self._rulebook, differing, self._answers[AGREED], seconds)
                report.answers_kept = sum(map(len, self._answers.values()))
        return report

    def _divergence(self, examiner: Examiner, kind: Kind, seconds: float) -> Divergence:
        reducer = Reducer(examiner, kind.finding, seconds)
        if kind.finding.is_long:
            reducer.shorter()
        least, is_least = reducer.least(), reducer.has_time()
        others = (
            settings.each_alone(self._rulebook, _answer(least)) if least.kind == FAULT and not least.is_long else []
        )
        needs = examiner.scope.types.used(least.events)
        return Divergence(least, kind.cases, is_least, examiner.repeats(least), needs, others)


def _answer(finding: Finding) -> settings.Answer:
    return finding.events, finding.reply or {}


def _distinct(divergences: Sequence[Divergence]) -> list[Divergence]:
    """Two kinds may turn out to be one once they are shrunk."""
    found: dict[object, Divergence] = {}
    for each in divergences:
        key = each.finding.group, () if each.finding.kind == CHOICE else each.needs
        first = found.get(key)
        least = each if first is None else min(first, each, key=lambda one: len(one.finding.events))
        found[key] = replace(least, cases=each.cases + (first.cases if first else 0))
    return list(found.values())
