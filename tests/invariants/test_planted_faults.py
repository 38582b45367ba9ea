"""Each fault planted in a copy of the engine's source is caught, with a short witness that replays."""

from dataclasses import replace

import pytest
from faults import FAULTS, LEFTOVER_TO_A_FULL_ORDER, THROUGH_THE_STOP_PRICE

from ruleproof.counterexamples.replay import replay
from ruleproof.counterexamples.search import search
from ruleproof.counterexamples.shrinking import confirmed
from ruleproof.counterexamples.trials import Engine, Outcome
from ruleproof.files import scenarios
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.events import Enter
from ruleproof.proofs.options import Options
from ruleproof.proofs.verification import verify

RULEBOOK = BUILT_IN["phlx-1081"]
INVARIANTS = {each.name: each for each in RULEBOOK.invariants}
AMPLE = 300  # seconds: a search ends as soon as all that it was asked about is refuted

each_fault = pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)


def assert_is_a_short_witness(fault, events):
    """It survives a scenario file, and it is the fault that breaks the invariant."""
    invariant = INVARIANTS[fault.breaks]
    assert scenarios.from_document(scenarios.to_document(RULEBOOK, events)).events == events
    assert sum(isinstance(event, Enter) for event in events) <= 3
    with fault.planted():
        assert replay(RULEBOOK, invariant, events) == "The claim is false of this scenario."
    assert replay(RULEBOOK, invariant, events) is None


def hunted(fault, engine, name):
    with fault.planted():
        (trial,) = search(RULEBOOK, Options(timeout=AMPLE, jobs=1), [engine], [name]).trials
    assert trial.outcome is Outcome.REFUTED
    return trial


@each_fault
def test_z3_catches_the_fault(fault):
    fault = replace(fault, breaks=fault.refutes or fault.breaks)
    with fault.planted():
        (finding,) = verify([(RULEBOOK, INVARIANTS[fault.breaks])], Options(jobs=1), confirmed)
    assert finding.verdict is Verdict.REFUTED
    assert_is_a_short_witness(fault, finding.events)


@each_fault
@pytest.mark.long
def test_hypothesis_catches_the_fault(fault):
    assert_is_a_short_witness(fault, hunted(fault, Engine.HYPOTHESIS, fault.breaks).events)


@pytest.mark.long
def test_crosshair_catches_the_broken_contract():
    trial = hunted(LEFTOVER_TO_A_FULL_ORDER, Engine.CROSSHAIR, "prorata.pro_rata")
    assert "The call: pro_rata(quantity=" in trial.note


def test_crosshair_turns_a_broken_invariant_into_a_scenario():
    fault = THROUGH_THE_STOP_PRICE
    assert_is_a_short_witness(fault, hunted(fault, Engine.CROSSHAIR, fault.breaks).events)
