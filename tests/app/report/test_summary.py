"""The report's opening pages say no more than was shown."""

from dataclasses import replace

import pytest
from saved import SAVED

from ruleproof.files import scenarios
from ruleproof.invariants.solicitation.probes import PROBES
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.probe import Answer, inquiries_into
from ruleproof.readings import Dependence, flips_of
from ruleproof.readings.result import Retrial
from ruleproof.report.summary import Brief, depends
from ruleproof.verify import Results

WITNESS = scenarios.load(SAVED / "phlx-1081" / "halt-trades-through.json")
FILED = WITNESS.rulebook
[INQUIRY] = inquiries_into([each for each in PROBES if each.name == "halt-trades-through"], [FILED])
FOUND = Finding(FILED.name, INQUIRY.invariant, Verdict.REFUTED, events=WITNESS.events)


@pytest.mark.parametrize(
    ("verdict", "words"),
    [
        (Verdict.PROVED, "This is proved to end it."),
        (Verdict.BOUNDED, "This is proved to end it only with up to 4 orders."),
        (Verdict.REFUTED, "This does not end it."),
        (Verdict.UNDECIDED, "This is not shown to end it."),
        (None, "This is not shown to end it."),
    ],
)
def test_a_remedy_is_told_with_its_verdict(verdict, words):
    remedied = [Finding(each.name, claim, verdict, 4) for each, claim in INQUIRY.remedy() if verdict]
    brief = Brief([Answer(INQUIRY, Results({}, [FOUND, *remedied]))])
    assert brief.remedy == f"Cancel the pair on a halt. {words}"
    assert brief.losers == "A customer's Agency Order pays $100 more. A firm's order goes unfilled."


def test_a_rulebook_of_your_own_is_told_apart_from_the_filed_one():
    own = replace(INQUIRY, rulebook=replace(INQUIRY.remedied, name="mine.toml"))
    results = Results({}, [FOUND, Finding("mine.toml", INQUIRY.invariant, Verdict.PROVED)])
    brief = Brief([Answer(own, results), Answer(INQUIRY, results)])
    assert brief.answer == INQUIRY.probe.answer
    assert brief.where == "It is proved impossible under mine.toml. It happens under phlx-1081."


def test_a_finding_is_free_of_a_reading_only_if_it_was_found_again_without_it():
    flip = next(flips_of(FILED))

    def after(verdict, readings=()):
        claim = replace(FOUND.invariant, readings=(flip.switch.reading, *readings))
        return Dependence([Retrial(flip, FOUND, replace(FOUND, invariant=claim, verdict=verdict))])

    assert depends({"a": after(Verdict.REFUTED, ["fixed"])}) == "Not on those tried."
    assert after(Verdict.REFUTED, ["fixed"]).words.endswith("Not tried, having no switch: fixed.")
    assert depends({"a": after(Verdict.REFUTED)}) == "No."
    assert depends({"a": after(Verdict.PROVED)}) == f"Yes, on this: “{flip.switch.meaning}”"
    assert depends({"a": after(Verdict.UNDECIDED)}).startswith("It may depend")
    assert depends({"a": after(Verdict.REFUTED), "b": Dependence([])}) == "Under a: No. Under b: None was tried."
