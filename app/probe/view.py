"""Probes' answers for a person at a terminal."""

import shlex
from collections.abc import Sequence
from itertools import groupby, zip_longest

from ruleproof.files import rulebooks
from ruleproof.invariants.probes import Probe
from ruleproof.invariants.verdicts import Finding
from ruleproof.probe.inquiries import history, rulebook_lines
from ruleproof.probe.result import Answer, Answers
from ruleproof.show import ledger, narration, terminal
from ruleproof.show.ladders import Card, ladders
from ruleproof.show.outcomes import Outcome
from ruleproof.show.terminal import say
from ruleproof.show.verdicts import status, verdict_words


def show(found: Answers, listed: Sequence[Probe] = (), rulebook: str | None = None) -> None:
    """`listed` are our own findings that were not checked, and `rulebook` is the one that the user named."""
    answers, results = found.answers, found.results
    for probe, own in groupby(answers, lambda answer: answer.inquiry.probe):
        cases = list(own)
        say(f"{probe.name}: {probe.title}", "bold underline")
        say(
            f"{'Our own finding' if probe.is_ours else 'Asked by the Commission'}. {probe.source}",
            indent=2,
        )
        say()
        say(f"Question: {probe.question}", indent=2)
        for words in dict.fromkeys(answer.words for answer in cases):
            say(f"Answer: {words}", "bold", indent=2)
        say()
        for answer in cases:
            _case(answer)
    _grounds(answers)
    for finding in results.findings:
        if not finding.as_expected:
            _verdict(f"{finding.invariant.name} under {finding.rulebook}", finding, indent=0)
    if listed:
        _list_ours(listed, rulebook)


def _list_ours(probes: Sequence[Probe], rulebook: str | None) -> None:
    option = "" if rulebook is None else f" --rulebook {shlex.quote(rulebook)}"
    say()
    say("Our own findings about the rule as filed, not checked in this run", "bold")
    terminal.table(["Finding", "Name"], [(probe.title, probe.name) for probe in probes])
    say(f"See one with `ruleproof probe NAME{option}`, or all with `ruleproof probe --ours{option}`.")


def _case(answer: Answer) -> None:
    finding, rulebook = answer.finding, answer.inquiry.rulebook
    say(f"Under {rulebook.name}: {rulebook.title}", "bold")
    if changes := rulebooks.changed_settings(rulebook):
        say(f"Changed settings: {', '.join(rulebook_lines(changes))}", indent=2)
    say(f"The claim, on {finding.invariant.rule}: {finding.invariant.sentence}", indent=2)
    _verdict("Verdict", finding)
    say()
    if answer.outcome is not None:
        narration.show(answer.outcome)
        _ladders(answer.outcome)
        say(f"Decided by {'; '.join(answer.deciding_rules)}.")
        say()
        _losses(answer, answer.outcome)
        _remedy(answer, answer.outcome)
    elif answer.inquiry.probe.cost and answer.inquiry.remedied is None:
        say(f"What the remedy costs: {answer.inquiry.probe.cost}", indent=2)
        say()
    if (condition := answer.condition) is not None:
        say("Exactly when it happens", "bold")
        say(condition.invariant.sentence, indent=2)
        _verdict(condition.invariant.name, condition)
        say()
    if answer.dependence is not None:
        say(answer.dependence.words, "bold")
        say()
    if answer.readings:
        say(f"Rests on our readings, given below: {', '.join(answer.readings)}.")
        say()


def _verdict(label: str, finding: Finding, indent: int = 2) -> None:
    expected = "hold" if finding.invariant.expected.value == "holds" else "fail"
    surprise = "" if finding.as_expected else f", but expected to {expected}"
    how = "The orders were replayed on the engine." if finding.events is not None else finding.note
    say(f"{label}: {verdict_words(finding)}{surprise}. {how}".strip(), terminal.STATUS_STYLES[status(finding)], indent)


def _ladders(outcome: Outcome) -> None:
    for ladder in ladders(outcome):
        rows = [
            (_card(bid), "" if n else rung.price + " stop" * rung.is_stop, _card(offer))
            for rung in ladder.rungs
            for n, (bid, offer) in enumerate(zip_longest(rung.bids, rung.offers))
        ]
        say()
        terminal.table(["Bids", ladder.heading, "Offers"], rows, numbers=["Bids"])
    say()


def _card(card: Card | None) -> str:
    return "" if card is None else f"{card.title} ({card.description})"


def _losses(answer: Answer, outcome: Outcome) -> None:
    if (comparison := answer.comparison) is None:
        return
    say(f"Who loses, against what would have happened {comparison.words}", "bold")
    for loss in comparison.losses:
        say(loss.sentence, indent=2)
    say(comparison.measure, indent=2)
    say()
    if not answer.is_set_against_remedy:
        _side_by_side("What happens", outcome, "What would have", comparison.outcome)


def _side_by_side(one_title: str, one: Outcome, other_title: str, other: Outcome) -> None:
    rows = [
        (entry.id, *(each.story if each else "not sent" for each in both))
        for entry, *both in ledger.side_by_side(one, other)
    ]
    terminal.table(["Order", one_title, other_title], rows)
    say()


def _remedy(answer: Answer, outcome: Outcome) -> None:
    inquiry, remedied = answer.inquiry, answer.under_remedy
    if remedied is None:
        return
    say("The same orders under the remedy", "bold")
    if inquiry.probe.remedy_words:
        say(inquiry.probe.remedy_words, indent=2)
    for line, meaning in inquiry.remedy_meanings.items():
        say(f"{line}  # {meaning}", indent=2)
    say()
    _side_by_side("As filed" if inquiry.is_as_filed else "Without the remedy", outcome, "Under the remedy", remedied)
    if remedied.broken or remedied.failure:
        say(remedied.failure or "These orders still break the claim.", terminal.BAD, indent=2)
    else:
        say(
            "These orders no longer break the claim. To check it for all orders, put the remedy in a rulebook file "
            f'with base = "{inquiry.rulebook.base}" and any changes of your own, and pass that as --rulebook.',
            indent=2,
        )
    if inquiry.probe.cost:
        say(f"What the remedy costs: {inquiry.probe.cost}", indent=2)
    say()


def _grounds(answers: Sequence[Answer]) -> None:
    findings = [finding for answer in answers for finding in answer.verdicts]
    assumed = dict.fromkeys(each for finding in findings for each in finding.invariant.decision.assumptions)
    say("Assumptions", "bold")
    for line in dict.fromkeys(f"- {each.sentence} (See {each.discharged_by}.)" for each in assumed):
        say(line, indent=2)
    if readings := dict.fromkeys(reading for answer in answers for reading in answer.readings.items()):
        say()
        say("Our readings, where the filings are silent", "bold")
        for name, words in readings:
            say(f"- {name}: {words}", indent=2)
    if words := history([answer.inquiry.rulebook for answer in answers]):
        say()
        say(words)
