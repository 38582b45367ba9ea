"""A one-line fault in what a Rule 1081 session does fails `verify`: by a proof in a step, by a drill in the storage."""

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
from ruleproof.model.solicitation import entry, indexed, keeping, session
from ruleproof.proofs.options import Options
from ruleproof.proofs.verification import verify
from ruleproof.verify.replays import replay_all

SIMPLE, COMPLEX = BUILT_IN["phlx-1081"], BUILT_IN["phlx-1081-complex"]
UNSENT = Fault("rejection not sent", keeping.sent_out, ", *done.rejected", "", "every-report-is-sent")
IN_STEPS = [
    UNSENT,
    Fault(
        "rejection not made",
        entry.rejecting,
        "[Rejected(name, refusal.rule, refusal.reason)]",
        "[]",
        "every-order-is-answered",
    ),
    Fault("fills forgotten", entry.amend, "order.filled", "0", "lifetime-size-accounted-for"),
    Fault("at the taker's limit", entry.admit, "order.price,", "order.price + 1,", "trades-at-the-resting-price"),
    Fault(
        "cancel not reported",
        entry.withdraw,
        "[Cancelled(order.id, order.size, rule)]",
        "[]",
        "book-changes-as-reported",
    ),
    Fault(
        "untrue reason",
        entry.absence,
        "no open order has this id",
        "no auction is running",
        "rejections-give-their-true-reason",
    ),
]
IN_STORAGE = [
    (session.StateKeeper, "_keep", "sent_out(self._rules, done)", "sent_out(self._rules, replace(done, rejected=[]))"),
    (session.SolicitationSession, "play", "reports = self._tick(event.time)", "reports = []"),
    (session.SolicitationSession, "finish", "self._tick(due)", "[]"),
    (indexed, "within_reach", "(pool != (order.price, tier(order)) or tier(order) == PUBLIC_CUSTOMERS)", "True"),
    (indexed, "at_the_end", "*book.expiring(),", ""),
    (indexed, "at_the_end", "is_displayed(order) and order.kind is Kind.ORDER", "False"),
    (indexed.IndexedKeeper, "_touched_by", " + blocking", ""),
    (indexed.IndexedKeeper, "_met_by", "best(self._book, Side.BUY) + ", ""),
]


def claim(rulebook, fault):
    return next(each for each in rulebook.invariants if each.name == fault.breaks)


def surprises():
    return [each.name for each in replay_all([SIMPLE], only=["no witness"]) if each.surprises]


def assert_is_refuted(rulebook, fault):
    with fault.planted():
        (finding,) = verify([(rulebook, claim(rulebook, fault))], Options(jobs=1, timeout=10), confirmed)
    assert finding.verdict is Verdict.REFUTED


@pytest.mark.parametrize("fault", IN_STEPS, ids=lambda each: each.name)
def test_a_fault_in_a_step_breaks_its_claim_on_the_drill(fault):
    (events,) = [scenarios.load(path).events for kind, path in shipped(SIMPLE.name) if kind == "drill"]
    assert replay(SIMPLE, claim(SIMPLE, fault), events) is None
    with fault.planted():
        assert replay(SIMPLE, claim(SIMPLE, fault), events) is not None


@pytest.mark.parametrize("rulebook", [SIMPLE, COMPLEX], ids=lambda each: each.name)
def test_the_solver_finds_a_rejection_that_is_not_sent(rulebook):
    assert_is_refuted(rulebook, UNSENT)


@pytest.mark.long
@pytest.mark.parametrize("fault", IN_STEPS[1:], ids=lambda each: each.name)
def test_the_solver_refutes_the_other_claims(fault):
    assert_is_refuted(SIMPLE, fault)


@pytest.mark.parametrize(("owner", "function", "old", "new"), IN_STORAGE, ids=range(len(IN_STORAGE)))
def test_a_fault_in_the_storage_fails_a_scenario_that_verify_replays(monkeypatch, owner, function, old, new):
    assert surprises() == []
    original, defined = getattr(owner, function), {}
    source = textwrap.dedent(inspect.getsource(original))
    assert source.count(old) == 1
    exec(source.replace(old, new), original.__globals__, defined)
    monkeypatch.setattr(owner, function, defined[function])
    assert surprises() != []
