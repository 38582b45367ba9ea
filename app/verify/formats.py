"""The results as test cases and as alerts, for a CI system."""

from collections.abc import Sequence

from ruleproof.base.errors import Status
from ruleproof.files import documents, own_invariants
from ruleproof.files.shipped import folders
from ruleproof.invariants.claims import Invariant
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Finding
from ruleproof.show import junit, narration, sarif
from ruleproof.show.verdicts import verdict_words
from ruleproof.verify.blame import deciding_place
from ruleproof.verify.replays import Replay
from ruleproof.verify.result import Results

_REPLAY = sarif.Rule(
    "replay",
    "The shipped scenarios replay.",
    "Each example from the filings, and each saved witness, gives on the engine the outcome that it records.",
    "Run `ruleproof run` on the scenario, to see where the engine departs from it.",
)


def to_xml(results: Results) -> str:
    """A suite for each rulebook."""
    return junit.to_xml([*(as_case(results, each) for each in results.findings), *map(_replay_case, results.replays)])


def as_case(results: Results, finding: Finding) -> junit.Case:
    """All that a test runner shows of one invariant."""
    invariant, verdict = finding.invariant, verdict_words(finding)
    lines = [f"{invariant.rule}: {invariant.sentence}", f"Verdict: {verdict}. {finding.note}".strip()]
    lines += [f"Assumes: {each.sentence}" for each in invariant.decision.assumptions]
    if (witness := results.witness(finding)) is not None:
        lines += documents.readable(witness).splitlines()
    message = f"{verdict}; expected: {results.wanted(finding)}"
    return junit.Case(
        finding.rulebook,
        invariant.name,
        results.status_of(finding),
        finding.verdict.value,
        message,
        lines,
        finding.seconds,
    )


def _replay_case(replay: Replay) -> junit.Case:
    name = f"{replay.kind} {replay.name}"
    return junit.Case(replay.rulebook, name, replay.status, replay.kind, "does not replay", replay.surprises)


def to_sarif(results: Results, names: Sequence[str] = ()) -> str:
    """Every invariant checked is a rule. Only what fails the gate is a result. `names` are the rulebooks', as given."""
    files = {
        label: name
        for label, name in zip(results.rulebooks, dict.fromkeys(names), strict=False)
        if name not in BUILT_IN and len(set(names)) == len(results.rulebooks)  # A Python file may give several.
    }
    rules = [_rule(each.invariant) for each in results.findings]
    alerts = [_alert(results, each, files.get(each.rulebook)) for each in results.surprises]
    mechanisms = {each.base: each.mechanism for each in results.rulebooks.values()}
    for each in (each for each in results.replays if each.surprises):
        rules.append(_REPLAY)
        place = sarif.Place(
            str(folders(mechanisms[each.rulebook])[each.kind] / each.rulebook / f"{each.name}.json"), 1, ""
        )
        alerts.append(sarif.Alert("replay", Status.SURPRISE, [" ".join(each.surprises)], place))
    return sarif.to_sarif(rules, alerts)


def _rule(invariant: Invariant) -> sarif.Rule:
    command = f"ruleproof verify RULEBOOK --only {invariant.name} --explain"
    advice = [f"Run `{command}` to see the orders that break it, or why it is not proved. --save writes them out."]
    advice += [f"Assumes: {each.sentence}" for each in invariant.decision.assumptions]
    description = f"{invariant.rule}: {invariant.sentence}"
    return sarif.Rule(invariant.name, invariant.sentence, description, "\n".join(advice), {"paragraph": invariant.rule})


def _alert(results: Results, finding: Finding, file: str | None) -> sarif.Alert:
    invariant, place = finding.invariant, deciding_place(results.rulebooks[finding.rulebook], finding)
    verdict = f"{invariant.name} is {verdict_words(finding)} under {finding.rulebook}"
    lines = [f"{verdict}; expected: {results.wanted(finding)}.", f"{invariant.rule}: {invariant.sentence}"]
    units = results.rulebooks[finding.rulebook].units
    lines += [*filter(None, [finding.note]), *(narration.event_sentence(each, units) for each in finding.events or ())]
    properties = {"rulebook": finding.rulebook, "scenario": results.witness(finding)}
    own = own_invariants.function_of(invariant)
    stand_ins = [sarif.Place(own.__code__.co_filename, own.__code__.co_firstlineno, own.__name__)] if own else []
    stand_ins += [sarif.Place(file, 1, "")] if file else []
    status, fingerprint = results.status_of(finding), f"{finding.rulebook}/{invariant.name}"
    return sarif.Alert(invariant.name, status, lines, place, fingerprint, properties, stand_ins)
