"""Putting an engine through the cases within a budget, and gathering what differs by kind."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from ruleproof.conform.coverage import Counting
from ruleproof.conform.engines import Engine
from ruleproof.conform.findings import CHOICE, FAULT, Examiner, Finding, attempted
from ruleproof.conform.order_types import OrderTypes
from ruleproof.conform.result import Divergence, Report
from ruleproof.conform.suite import HYPOTHESIS, Case, Suite
from ruleproof.counterexamples.shrinking import Events
from ruleproof.counterexamples.tracing import tracing
from ruleproof.invariants.claims import Rulebook
from ruleproof.show.outcomes import Outcome

MOST_KINDS = 20
_LEAST_SECONDS_TO_SHRINK = 3.0


def check(
    rulebook: Rulebook,
    engine: Engine | None,
    suite: Suite,
    rounds: Iterable[list[Case]],
    types: OrderTypes,
    seconds: float,
    on_case: Callable[[Case, Outcome], None] = lambda case, outcome: None,
) -> Report:
    """With no engine the cases are only played on the reference. Shrinking has as many seconds again."""
    deadline, counting = time.monotonic() + seconds, Counting(suite.surveys)
    report = Report(rulebook, types, counting.coverage())
    examiner = None if engine is None else Examiner(rulebook, engine, types)
    groups: dict[tuple[str, ...], Finding] = {}
    counts = Counter[tuple[str, ...]]()
    with rulebook.in_force():
        for batch in _batches(suite, rounds, types, deadline):
            answered = []
            for place, case in enumerate(batch):
                if time.monotonic() > deadline:
                    report.not_run += sum(each.origin != HYPOTHESIS for each in batch[place:])
                    break
                if (reference := attempted(rulebook, case.events)) is None:
                    continue
                if reference.failure:
                    report.reference_failures.append(reference.failure)
                    continue
                on_case(case, reference)
                found = None if examiner is None else examiner.examine(reference)
                report.run[case.origin] += 1
                report.verdicts["agreed" if found is None else found.kind] += 1
                if found is None or found.reply is not None:
                    answered.append(case.events if found is None else found.events)
                if found is not None:
                    counts[found.group] += 1
                    groups[found.group] = min(groups.get(found.group, found), found, key=lambda each: len(each.events))
            with tracing(rulebook) as tracer:
                counting.add(tracer, answered)
        report.coverage = counting.coverage()
        report.compared = [] if examiner is None else list(examiner.parts_given)
        ranked = sorted(groups, key=lambda group: (group[0] == CHOICE, group[0] != FAULT, -counts[group]))
        shown, report.kinds_not_shown = ranked[:MOST_KINDS], len(ranked[MOST_KINDS:])
        for group in shown:
            assert examiner is not None
            least, is_least = examiner.shrunk(groups[group], max(_LEAST_SECONDS_TO_SHRINK, seconds / len(shown)))
            report.divergences.append(Divergence(least, counts[group], is_least, examiner.repeats(least)))
    return report


def _batches(suite: Suite, rounds: Iterable[list[Case]], types: OrderTypes, deadline: float) -> Iterator[list[Case]]:
    """Each scenario comes once, as limited to the order types. Only its hash is kept, to keep a long run small."""
    seen: set[int] = set()

    def fresh(cases: list[Case]) -> list[Case]:
        limited: dict[Events, Case] = {}
        for case in cases:
            events = types.applied(case.events)
            if (digest := hash(repr(events))) not in seen:
                seen.add(digest)
                limited[events] = Case(case.origin, events)
        return list(limited.values())

    yield fresh(suite.cases)
    later = iter(rounds)
    while time.monotonic() < deadline and (cases := next(later, None)) is not None:
        yield fresh(cases)
