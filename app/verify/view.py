"""Results for a person at a terminal: the verdicts, what they rest on, and the orders behind each refutation."""

from collections import Counter
from collections.abc import Sequence

from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Expected
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.show import narration, terminal
from ruleproof.show.headings import heading
from ruleproof.show.outcomes import play
from ruleproof.show.terminal import say
from ruleproof.show.verdicts import CONCLUSIONS, status, verdict_words
from ruleproof.verify.result import Results

_MEANINGS = {
    Verdict.PROVED: "true for any number of orders, at any prices and sizes",
    Verdict.BOUNDED: "true up to the number of orders shown, at any prices and sizes; not proved beyond",
    Verdict.REFUTED: "shown false by orders that were replayed on the engine",
    Verdict.VACUOUS: "empty, because the case that it speaks of cannot arise",
    Verdict.UNDECIDED: "not known to be true or false",
}


def show(results: Results, explain: bool) -> None:
    for rulebook in results.rulebooks.values():
        findings = [finding for finding in results.findings if finding.rulebook == rulebook.name]
        if findings:
            heading(rulebook)
            _verdicts(findings)
            _assumptions(findings)
        for finding in findings:
            if explain or finding in results.surprises:
                _details(results, finding, explain)
    _replays(results, explain)
    for verdict, count in Counter(finding.verdict for finding in results.findings).items():
        say(f"{count} {verdict.value}: {_MEANINGS[verdict]}.")
    if confirmed := sum(finding.rechecked is True for finding in results.findings):
        say(f"{confirmed} confirmed by a second solver, cvc5.")
    say(CONCLUSIONS[results.status], terminal.STATUS_STYLES[results.status])


def _verdicts(findings: Sequence[Finding]) -> None:
    def verdict(finding: Finding) -> str:
        if finding.invariant.expected is Expected.HOLDS:
            return verdict_words(finding)
        return verdict_words(finding) + (", as expected" if finding.as_expected else ", but expected to fail")

    terminal.table(
        ["Invariant", "Rule", "Verdict", "Seconds"],
        [
            (
                each.invariant.name,
                each.invariant.rule,
                terminal.text(verdict(each), terminal.STATUS_STYLES[status(each)]),
                "cached" if each.cached else f"{each.seconds:.2f}",
            )
            for each in findings
        ],
        numbers=["Seconds"],
    )
    say()


def _assumptions(findings: Sequence[Finding]) -> None:
    """An assumption is only as good as the verdict on the invariant that discharges it, so that is shown too."""
    verdicts = {finding.invariant.name: verdict_words(finding) for finding in findings}
    for decision in dict.fromkeys(finding.invariant.decision for finding in findings):
        say(f"The results about the {decision.name} assume:")
        for each in decision.assumptions:
            verdict = f": {verdicts[each.discharged_by]}" if each.discharged_by in verdicts else ""
            say(f"- {each.sentence} (See {each.discharged_by}{verdict}.)", indent=2)
        say()


def _details(results: Results, finding: Finding, explain: bool) -> None:
    invariant = finding.invariant
    say(f"{invariant.name}: {verdict_words(finding)}", terminal.STATUS_STYLES[results.status_of(finding)])
    say(f"{invariant.rule}: {invariant.sentence}", indent=2)
    if finding.note:
        say(finding.note, indent=2)
    if explain:
        say(f"Assumptions: those about the {invariant.decision.name}, above.", indent=2)
        for name, words in results.readings(finding).items():
            say(f"Reading ({name}): {words}", indent=2)
        for lemma in finding.lemmas:
            say(f"Lemma: {lemma}", indent=2)
    say()
    if finding.events is not None:
        narration.show(play(Scenario(results.rulebooks[finding.rulebook], finding.events, breaks=invariant)))
        say()


def _replays(results: Results, explain: bool) -> None:
    for replay in results.replays:
        if replay.surprises:
            say(f"The {replay.kind} {replay.rulebook}/{replay.name} does not replay.", terminal.BAD)
            for surprise in replay.surprises:
                say(surprise, indent=2)
        elif explain:
            say(f"The {replay.kind} {replay.rulebook}/{replay.name} replays. {replay.title}".strip())
    for kind, words in (("example", "worked examples from the filings"), ("witness", "saved witnesses")):
        if own := [replay for replay in results.replays if replay.kind == kind]:
            say(f"{sum(not replay.surprises for replay in own)} of {len(own)} {words} replay.")
