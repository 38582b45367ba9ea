"""Results as a short Markdown summary for a pull request."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.show import narration
from ruleproof.show.outcomes import play
from ruleproof.show.terminal import printable
from ruleproof.show.verdicts import CONCLUSIONS, verdict_words
from ruleproof.verify.blame import deciding_place
from ruleproof.verify.result import Results

# An underscore between letters or digits is no markup, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>&|~#!@$]|(?<![^\W_])_|_(?![^\W_])|:(?=/)|(?<=www)\.")


def to_markdown(results: Results) -> str:
    counts = Counter((each.rulebook, each.verdict) for each in results.findings)
    lines = [f"## ruleproof: {CONCLUSIONS[results.status]}", ""]
    lines += [f"| Rulebook | {' | '.join(each.value for each in Verdict)} |", "|---" * (len(Verdict) + 1) + "|"]
    lines += [f"| {_text(name)} | {' | '.join(str(counts[name, v]) for v in Verdict)} |" for name in results.rulebooks]
    for finding in results.surprises:
        lines += _surprise(results, finding)
    for each in (each for each in results.replays if each.surprises):
        lines += ["", _text(f"The {each.kind} {each.rulebook}/{each.name} does not replay. {' '.join(each.surprises)}")]
    if bounded := [each for each in results.findings if each.verdict is Verdict.BOUNDED]:
        lines += ["", "Not proved for any number of orders:", ""]
        lines += [f"- {_text(f'{each.rulebook}: {each.invariant.name}, {verdict_words(each)}')}" for each in bounded]
    lines += [line for words in results.left_out for line in ("", _text(f"Not checked: {words}"))]
    assumed = dict.fromkeys(a.sentence for each in results.findings for a in each.invariant.decision.assumptions)
    lines += ["", "<details><summary>Assumptions</summary>", "", *(f"- {_text(each)}" for each in assumed)]
    return "\n".join([*lines, "", "</details>", ""])


def _surprise(results: Results, finding: Finding) -> Iterator[str]:
    rulebook, invariant = results.rulebooks[finding.rulebook], finding.invariant
    place = deciding_place(rulebook, finding)
    yield from ("", f"### {_text(f'{invariant.name}: {verdict_words(finding)} under {finding.rulebook}')}", "")
    if finding.verdict is Verdict.REFUTED and (words := rulebook.title_of(invariant)):
        yield from (f"**{_text(words)}**", "")
    yield _text(f"{invariant.rule}: {invariant.sentence} Expected: {results.wanted(finding)}. {finding.note}".strip())
    if finding.events is not None:
        yield from ("", _text(f"Decided in {place.function}, {Path(place.file).name}, line {place.line}."), "")
        for moment in play(Scenario(rulebook, finding.events, breaks=invariant)).moments:
            told = "Time passes." if moment.event is None else narration.event_sentence(moment.event, rulebook.units)
            yield f"- {_text(told)}"
            yield from (
                f"  - {_text(f'{narration.report_sentence(each, rulebook.units)} {each.rule}')}"
                for each in moment.reports
            )


def _text(words: str) -> str:
    """Nothing in it becomes markup, a link or a mention."""
    return _MARKUP.sub(lambda found: f"&#{ord(found[0])};", printable(words))
