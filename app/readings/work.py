"""Flipping each reading, and reaching again the verdicts that the flip can touch."""

from collections.abc import Sequence
from dataclasses import replace

from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.counterexamples.replay import replay
from ruleproof.invariants.claims import Expected, Invariant, Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.proofs.options import Options
from ruleproof.readings.flips import Flip, flips_of, switches_of
from ruleproof.readings.result import Dependence, Reading, Readings, Retrial
from ruleproof.readings.touching import can_touch
from ruleproof.verify import dischargers, verify

UNCLAIMED_SECONDS = 10.0  # Nobody has written hints for a claim under a reading that does not make it.

Trial = tuple[Flip, Finding | None, Invariant]


def readings(rulebook: Rulebook, options: Options, progress: Stages = no_stages) -> Readings:
    with progress("Invariants checked as the rulebook stands", len(rulebook.invariants)) as advance:
        findings = verify([(rulebook, each) for each in rulebook.invariants], options, advance)
    flips = list(flips_of(rulebook))
    retrials = _retried([each for flip in flips for each in _touched(rulebook, findings, flip)], options, progress)
    retrials += _retried([each for flip in flips for each in _shaken(findings, flip, retrials)], options, progress)
    switches, sentences = switches_of(rulebook), rulebook.mechanism.readings
    found = [
        Reading(
            switch.reading,
            sentences.get(switch.reading, switch.meaning),
            switch,
            [each for each in retrials if each.flip.switch == switch],
        )
        for switch in switches
    ]
    fixed = [Reading(name, words, None) for name, words in sentences.items() if all(e.name != name for e in found)]
    return Readings(rulebook, findings, [*found, *fixed])


def dependences(
    found: Sequence[tuple[Rulebook, Finding]], options: Options, progress: Stages = no_stages
) -> dict[tuple[str, str], Dependence]:
    """For each finding that has a witness, by the names of its rulebook and its invariant."""
    refuted = [(rulebook, finding) for rulebook, finding in found if finding.verdict is Verdict.REFUTED]
    flips = {name: list(flips_of(each)) for name, each in {each.name: each for each, _ in refuted}.items()}
    trials = [(flip, finding, finding.invariant) for rulebook, finding in refuted for flip in flips[rulebook.name]]
    retrials = _retried(trials, options, progress)
    return {
        (rulebook.name, finding.invariant.name): Dependence([each for each in retrials if each.before is finding])
        for rulebook, finding in refuted
    }


def _touched(rulebook: Rulebook, findings: Sequence[Finding], flip: Flip) -> list[Trial]:
    """A witness goes through the whole session, so every flip can touch it."""
    claimed = {each.name: each for each in flip.rulebook.invariants}
    known = {each.invariant.name for each in findings}
    again: list[Trial] = [
        (flip, each, each.invariant)
        for each in findings
        if each.events is not None
        or claimed.get(each.invariant.name) is not each.invariant
        or can_touch(rulebook, flip.switch.setting, each.invariant)
    ]
    return again + [(flip, None, each) for name, each in claimed.items() if name not in known]


def _shaken(findings: Sequence[Finding], flip: Flip, retrials: Sequence[Retrial]) -> list[Trial]:
    """Those that the flip does not touch, but that take as given something whose verdict it changes."""
    own = [each for each in retrials if each.flip is flip]
    tried = {each.after.invariant.name for each in own}
    changed = {each.after.invariant.name for each in own if each.is_change and each.before is not None}
    return [
        (flip, each, each.invariant)
        for each in (findings if changed else ())
        if each.invariant.name not in tried
        and any(under.name in changed for under in dischargers(flip.rulebook, [each.invariant.decision]))
    ]


def _retried(trials: Sequence[Trial], options: Options, progress: Stages) -> list[Retrial]:
    """All flips are verified together, so that what they share is proved once."""
    claims = [_as_claimed(flip.rulebook, invariant) for flip, _, invariant in trials]
    after: dict[int, Finding] = {}
    with progress("Invariants checked under other readings", len(trials)) as advance:
        for n, (flip, before, invariant) in enumerate(trials):
            if before and before.events and (how := replay(flip.rulebook, _everywhere(invariant), before.events)):
                after[n] = replace(before, rulebook=flip.rulebook.name, note=how)
                advance()
        hasty = replace(options, timeout=min(options.timeout, UNCLAIMED_SECONDS))
        for is_claimed, limits in ((True, options), (False, hasty)):
            if rest := [n for n, claim in enumerate(claims) if n not in after and (claim is not None) == is_claimed]:
                work = [(trials[n][0].rulebook, claims[n] or _everywhere(trials[n][2])) for n in rest]
                after |= zip(rest, verify(work, limits, advance), strict=True)
    return [Retrial(flip, before, after[n], claims[n] is not None) for n, (flip, before, _) in enumerate(trials)]


def _as_claimed(rulebook: Rulebook, invariant: Invariant) -> Invariant | None:
    return next((each for each in rulebook.invariants if each.name == invariant.name), None)


def _everywhere(invariant: Invariant) -> Invariant:
    """The same claim, whatever the settings."""
    return replace(invariant, applies=None, fails_if=None, expected=Expected.FAILS)
