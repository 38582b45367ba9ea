"""A proof record can save time or cost it, and can never change a verdict."""

import logging
import random
from dataclasses import replace

import pytest
import toy

from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.contracts import ensure, require
from ruleproof.proofs.obligations import contract_proof
from ruleproof.proofs.options import SHIPPED
from ruleproof.proofs.solving import prover
from ruleproof.proofs.solving.prover import Prover
from ruleproof.proofs.solving.questions import Recipe
from ruleproof.proofs.solving.records import Records, renewed
from ruleproof.proofs.solving.solvers import Answer, Status


@require(lambda sizes: len(sizes) < 1000, "a new limit")
@require(lambda quantity, sizes: quantity >= 0 and all(size >= 1 for size in sizes), "no negatives")
@ensure(lambda sizes, result: len(result) == len(sizes), "one fill each")
@ensure(lambda quantity, result: sum(result) <= quantity, "no more than the quantity")
def served_after_an_edit(quantity: int, sizes: list[int]) -> list[int]:
    left = quantity
    fills = []
    for size in sizes:
        fills.append(min(size, left, 50))
        left -= min(size, left, 50)
    return fills


def record(folder, work):
    (folder / "drafts").mkdir()
    work(folder / "drafts")
    path, text = renewed(folder, folder / "drafts", "toy", keeps_others=False)
    path.write_text(text)
    return text


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    return record(folder, lambda drafts: toy.finding(toy.claimed(toy.fair), records=(), drafts=drafts)).splitlines()


def questions_put(function, records, caplog):
    caplog.clear()
    with caplog.at_level(logging.DEBUG, prover.__name__):
        assert Prover(30, records=records).follows(contract_proof(function))
    return [each.args[1] for each in caplog.records if isinstance(each.args[1], Recipe)]


def test_a_record_spares_the_failed_attempts_and_outlasts_an_edit(tmp_path, lines, caplog):
    (tmp_path / "toy.records").write_text("\n".join(lines))
    records = Records((tmp_path,), ("toy",), "served")
    recorded = questions_put(toy.served, records, caplog)
    assert len(recorded) < len(questions_put(toy.served, replace(records, folders=()), caplog))
    for recipes in (recorded, questions_put(served_after_an_edit, records, caplog)):
        assert recipes and all(each.uses is not None for each in recipes)


def forged(lines, recipe):
    return "\n".join(" ".join([*line.split()[:3], recipe]) for line in lines).encode()


DAMAGE = {
    "none": lambda lines: "\n".join(lines).encode(),
    "uses nothing": lambda lines: forged(lines, "0 0"),
    "no such attempt": lambda lines: forged(lines, "99 0 *"),
    "no such way": lambda lines: forged(lines, f"0 -{'9' * 5000} *"),
    "commands for the solver": lambda lines: forged(lines, "2 0 (assert false) false unsat"),
    "another goal's": lambda lines: forged(lines, lines[-1].split(" ", 3)[3]),
    "cut short": lambda lines: "\n".join(line[:-7] for line in lines).encode(),
    "noise": lambda _: random.Random(0).randbytes(4000),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_no_record_changes_a_verdict(tmp_path, lines, damage):
    (tmp_path / "toy.records").write_bytes(DAMAGE[damage](lines))
    (tmp_path / "folder.records").mkdir()
    assert toy.finding(toy.claimed(toy.fair), records=(tmp_path,)).verdict is Verdict.PROVED
    false = toy.claimed(toy.fair, claim=is_less_than_the_quantity)
    assert toy.finding(false, records=(tmp_path,), orders=1).verdict is Verdict.UNDECIDED


def is_less_than_the_quantity(quantity: int, result: list[int]) -> bool:
    return sum(result) < quantity


@pytest.mark.parametrize("recipe", [Recipe(0, 0, frozenset()), Recipe(2, 1), Recipe(6, 0)], ids=str)
def test_a_record_forged_for_a_false_goal_does_not_prove_it(monkeypatch, recipe):
    monkeypatch.setattr(Records, "exact", lambda *_: recipe)
    assert not Prover(2).follows(contract_proof(toy.filled_by_lemma))


def test_records_that_waste_all_their_time_leave_the_whole_limit_to_the_proof(monkeypatch):
    ask = prover.ask_z3
    monkeypatch.setattr(Records, "exact", lambda *_: Recipe(0, 777))
    monkeypatch.setattr(prover, "ask_z3", lambda *given: Answer(Status.TIMEOUT) if given[3] == 777 else ask(*given))
    misled, unaided = Prover(10), Prover(10)
    assert misled.follows(contract_proof(toy.served))
    monkeypatch.setattr(Records, "exact", lambda *_: None)
    assert unaided.follows(contract_proof(toy.served))
    assert misled.record.asked > unaided.record.asked
    assert misled.time_left == unaided.time_left


def test_every_shipped_file_is_a_rulebooks_and_can_be_read():
    paths = list(SHIPPED.glob("*.records"))
    assert paths and {path.stem for path in paths} <= set(BUILT_IN)
    assert all(Recipe.read(line.split(" ", 3)[3]) for path in paths for line in path.read_text().splitlines())
