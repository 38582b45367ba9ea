"""Results for a person at a terminal: the verdicts, what they rest on, and the orders behind each refutation."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Expected
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.show import narration, terminal
from ruleproof.show.headings import heading
from ruleproof.show.outcomes import play
from ruleproof.show.terminal import say
from ruleproof.show.verdicts import CONCLUSIONS, verdict_words
from ruleproof.verify.result import Results

_MEANINGS = {
    Verdict.PROVED: "true for any number of orders, at any prices and sizes",
    Verdict.BOUNDED: "true up to the number of orders shown, at any prices and sizes; not proved beyond",
    Verdict.REFUTED: "shown false by orders that were replayed on the engine",
    Verdict.VACUOUS: "empty, because the case that it speaks of cannot arise",
    Verdict.UNDECIDED: "not known to be true or false",
}


def show(results: Results, explain: bool = False, verbose: bool = False) -> None:
    if explain or verbose:
        _everything(results, explain)
    else:
        _briefly(results)
    for words in results.left_out:
        say(f"Not checked: {words}", terminal.DOUBTFUL)
    say(CONCLUSIONS[results.status], terminal.STATUS_STYLES[results.status])


def _briefly(results: Results) -> None:
    for rulebook in results.rulebooks.values():
        if findings := [finding for finding in results.findings if finding.rulebook == rulebook.name]:
            own = replace(
                results, findings=findings, replays=[e for e in results.replays if e.rulebook == rulebook.base]
            )
            say(f"{rulebook.name}: {_tally(own)}", terminal.STATUS_STYLES[own.status])
    for name, findings_of_one in groupby(results.surprises, lambda each: each.rulebook):
        say()
        heading(results.rulebooks[name])
        for finding in findings_of_one:
            _details(results, finding, False)
    _failed_replays(results)
    say("--verbose lists each verdict, the assumptions and the expected refutations. --explain adds their witnesses.")


def _tally(results: Results) -> str:
    counts = Counter(_verdict(results, each) for each in results.findings)
    words = "; ".join(f"{counts[each]} {each}" for each in sorted(counts, key=lambda each: (each != "proved", each)))
    if confirmed := sum(finding.rechecked is True for finding in results.findings):
        words += f"; {confirmed} confirmed by cvc5"
    good = sum(not each.surprises for each in results.replays)
    return f"{words}." + f" {good} of {len(results.replays)} examples and witnesses replay." * bool(results.replays)


def _verdict(results: Results, finding: Finding) -> str:
    if finding.invariant.expected is Expected.FAILS:
        return verdict_words(finding) + (", as expected" if finding.as_expected else ", but expected to fail")
    is_too_weak = finding.as_expected and results.wanted(finding) == "proved" and finding.verdict is Verdict.BOUNDED
    return verdict_words(finding) + ", but a proof is required" * is_too_weak


def _everything(results: Results, explain: bool) -> None:
    for rulebook in results.rulebooks.values():
        findings = [finding for finding in results.findings if finding.rulebook == rulebook.name]
        if findings:
            heading(rulebook)
            _verdicts(results, findings)
            _expected_refutations(results, findings)
            _assumptions(findings)
        for finding in findings:
            if explain or finding in results.surprises:
                _details(results, finding, explain)
    _replays(results, explain)
    for verdict, count in Counter(finding.verdict for finding in results.findings).items():
        say(f"{count} {verdict.value}: {_MEANINGS[verdict]}.")
    if confirmed := sum(finding.rechecked is True for finding in results.findings):
        say(f"{confirmed} confirmed by a second solver, cvc5.")


def _verdicts(results: Results, findings: Sequence[Finding]) -> None:
    terminal.table(
        ["Invariant", "Rule", "Verdict", "Seconds"],
        [
            (
                each.invariant.name,
                each.invariant.rule,
                terminal.text(_verdict(results, each), terminal.STATUS_STYLES[results.status_of(each)]),
                "cached" if each.cached else f"{each.seconds:.2f}",
            )
            for each in findings
        ],
        numbers=["Seconds"],
    )
    say()


def _expected_refutations(results: Results, findings: Sequence[Finding]) -> None:
    if found := [each for each in findings if each.verdict is Verdict.REFUTED and each.as_expected]:
        say("What the expected refutations show:")
        for each in found:
            say(f"- {results.title(each)} ({each.invariant.name})", indent=2)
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
    if finding.verdict is Verdict.REFUTED and (words := results.rulebooks[finding.rulebook].title_of(invariant)):
        say(words, "bold")
    say(
        f"{invariant.name}: {verdict_words(finding) if explain else _verdict(results, finding)}",
        terminal.STATUS_STYLES[results.status_of(finding)],
    )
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


def _failed_replays(results: Results) -> None:
    for replay in results.replays:
        if replay.surprises:
            say(f"The {replay.kind} {replay.rulebook}/{replay.name} does not replay.", terminal.BAD)
            for surprise in replay.surprises:
                say(surprise, indent=2)


def _replays(results: Results, explain: bool) -> None:
    _failed_replays(results)
    for replay in results.replays:
        if explain and not replay.surprises:
            say(f"The {replay.kind} {replay.rulebook}/{replay.name} replays. {replay.title}".strip())
    for kind, words in (
        ("example", "worked examples from the filings"),
        ("witness", "saved witnesses"),
        ("drill", "drills of the session"),
    ):
        if own := [replay for replay in results.replays if replay.kind == kind]:
            say(f"{sum(not replay.surprises for replay in own)} of {len(own)} {words} replay.")
