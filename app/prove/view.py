"""Results for an engineer at a terminal: what failed, what is open, and then every verdict."""

from collections import Counter

from ruleproof.base.errors import Status
from ruleproof.invariants.verdicts import Verdict
from ruleproof.prove.result import Claim, Examined, Results
from ruleproof.show import terminal
from ruleproof.show.terminal import say

_CONCLUSIONS = {
    Status.AS_EXPECTED: "",
    Status.SURPRISE: "FAILED: ",
    Status.UNDECIDED: "UNDECIDED: ",
}
_MEANINGS = {
    Verdict.PROVED: "for lists of any length",
    Verdict.BOUNDED: "for short lists only",
}


def show(results: Results) -> None:
    for function, claim in results.claims:
        if claim.verdict is Verdict.REFUTED:
            file, line = claim.blamed
            say(f'{file}:{line}: {function.function}: "{claim.label}" is refuted', terminal.BAD)
            for each in claim.evidence():
                say(f"  {each}")  # not folded, so that it can be pasted
            if claim.note:
                say(claim.note, indent=2)
            say()
    for function in results.functions:
        _function(results, function)
    counts = Counter(claim.verdict for _, claim in results.claims)
    parts = [f"{counts[each]} {each.value} {_MEANINGS.get(each, '')}".strip() for each in Verdict if counts[each]]
    say(f"{_CONCLUSIONS[results.status]}{', '.join(parts)}.", terminal.STATUS_STYLES[results.status])


def _function(results: Results, function: Examined) -> None:
    say(f"{function.file}: {function.function}{' (cached)' * function.cached}", "bold")
    width = max(len(each.words) for each in function.claims)
    for claim in function.claims:
        style = terminal.STATUS_STYLES[results.status_of(claim)]
        verdict = terminal.text(f"  {claim.words:<{width}}", style)
        say(terminal.text("") + verdict + terminal.text(f"  {claim.label}"))
    standing = [each for each in function.claims if each.verdict is not Verdict.REFUTED]
    for note in dict.fromkeys(each.note for each in standing if each.note):
        say(f"{_about([each for each in standing if each.note == note], standing)}{note}", indent=2)
    for sentence in dict.fromkeys(sentence for each in standing for sentence in each.assumptions):
        resting = [each for each in standing if sentence in each.assumptions]
        say(f"{_about(resting, standing)}Assumed: {sentence}", indent=2)
    if function.searched and any(each.verdict in (Verdict.BOUNDED, Verdict.UNDECIDED) for each in standing):
        say(function.searched, indent=2)
    say()


def _about(some: list[Claim], among: list[Claim]) -> str:
    """What is true of all is said once, with no names."""
    return "" if len(some) == len(among) > 1 else ", ".join(f'"{each.label}"' for each in some) + ": "
