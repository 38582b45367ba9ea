"""A verdict in words, and as an exit status."""

from ruleproof.base.errors import Status
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict


def status(finding: Finding, require_proof: bool = False) -> Status:
    if finding.as_expected:
        return Status.UNDECIDED if require_proof and finding.verdict is Verdict.BOUNDED else Status.AS_EXPECTED
    undecided = finding.verdict is Verdict.UNDECIDED and finding.rechecked is not False
    return Status.UNDECIDED if undecided else Status.SURPRISE


def verdict_words(finding: Finding) -> str:
    """The verdict, never without its bound or a second solver's dissent."""
    words = finding.verdict.value
    if finding.verdict is Verdict.BOUNDED:
        words += f" ({finding.orders} order{'s' * (finding.orders != 1)})"
    return f"{words}, not confirmed by cvc5" if finding.rechecked is False else words


def title(rulebook: Rulebook, invariant: Invariant) -> str:
    """What a refutation shows, in plain words."""
    return rulebook.title_of(invariant) or f"This claim is false: {invariant.sentence}"


CONCLUSIONS = {
    Status.AS_EXPECTED: "All as expected.",
    Status.SURPRISE: "FAILED: not everything is as expected.",
    Status.UNDECIDED: "UNDECIDED: not every invariant was settled.",
}
