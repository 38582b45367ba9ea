"""A one-line fault fails `verify` wherever it is: in a step by a claim, and in the storage by a scenario."""

import inspect
import textwrap

import pytest
from faults import Fault

from ruleproof.counterexamples.replay import replay
from ruleproof.counterexamples.shrinking import confirmed
from ruleproof.files import scenarios
from ruleproof.files.shipped import shipped
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.psx import session, transitions
from ruleproof.model.strategies import executions, legging, watching
from ruleproof.model.strategies.books import LegBook
from ruleproof.model.strategies.session import StrategySession
from ruleproof.proofs.options import Options
from ruleproof.proofs.verification import verify
from ruleproof.verify.replays import replay_all

PSX = ("psx-price-time", "psx-pro-rata", "psx-price-setter")
STRATEGIES = ("phlx-complex-2015", "phlx-complex-2014", "phlx-1081-complex")

IN_PSX_STEPS = [
    Fault(
        "at the taker's limit",
        transitions.enter,
        "part.price",
        "order.price or part.price",
        "trades-at-the-resting-price",
    ),
    Fault("fills forgotten", transitions.change, "held.order, filled,", "held.order, 0,", "lifetime-fills-within-size"),
    Fault("total forgotten", transitions.change, "size + filled", "size", "lifetime-fills-within-size"),
    Fault(
        "silent rejection",
        transitions.refuse,
        "[Rejected(name, refusal.rule, refusal.reason)]",
        "[]",
        "every-order-is-answered",
    ),
]
IN_STRATEGY_STEPS = [
    Fault(
        "all must halt", watching.with_conditions, "halted=any(", "halted=all(", "strategy-conditions-follow-the-legs"
    ),
    Fault("no ratio in a cross", executions.split, "leg.ratio -", "1 -", "leg-trades-follow-the-ratio"),
    Fault("no ratio in legging", legging.components, " * leg.ratio", "", "legging-keeps-the-ratio"),
    Fault("no ratio seen", watching.leg_market, "leg.ratio, False", "1, False", "leg-is-seen-as-it-is"),
]
in_a_step = pytest.mark.parametrize(
    ("name", "fault"),
    [*((PSX[0], each) for each in IN_PSX_STEPS), *((STRATEGIES[0], each) for each in IN_STRATEGY_STEPS)],
    ids=lambda value: getattr(value, "name", value),
)

IN_STORAGE = [
    (PSX, session, "_reports", ", *done.rejected", ""),
    (
        PSX,
        session.PsxSession,
        "_step",
        'return _reports(step(self._rules, View(None, [], [], self._arrivals), event), "")',
        "return []",
    ),
    (
        PSX,
        session.PsxSession,
        "_held",
        "Held(order, ",
        "Held(replace(order, size=open_size(ladder.parts_of(name, price))), ",
    ),
    (
        PSX,
        session.PsxSession,
        "_step",
        "View(held, queue,",
        "View(held, [replace(p, price=limit or p.price) for p in queue],",
    ),
    (PSX, session.FastPsxSession, "play", " and objection(own.rules, event) is None", ""),
    (STRATEGIES, LegBook, "_look", "self.leg,", "replace(self.leg, ratio=1),"),
    (
        STRATEGIES,
        StrategySession,
        "_look",
        "[book.status() for book in books]",
        "[min((b.status() for b in books), key=lambda s: s.conditions.halted)] * 2",
    ),
    (STRATEGIES, StrategySession, "_step", "reports.append(report)", "pass"),
]


def claim(name, fault):
    return next(each for each in BUILT_IN[name].invariants if each.name == fault.breaks)


def surprises(name):
    return [each.name for each in replay_all([BUILT_IN[name]], only=["no witness"]) if each.surprises]


@in_a_step
def test_a_fault_in_a_step_breaks_its_claim_on_the_scenarios_that_ship(name, fault):
    runs = [scenarios.load(path).events for kind, path in shipped(name) if kind == "drill"]
    assert not any(replay(BUILT_IN[name], claim(name, fault), events) for events in runs)
    with fault.planted():
        assert any(replay(BUILT_IN[name], claim(name, fault), events) for events in runs)


@pytest.mark.long
@in_a_step
def test_the_solver_refutes_that_claim(name, fault):
    with fault.planted():
        (finding,) = verify([(BUILT_IN[name], claim(name, fault))], Options(jobs=1, timeout=10), confirmed)
    assert finding.verdict is Verdict.REFUTED


@pytest.mark.parametrize("name", [*PSX, *STRATEGIES])
def test_the_scenarios_that_ship_play_as_they_say(name):
    assert surprises(name) == []


@pytest.mark.parametrize(("names", "owner", "function", "old", "new"), IN_STORAGE, ids=range(len(IN_STORAGE)))
def test_a_fault_in_the_storage_fails_a_scenario_that_verify_replays(monkeypatch, names, owner, function, old, new):
    original, defined = getattr(owner, function), {}
    source = textwrap.dedent(inspect.getsource(original))
    assert source.count(old) == 1
    exec(source.replace(old, new), original.__globals__, defined)
    monkeypatch.setattr(owner, function, defined[function])
    assert [name for name in names if not surprises(name)] == []
