"""Flipping readings, on a mechanism small enough that every right answer is plain."""

import json
import os
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.readings.touching import can_touch

VENUE = (Path(__file__).parents[2] / "support" / "own_venue.py").read_text()
SWITCHES = """
    capped: bool = field(default=True, metadata={"help": "Whether it binds.", "reading": "binding"})
    slack: int = field(default=0, metadata={"help": "What is let by.", "reading": "slack", "values": (0, 1, 5)})
    polite: bool = field(default=False, metadata={"help": "Nothing reads this.", "reading": "manners"})

    @property
    def ceiling(self) -> int:
        return self.cap + self.slack


@dataclass(frozen=True, kw_only=True)
class Ticket"""
MORE = '''
@claim("at-most-two-over", "7(a)", applies=lambda rules: rules.capped)
def at_most_two_over(rules: Rules, result: int) -> bool:
    """No ticket rests more than two over the cap."""
    return result <= rules.cap + 2


@claim("never-rests-three", "7(a)", expected=Expected.FAILS)
def never_rests_three(result: int) -> bool:
    """No ticket rests three."""
    return result != 3


READINGS = {"binding": "The cap binds.", "slack": "It is exact.", "manners": "Nobody thanks.", "fixed": "No switch."}
VENUE = Mechanism(Venue, (Ticket,), tuple(claim.invariants), READINGS,'''
DRIVER = """
import contextlib, io, json, ruleproof
from ruleproof.cli import main
with contextlib.redirect_stdout(io.StringIO()) as out:
    main(["readings", "venue", "--jobs", "1", "--save", "out"])
    main(["list", "venue"])
lost = ruleproof.run("out/slack-5/at-most-two-over.json")
print(json.dumps([ruleproof.readings("venue"), " ".join(out.getvalue().split()), lost]))
"""


@pytest.fixture(scope="module")
def venue(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venue")
    source = (
        VENUE.replace("\n\n@dataclass(frozen=True, kw_only=True)\nclass Ticket", SWITCHES)
        .replace("min(size, rules.cap)", "min(size, rules.ceiling) if rules.capped else size")
        .replace("VENUE = Mechanism(Venue, (Ticket,), tuple(claim.invariants),", MORE)
    )
    (folder / "venue_rules.py").write_text(source)
    (info := folder / "venue_rules-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: venue-rules\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[ruleproof.mechanisms]\nvenue = venue_rules:VENUE\n")
    environment = os.environ | {"PYTHONPATH": str(folder), "RULEPROOF_CACHE": str(folder / "cache")}
    return json.loads(subprocess.check_output([sys.executable, "-B", "-c", DRIVER], cwd=folder, env=environment))


def test_each_flip_changes_just_the_verdicts_that_it_should(venue):
    found = {
        each["name"]: (
            each["setting"],
            each["default"],
            each["values"],
            {(c["invariant"], c["value"], c["verdict"]) for c in each["changes"]},
        )
        for each in venue[0]["readings"]
    }
    above, over = "never-above-the-cap", "at-most-two-over"
    unbound = {(above, False, "refuted"), (over, False, "refuted"), ("always-whole", False, "proved")}
    assert found == {
        "binding": ("capped", True, [True, False], unbound),
        "slack": ("slack", 0, [0, 1, 5], {(above, 1, "refuted"), (above, 5, "refuted"), (over, 5, "refuted")}),
        "manners": ("polite", False, [False, True], set()),
        "fixed": (None, None, [], set()),
    }
    assert venue[0]["status"] == 0


def test_a_finding_says_which_reading_it_needs(venue):
    findings = {each["invariant"]: each for each in venue[0]["findings"]}
    assert findings["always-whole"]["needs"] == [{"name": "binding", "setting": "capped", "value": False}]
    assert "needs the reading binding: with capped = false it cannot happen." in findings["always-whole"]["sentence"]
    assert "holds under every reading tried" in findings["never-rests-three"]["sentence"]


def test_the_text_says_what_was_tried_and_how(venue):
    for words in (
        "Guarantee lost: never-above-the-cap (was proved, now refuted)",
        "Finding goes: always-whole (was refuted, now proved)",
        "With polite = true: 2 invariants checked again, and none changes.",
        "Not tried, having no switch: fixed.",
        "Readings are flipped one at a time",
        "The cap binds. Switched by: capped.",
    ):
        assert words in venue[1]


def test_a_saved_case_runs_under_the_other_reading(venue):
    assert venue[2]["status"] == 0 and venue[2]["book"][0]["size"] > 12


def test_a_setting_touches_the_claims_that_read_it_and_not_the_rest():
    rulebook = BUILT_IN["phlx-1081"]
    claims = {each.name: each for each in rulebook.invariants}
    assert can_touch(rulebook, "leftovers", claims["customer-priority"])
    assert can_touch(rulebook, "closing_ms", claims["state-stays-valid"])
    assert not can_touch(rulebook, "closing_ms", claims["customer-priority"])


def test_every_switch_names_a_reading():
    for rulebook in BUILT_IN.values():
        alike = [each for each in BUILT_IN.values() if type(each.rules) is type(rulebook.rules)]
        named = {each.metadata["reading"] for each in fields(rulebook.rules) if "reading" in each.metadata}
        assert named <= {name for each in alike for name in each.mechanism.readings}
