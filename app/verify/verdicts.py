"""Reaching a verdict on each invariant. One that is expected to fail needs only a witness, from whatever source."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ruleproof.counterexamples.replay import replay
from ruleproof.files import scenarios
from ruleproof.files.shipped import saved_witnesses
from ruleproof.invariants.claims import Expected, Invariant, Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.proofs import verification
from ruleproof.proofs.options import Options
from ruleproof.verify.beyond import searched
from ruleproof.verify.discharging import Work, discharged
from ruleproof.verify.remembered import Remembered
from ruleproof.verify.replays import confirmed_as_file


def verify(work: Work, options: Options, on_finding: Callable[[], None] = lambda: None) -> list[Finding]:
    return settled(work, _verdicts(work, options, on_finding), options)


def settled(work: Work, findings: Sequence[Finding], options: Options) -> list[Finding]:
    """The findings, once large books have been searched and account is taken of what discharges their assumptions."""
    return discharged(work, searched(work, findings, options), lambda more: _verdicts(more, options, lambda: None))


def _verdicts(work: Work, options: Options, on_finding: Callable[[], None]) -> list[Finding]:
    remembered = Remembered(options)
    known = [_by_saved_witness(*each) or remembered.get(*each) for each in work]
    for _ in filter(None, known):
        on_finding()
    rest = [each for each, finding in zip(work, known, strict=True) if finding is None]
    solved = searched(rest, verification.verify(rest, options, confirmed_as_file, lambda _: on_finding()), options)
    fresh = [(rulebook, finding) for (rulebook, _), finding in zip(rest, solved, strict=True)]
    remembered.put(fresh)
    others = (_by_sampling(rulebook, finding, options) for rulebook, finding in fresh)
    return [finding or next(others) for finding in known]


def _by_saved_witness(rulebook: Rulebook, invariant: Invariant) -> Finding | None:
    """A witness that ships with any rulebook of the mechanism counts if it replays under this one."""
    paths = saved_witnesses(rulebook.mechanism, invariant.name) if invariant.expected is Expected.FAILS else []
    for path in sorted(paths, key=lambda path: path.parent.name != rulebook.base):
        scenario = scenarios.load(path)
        if scenario.rulebook.mechanism is rulebook.mechanism and (how := replay(rulebook, invariant, scenario.events)):
            return Finding(rulebook.name, invariant, Verdict.REFUTED, events=scenario.events, note=how)
    return None


def _by_sampling(rulebook: Rulebook, finding: Finding, options: Options) -> Finding:
    """Where the solver gave up on a failure that is expected, Hypothesis tries."""
    if finding.verdict is not Verdict.UNDECIDED or finding.invariant.expected is Expected.HOLDS:
        return finding
    from ruleproof.counterexamples.search import search
    from ruleproof.counterexamples.trials import Engine

    only = [finding.invariant.name]
    for trial in search(rulebook, options, [Engine.HYPOTHESIS], only).witnessed():
        if trial.events is not None and scenarios.reads_back(rulebook, trial.events):
            return replace(finding, verdict=Verdict.REFUTED, events=trial.events, note=trial.note)
    return finding
