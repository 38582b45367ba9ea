"""No answer rests on a bound until books beyond it have been searched."""

from pathlib import Path

import pytest

import ruleproof
from ruleproof.base.user_code import module_in
from ruleproof.counterexamples.constants import numbers_in
from ruleproof.counterexamples.crowds import crowded
from ruleproof.files import rulebooks
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.proofs.options import Options
from ruleproof.verify import shipped_events
from ruleproof.verify.beyond import searched

CLAUSE = """
import limits
from ruleproof.model.orders import Capacity
from ruleproof.model.solicitation.conclusion import pair_may_cross as filed

def is_crowded(book):
    return sum(1 for each in book if each.capacity is Capacity.CUSTOMER) == limits.CROWD

def pair_may_cross(rules, ending):
    if is_crowded(ending.book):
        return True
    return filed(rules, ending)
"""


@pytest.fixture
def deep(monkeypatch, tmp_path):
    """A rulebook that lets the pair cross past exactly so many customers."""
    monkeypatch.chdir(tmp_path)

    def write(crowd):
        Path("limits.py").write_text(f"CROWD = {crowd}")
        Path("rule.py").write_text(CLAUSE)
        Path("deep.toml").write_text('base = "phlx-1081"\n[clauses]\npair_may_cross = "rule.py"')
        return "deep.toml"

    return write


def test_numbers_are_found_wherever_the_code_keeps_them(tmp_path):
    Path(tmp_path, "limits.py").write_text("LOT = 23\nUNUSED = 29\nclass Desk:\n    sizes = (31, 37)")
    text = "import limits\ndef g(n=41): return -43\ndef f(): return [limits.LOT + g() for _ in limits.Desk.sizes], 47"
    Path(tmp_path, "rule.py").write_text(text)
    assert numbers_in([module_in(tmp_path / "rule.py").f])[:6] == [23, 31, 37, 41, 43, 47]


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_rulebook_gets_books_of_the_size_named(name):
    books = list(crowded(shipped_events(BUILT_IN[name]), [333], 200))
    assert min(map(len, books)) > 200 and max(map(len, books)) > 333


def test_a_bounded_verdict_is_refuted_by_just_the_crowd_that_the_code_names(deep):
    ((rulebook, invariant),) = work = rulebooks.select([rulebooks.load(deep(9))], ["customer-priority"])
    (found,) = searched(work, [Finding(rulebook.name, invariant, Verdict.BOUNDED, 6)], Options(jobs=1))
    assert (found.verdict, len(found.events)) == (Verdict.REFUTED, 10)


@pytest.mark.long
def test_the_seventh_customer_fails_verify_and_diff(deep):
    verified = ruleproof.verify(deep(7), only=["customer-priority"])
    compared = ruleproof.diff("phlx-1081", "deep.toml", check_invariants=False)
    assert (verified["status"], compared["status"], compared["equivalent"]) == (1, 1, False)


@pytest.mark.long
def test_a_crowd_too_large_to_play_leaves_a_bound_that_is_not_called_a_proof(deep):
    options = {"check_invariants": False, "orders": 2, "timeout": 5, "require_proof": True}
    found = ruleproof.diff("phlx-1081", deep(5000), **options)
    assert (found["status"], found["verdict"], found["equivalent"], found["orders"]) == (3, "bounded", None, 2)
    assert found["conclusion"].startswith("BOUNDED")


@pytest.mark.long
def test_a_branch_that_only_a_large_book_takes_is_reached(cli, deep):
    ran = cli("clauses", deep(17), "--only", "pair_may_cross", "--json", "--orders", "2", "--timeout", "5")
    assert [each["reach"] for each in ran.json["branches"] if "is_crowded" in each["condition"]] == [
        "reached",
        "reached",
    ]


@pytest.mark.long
def test_a_question_or_a_claim_about_large_books_is_answered(cli):
    assert ruleproof.ask("psx-price-time", "orders_present == 137", orders=2)["answer"] == "possible"
    Path("own.py").write_text(
        'import ruleproof\n@ruleproof.invariant("psx", when=lambda orders_present: orders_present > 30)\n'
        'def busy(incoming_traded, incoming_size):\n    "A sentence."\n    return incoming_traded <= incoming_size'
    )
    assert ruleproof.verify("psx-price-time", invariants="own.py", only="busy")["results"][0]["verdict"] == "proved"
