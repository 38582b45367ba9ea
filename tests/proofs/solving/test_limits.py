"""Limits count work and processor time, so that waiting for a busy machine changes no answer."""

import itertools
import signal
import time

import pytest

from ruleproof.proofs.solving import solvers, workers
from ruleproof.proofs.solving.limits import Budget
from ruleproof.proofs.solving.solvers import Status, ask_z3


def pigeons(holes):
    """One more pigeon than holes, each in a hole of its own."""
    names = [f"p{n}" for n in range(holes + 1)]
    lines = [f"(declare-const {name} Int)(assert (<= 1 {name} {holes}))" for name in names]
    return "\n".join([*lines, f"(assert (distinct {' '.join(names)}))", "(check-sat)"])


def test_a_question_takes_the_same_work_each_time_and_is_not_answered_with_less(monkeypatch):
    monkeypatch.setattr(solvers, "SLACK", 1e6)
    first = ask_z3(pigeons(5), 10)
    assert first.status is Status.UNSAT
    assert ask_z3(pigeons(5), first.work * 1.1) == first
    assert ask_z3(pigeons(5), first.work * 0.5).status is Status.TIMEOUT


def test_processor_time_stops_a_solver_that_has_work_left():
    assert ask_z3(pigeons(30), 1e6, at_most=0.05).status is Status.TIMEOUT


def test_waiting_spends_no_budget():
    budget = Budget(0.05)
    time.sleep(0.1)
    assert budget.left == 0.05


@pytest.mark.parametrize("task", [signal.pause, lambda: sum(itertools.count())], ids=["idle", "busy"])
def test_a_task_that_ignores_its_limit_is_stopped_and_the_rest_go_on(task):
    results = dict(workers.run([task, lambda: 7], 1, 0.1))
    assert results == {0: workers.Lost("it was stopped at the time limit of 0.1 s"), 1: 7}


def test_a_task_that_is_kept_waiting_is_not_stopped_at_its_limit():
    assert dict(workers.run([lambda: time.sleep(0.4) or 7], 1, 0.2)) == {0: 7}
