"""The prover says "proved" only of what it has proved, whatever goes wrong."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
import toy
from faults import Fault

from ruleproof.counterexamples.shrinking import confirmed
from ruleproof.invariants.claims import Expected
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.solicitation.conclusion import with_improvement
from ruleproof.proofs.branches import Reach, branches
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import confirming, prover
from ruleproof.proofs.solving.solvers import Answer, Status, ask_z3
from ruleproof.proofs.verification import verify


def test_a_true_claim_is_proved_and_names_the_contracts_under_it():
    found = toy.finding(toy.claimed(toy.fair))
    assert (found.verdict, found.orders) == (Verdict.PROVED, None)
    assert "served: no more than the quantity" in found.lemmas


def test_a_fault_that_shows_from_the_ninth_order_is_bounded_until_the_bound_reaches_it():
    work = toy.claimed(toy.generous_from_the_ninth)
    found = toy.finding(work, orders=8)
    assert (found.verdict, found.orders) == (Verdict.BOUNDED, 8)
    assert "did not settle" in found.note
    found = toy.finding(work, orders=9)
    assert found.verdict is Verdict.UNDECIDED
    assert "With 9 orders the solver finds a fault" in found.note


def test_the_same_fault_in_the_real_engine_is_never_proved():
    fault = Fault(
        "a cent dearer from the ninth order on",
        with_improvement,
        "    bid = best_resting_bid(",
        "    fills = [replace(f, price=ending.stop_price + 1) if n >= 8 else f for n, f in enumerate(fills)]\n"
        "    bid = best_resting_bid(",
        "stop-price-improved-or-matched",
    )
    rulebook = BUILT_IN["phlx-1081"]
    work = [(rulebook, each) for each in rulebook.invariants if each.name == fault.breaks]
    with fault.planted():
        (found,) = verify(work, Options(cache=Path(os.environ["RULEPROOF_CACHE"])), confirmed)
    assert (found.verdict, found.orders) == (Verdict.BOUNDED, 6)


def test_a_claim_that_the_contract_leaves_open_is_proved_only_from_the_body():
    assert toy.finding(toy.claimed(toy.fair, claim=toy.first_is_served_first)).verdict is Verdict.BOUNDED
    unfolded = toy.claimed(toy.fair, claim=toy.first_is_served_first, unfold=(toy.served,))
    assert toy.finding(unfolded).verdict is Verdict.PROVED


def test_contradictory_assumptions_are_vacuous():
    assert toy.finding(toy.claimed(toy.fair, toy.is_negative)).verdict is Verdict.VACUOUS


@pytest.mark.parametrize("part", ["when", "bites"])
def test_an_if_part_that_never_happens_is_vacuous(part):
    found = toy.finding(toy.claimed(toy.fair, **{part: toy.is_negative}))
    assert (found.verdict, found.as_expected) == (Verdict.VACUOUS, False)


@pytest.mark.parametrize("function", [toy.trusts_a_lemma, toy.trusts_a_loop_invariant])
def test_a_wrong_hint_proves_nothing(function):
    found = toy.finding(toy.claimed(function))
    assert found.verdict is Verdict.UNDECIDED
    assert 'not proved: "no more than the quantity"' in found.note


def test_a_claim_expected_to_fail_that_holds_is_a_surprise():
    found = toy.finding(toy.claimed(toy.fair, expected=Expected.FAILS))
    assert (found.verdict, found.as_expected) == (Verdict.PROVED, False)


def test_code_outside_the_subset_is_undecided_with_its_file_and_line():
    found = toy.finding(toy.claimed(toy.rounds))
    assert found.verdict is Verdict.UNDECIDED
    assert f"toy.py:{toy.rounds.__code__.co_firstlineno + 1}: cannot translate the call of round" in found.note


def test_a_killed_solver_is_undecided(monkeypatch):
    monkeypatch.setattr(prover, "ask_z3", lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL))
    found = toy.finding(toy.claimed(toy.fair))
    assert found.verdict is Verdict.UNDECIDED
    assert "its process died" in found.note


def test_a_solver_that_times_out_is_undecided_and_is_not_cached(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(prover, "ask_z3", lambda *_, **__: Answer(Status.TIMEOUT))
        assert toy.finding(toy.claimed(toy.fair), timeout=0.3, cache=tmp_path).verdict is Verdict.UNDECIDED
    assert toy.finding(toy.claimed(toy.fair), cache=tmp_path).verdict is Verdict.PROVED


def test_a_damaged_cache_is_ignored(tmp_path):
    work = toy.claimed(toy.fair)
    toy.finding(work, cache=tmp_path)
    assert toy.finding(work, cache=tmp_path).cached
    entries = sorted(tmp_path.iterdir())
    for entry, damage in zip(entries, [entries[-1].read_bytes(), b"", b"\xff[", b'["0", "0"]', b"7"] * 9, strict=False):
        entry.write_bytes(damage)
    found = toy.finding(work, cache=tmp_path)
    assert (found.verdict, found.cached) == (Verdict.PROVED, False)


def test_the_cache_does_not_vouch_for_edited_code(tmp_path):
    assert toy.finding(toy.claimed(toy.fair), cache=tmp_path).verdict is Verdict.PROVED
    assert toy.finding(toy.claimed(toy.generous_from_the_ninth), cache=tmp_path).verdict is Verdict.BOUNDED


def test_each_exported_obligation_stands_by_itself(tmp_path):
    toy.finding(toy.claimed(toy.fair), export=tmp_path)
    files = sorted(tmp_path.rglob("*.smt2"))
    assert {path.name.split(".")[0] for path in files} == {"served", "toy-code", "within-quantity"}
    assert all(ask_z3(path.read_text(), 30).status is Status.UNSAT for path in files)


@pytest.mark.parametrize("answer", [Status.SAT, Status.UNKNOWN, Status.TIMEOUT])
def test_a_proof_that_cvc5_does_not_confirm_fails_the_gate(monkeypatch, answer):
    assert toy.finding(toy.claimed(toy.fair), recheck=True).rechecked is True
    monkeypatch.setattr(confirming, "ask_cvc5", lambda *_: answer)
    found = toy.finding(toy.claimed(toy.fair), recheck=True)
    assert (found.rechecked, found.as_expected) == (False, False)
    assert f"cvc5 answers {answer.value}" in found.note


def test_a_dead_clause_is_told_from_one_that_is_rare_or_switched_off():
    rulebook, _ = toy.claimed(toy.has_a_dead_clause)
    found = {
        each.condition: each.reach for each in branches(rulebook, Options(jobs=1)) if each.reach is not Reach.REACHED
    }
    assert found == {
        "rules.cap < 0": Reach.OFF,
        "sum(sizes) < len(sizes)": Reach.DEAD,
        "len(sizes) == 9": Reach.BOUNDED,
    }
    rulebook = replace(rulebook, rules=toy.Rules(cap=-1))
    assert Reach.DEAD not in [each.reach for each in branches(rulebook, Options(jobs=1))]


def group_members(group):
    """How many live processes a process group has."""
    count = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, own_group = path.read_text().rpartition(")")[2].split()[:3]
            count += state != "Z" and int(own_group) == group
    return count


@pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="it finds processes through /proc")
def test_ctrl_c_leaves_no_process_behind():
    command = [sys.executable, "-m", "ruleproof", "verify", "phlx-1081", "--no-cache", "--jobs", "2"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, start_new_session=True)
    try:
        while group_members(process.pid) < 3:
            assert process.poll() is None
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
        assert (process.returncode, group_members(process.pid)) == (130, 0)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
