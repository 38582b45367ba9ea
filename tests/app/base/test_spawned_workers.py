"""Where workers are new interpreters, as on macOS, each command gives what it gives with forks."""

import inspect
import json
import os
import pickle
import time
from functools import partial
from pathlib import Path

import pytest
from rows import event, scenario

from ruleproof.base import user_code
from ruleproof.counterexamples.calls.confinement import Slot
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.psx import shares
from ruleproof.model.rebinding import rebound
from ruleproof.proofs.logic.terms import fresh
from ruleproof.proofs.solving import workers

MINE = '''
import ruleproof
from icontract import ensure, require
from ruleproof.model.psx.shares import obtainable as built_in

def greedy(size, minimum, left):
    return built_in(size, minimum, left) if minimum > 0 else size

@ruleproof.invariant("psx")
def nothing_ever_trades(incoming_traded):
    """No share trades."""
    return incoming_traded == 0

@ruleproof.invariant("psx", when=lambda incoming_traded: incoming_traded > 5)
def some_trade(incoming_traded):
    """Some do."""
    return incoming_traded > 0

@require(lambda quantity, size: quantity >= 0 and size > 0)
@ensure(lambda size, result: result <= size, "within size")
@ensure(lambda result: result > 0, "something", enabled=False)
def fill(quantity: int, size: int) -> int:
    return min(quantity, size)

@ensure(lambda result: result >= 0)
def gap(bid: int, ask: int) -> int:
    return abs(ask - bid)
'''
OWN = ("--invariants", "mine.py", "--only", "nothing-ever-trades", "--only", "some-trade", "--no-cache")


@pytest.fixture
def spawning(monkeypatch, tmp_path):
    """There is then no fork to fall back on, here or in a worker."""

    def start():
        (tmp_path / "sitecustomize.py").write_text("import os\ndel os.fork\n")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
        monkeypatch.delattr(os, "fork")

    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    Path("greedy.toml").write_text('base = "psx-price-time"\n[clauses]\nobtainable = "mine.py:greedy"')
    return start


def test_a_worker_has_the_engine_as_it_is_here_and_the_users_text_as_it_was_run(spawning):
    spawning()
    mine, slot = user_code.module_in(Path("mine.py")), Slot()
    decision, bare = BUILT_IN["psx-price-time"].invariants[0].decision, inspect.unwrap(shares.obtainable)
    Path("mine.py").write_text("raise SystemExit")

    def task():
        slot.put(shares.obtainable(7, 0, 3))
        is_same = decision is BUILT_IN["psx-price-time"].invariants[0].decision
        return is_same, bare is inspect.unwrap(mine.built_in), mine.gap(5, 3)

    with rebound({shares.obtainable: mine.greedy}):
        found = dict(workers.run([task, partial(os._exit, 1)], 1, 30))
    assert (found, slot.get()) == ({0: (True, True, 2), 1: workers.Lost(workers.DIED)}, 7)


def test_a_term_is_never_copied(spawning, monkeypatch):
    tasks = [partial(lambda term: term.op, fresh())]
    monkeypatch.setenv("RULEPROOF_START_METHOD", "spawn")
    assert list(workers.run(tasks, 1, 30)) == [(0, "variable")]
    spawning()
    with pytest.raises(pickle.PicklingError):
        list(workers.run(tasks, 1, 30))


@pytest.mark.long
def test_a_spawned_worker_is_stopped_at_its_limit(spawning):
    def spin():
        while time.time():
            pass

    spawning()
    assert list(workers.run([spin], 1, 0.2)) == [(0, workers.Lost("it was stopped at the time limit of 0.2 s"))]


@pytest.mark.long
@pytest.mark.parametrize(
    ("command", "verdicts"),
    [
        (("verify", "psx-price-time", *OWN), ["refuted", "proved"]),
        (("verify", "greedy.toml", "--only", "no-allocation-above-size"), ["refuted"]),
        (("prove", "mine.py", "--no-cache", "--jobs", "2"), ["proved", "refuted", "proved", "proved", "proved"]),
    ],
    ids=["invariants", "clause", "prove"],
)
def test_verdicts(cli, spawning, command, verdicts):
    spawning()
    ran = cli(*command, "--json")
    assert (ran.status, [each["verdict"] for each in ran.json["results"]]) == (1, verdicts)


@pytest.mark.long
def test_audit(cli, spawning):
    orders = [event("order", id=side, side=side, size=100, price="1.00") for side in ("buy", "sell")]
    for size in (50, 100):
        log = scenario(*orders, event("trade", buy="buy", sell="sell", size=size), rulebook="psx-price-time")
        Path(f"{size}.json").write_text(json.dumps(log))
    audit = partial(cli, "audit", "50.json", "100.json", "--rulebook", "greedy.toml", "--json", "--jobs", "2")
    forked = audit()
    spawning()
    assert (audit(), forked.status) == (forked, 1)


@pytest.mark.long
def test_diff(cli, spawning):
    spawning()
    ran = cli("diff", "psx-price-time", "greedy.toml", "--no-invariants", "--json", "--jobs", "1")
    assert (ran.status, ran.json["equivalent"], bool(ran.json["differences"])) == (1, False, True)


@pytest.mark.long
def test_search(cli, spawning):
    spawning()
    ran = cli("search", "greedy.toml", "--only", "no-allocation-above-size", "--budget", "2")
    assert (ran.status, "refuted" in ran.out, "no result" in ran.out + ran.err) == (1, True, False)
