"""Every finding has a title in plain words, and `--help` has a place for every command."""

import re

import pytest
import typer

from ruleproof.cli import application
from ruleproof.invariants.claims import Expected
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.show.verdicts import title

PSX = BUILT_IN["psx-pro-rata"]


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_claim_that_can_be_expected_to_fail_has_a_title(name):
    rulebook = BUILT_IN[name]
    invariants = rulebook.mechanism.invariants
    titles = {e.name: rulebook.title_of(e) for e in invariants if e.expected is Expected.FAILS or e.fails_if}
    assert [name for name, words in titles.items() if len(words.split()) < 4] == []
    assert {each.name for each in invariants}.isdisjoint(re.findall(r"[\w-]+", " ".join(titles.values())))
    assert len(set(titles.values())) == len(titles)
    assert all(each.remedy_words for each in rulebook.mechanism.probes if each.remedy)


def test_a_refutation_that_nobody_foresaw_is_titled_by_its_sentence():
    claim = next(each for each in PSX.invariants if not PSX.title_of(each))
    assert title(PSX, claim) == f"This claim is false: {claim.sentence}"


@pytest.mark.parametrize("flag", ["--verbose", "--explain", "--json"])
def test_verify_gives_the_title(cli, flag):
    ran = cli("verify", PSX.name, "--only", "splitting-never-wins", flag)
    assert "Splitting an order in two wins it more shares" in ran.out


def test_help_lists_each_command_once_under_those_who_use_it(cli):
    shown = cli("--help").out
    assert len(re.findall(r"^  For .*:$", shown, re.M)) == 4 and "Others" not in shown
    assert sorted(re.findall(r"^    (\w+)  ", shown, re.M)) == sorted(typer.main.get_command(application()).commands)
