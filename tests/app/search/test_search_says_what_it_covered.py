"""`search` finds nothing in the real engine, says how hard it looked, and never claims a proof."""

import json
import os
import signal
from dataclasses import replace
from pathlib import Path

import pytest
from faults import MARKET_MAKERS_FIRST, Fault

from ruleproof.counterexamples import search as searching
from ruleproof.counterexamples.monitor import Monitor, assumptions_as_claims, decisions_of
from ruleproof.counterexamples.sampling import one_round
from ruleproof.counterexamples.trials import Engine, Outcome
from ruleproof.files import rulebooks, scenarios
from ruleproof.invariants.claims import Expected, Invariant
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.model.book import placed
from ruleproof.proofs.options import Options

RULEBOOK = BUILT_IN["phlx-1081"]
ONE_ROUND = ("--engine", "hypothesis", "--budget", "0.001")


def claiming(*invariants):
    return replace(RULEBOOK, mechanism=replace(RULEBOOK.mechanism, invariants=invariants))


@pytest.mark.parametrize(
    ("seed", "settings"),
    [
        (1, {}),
        (2, {"leftovers": "largest_size", "on_halt": "cancel"}),
        (3, {"leftovers": "largest_remainder", "on_halt": "allocate"}),
        (4, {"minimum_size": 1, "minimum_mini_size": 1, "auction_ms": 1, "closing_ms": 0}),
    ],
)
def test_generated_scenarios_keep_every_invariant_and_assumption(seed, settings):
    rulebook = rulebooks.with_settings(RULEBOOK, settings)
    claims = [each for each in rulebook.invariants if each.expected is Expected.HOLDS]
    claims += [claim for decision in decisions_of(claims) for claim in assumptions_as_claims(decision)]
    monitor, made = Monitor(rulebook, claims), one_round(rulebook, seed, 0)
    for events in made.auctions + made.sequences:
        monitor.check(events)
        assert scenarios.from_document(scenarios.to_document(rulebook, events)).events == events
    assert {claim.name: found[0] for claim, found in monitor.breaches.items()} == {}
    assert sum(monitor.exercised[claim] > 0 for claim in claims) >= 0.8 * len(claims)


def test_a_seed_repeats_its_scenarios():
    assert one_round(RULEBOOK, 7, 0) == one_round(RULEBOOK, 7, 0) != one_round(RULEBOOK, 8, 0)


@pytest.mark.long
def test_a_false_assumption_is_caught():
    with Fault("last in line", placed, "[*before, new, *behind]", "[*before, *behind, new]", "").planted():
        name = "session-assumes-state-is-in-order"
        (trial,) = searching.search(RULEBOOK, Options(timeout=300), only=[name]).trials
    assert (trial.outcome, len(trial.events)) == (Outcome.REFUTED, 3)  # Two orders, and a step that meets them.


@pytest.mark.parametrize("engine", Engine)
def test_a_claim_that_is_never_put_to_the_test_is_not_passed(engine):
    idle = Invariant("idle", "", "", ALLOCATION, lambda: True, when=lambda ending: ending.size < 0)
    (trial,) = searching.search(claiming(idle), Options(timeout=0.2), engines=[engine], only=["idle"]).trials
    assert (trial.outcome, trial.exercised) == (Outcome.UNABLE, 0)
    assert trial.tried > 0


def test_an_expected_failure_is_no_surprise():
    false = Invariant("false", "", "", ALLOCATION, lambda ending: not ending.halted, expected=Expected.FAILS)
    (trial,) = searching.search(
        claiming(false), Options(timeout=300), engines=[Engine.HYPOTHESIS], only=["false"]
    ).trials
    assert (trial.outcome, trial.is_surprise) == (Outcome.REFUTED, False)


def test_crosshair_confirms_only_when_it_has_followed_every_path(cli):
    (small,) = cli("search", "phlx-1081", "--only", "allocation.in_turn", "--budget", "300", "--json").json["results"]
    assert (small["outcome"], small["orders"]) == ("confirmed", 3)
    (large,) = cli(
        "search", "phlx-1081", "--only", "solicitation.conclusion.price_clear_of", "--budget", "0.2", "--json"
    ).json["results"]
    assert large["outcome"] == "not_confirmed"


def test_finding_nothing_is_not_called_a_proof(cli):
    ran = cli("search", "phlx-1081", "--only", "price-priority", "--seed", "5", *ONE_ROUND)
    assert ran.status == 0
    assert "event sequences, from seed 5." in ran.words
    assert "No violation found. A search is not a proof" in ran.words
    assert "proved" not in ran.out
    assert os.listdir() == []


@pytest.mark.long
def test_a_witness_is_saved_and_runs(cli):
    with MARKET_MAKERS_FIRST.planted():
        ran = cli(
            "search", "phlx-1081", "--only", "customer-priority", "--engine", "hypothesis", "--save", "out", "--json"
        )
        saved = Path("out/phlx-1081/customer-priority.json")
        assert "This breaks customer-priority." in cli("run", saved).words
        assert (
            "refuted by Hypothesis"
            in cli("search", "phlx-1081", "--only", "customer-priority", "--engine", "hypothesis").out
        )
    (result,) = ran.json["results"]
    assert (ran.status, ran.json["format"], result["outcome"]) == (1, 1, "refuted")
    assert result["scenario"] == json.loads(saved.read_text())


def test_a_worker_that_dies_leaves_the_search_undecided(cli, monkeypatch):
    monkeypatch.setattr(searching, "sample", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    ran = cli("search", "phlx-1081", "--only", "price-priority", *ONE_ROUND)
    assert ran.status == 3
    assert "Hypothesis gave no result: its process died." in ran.words


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--budget", "0"], "--budget: must be a number of seconds above 0"),
        (["--budget", "nan"], "--budget: must be a number of seconds above 0"),
        (["--only", "customer-priorty"], "Did you mean 'customer-priority'?"),
        (["--only", "prorata.pro_rata", "--engine", "hypothesis"], "is not searched with hypothesis"),
        (["--engine", "z3"], "'z3' is not one of"),
    ],
)
def test_bad_options_are_named(cli, arguments, message):
    ran = cli("search", *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
