"""`conform` finds each known fault, passes a correct engine, and outlives whatever an engine does."""

import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import candidates
import pytest
from conforming import InProcess, drawn, reported, scope_of

from ruleproof.base.caching import cache_folder
from ruleproof.base.errors import Status
from ruleproof.conform import checking, findings, replies, suite
from ruleproof.conform.engines import Engine, Failure
from ruleproof.conform.findings import Examiner, played
from ruleproof.files import scenarios
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.orders import Kind, Side
from ruleproof.proofs.options import Options
from ruleproof.show.outcomes import play

ROOT = Path(__file__).parents[3]
CANDIDATES = ROOT / "tests" / "support" / "candidates.py"
LIGHT = f"{ROOT}/examples/lightmatchingengine_adapter.py:play"
PRICE_TIME, PRO_RATA, PHLX = "psx-price-time", "psx-pro-rata", "phlx-1081"
SUPPORTED = {PRICE_TIME: "cancel,replace", PRO_RATA: "cancel,replace", PHLX: "cancel,aon"}
QUICK = ("--rounds", "0", "--jobs", "1", "--range", "orders=3")
remembered = cache(findings.attempted)


@pytest.fixture(autouse=True)
def _the_reference_plays_each_case_once(monkeypatch):
    for module in (checking, findings):
        monkeypatch.setattr(module, "attempted", remembered)


@cache
def first_round(name):
    return [case for case in drawn(BUILT_IN[name]) if case.origin == suite.HYPOTHESIS][:225]


@cache
def cases(name):
    """The solver's are made once, for price/time, and serve pro rata too. Under Rule 1081 Hypothesis works alone."""
    if name == PHLX:
        return suite.Suite([], []), first_round(PHLX)
    if name == PRO_RATA:
        return cases(PRICE_TIME)
    return suite.made(BUILT_IN[name], 90, Options(jobs=1, cache=cache_folder())), first_round(name)


def checked(name, fault=None):
    rulebook, (made, later) = BUILT_IN[name], cases(name)
    if fault is not None:  # A part of the suite is enough, and quicker.
        made, later = replace(made, cases=[case for case in made.cases if case.origin == suite.SOLVER]), later[::2]
    engine, scope = lambda scenario: candidates.play(scenario, fault), scope_of(rulebook, SUPPORTED[name])
    return reported(rulebook, engine, [*made.cases, *later], scope)


@pytest.mark.parametrize("name", SUPPORTED)
def test_a_correct_engine_passes(name):
    report = checked(name)
    assert report.status is Status.AS_EXPECTED
    assert report.verdicts["agreed"] == report.run.total() > 100


@pytest.mark.parametrize(
    ("name", "fault", "invariant", "events"),
    [
        (PRO_RATA, "leftover_with_no_room", "no-allocation-above-size", 3),
        (PRICE_TIME, "matches_on_original_size", "no-allocation-above-size", 3),
        (PRICE_TIME, "partial_fill_loses_its_place", "time-priority", 4),
        (PRICE_TIME, "cancel_breaks_time_order", "time-priority", 5),
        (PRICE_TIME, "sweep_through_its_limit", "no-limit-price-broken", 3),
        (PHLX, "aon_past_its_limit", "unrelated-orders-trade-with-the-book", 2),
        (PRICE_TIME, "replace_forgets_the_fills", "cut-keeps-its-place", 3),
        (PRICE_TIME, "crossed_book_left_untraded", "no-marketable-pair-left", 3),
    ],
)
def test_a_planted_fault_is_found_named_and_shrunk(name, fault, invariant, events):
    report = checked(name, fault)
    assert report.status is Status.SURPRISE
    found = [each for each in report.divergences if invariant in [i.name for i in each.finding.ruling.broken]]
    assert min(len(each.finding.events) for each in found) == events
    assert all(each.repeats and each.is_least for each in report.divergences)


def test_the_solver_reaches_every_combination_and_branch_of_price_time():
    made, _ = cases(PRICE_TIME)
    coverage = reported(BUILT_IN[PRICE_TIME], None, made.cases, surveys=made.surveys).coverage
    assert not coverage.unfinished and coverage.replayed > 0.9 * coverage.combinations
    # A whole step is staged by approximation. Each decision within it is staged exactly.
    inner = [each for each in made.surveys if each.decision != "event"]
    exact = reported(BUILT_IN[PRICE_TIME], None, made.cases, surveys=inner).coverage
    assert exact.replayed == exact.combinations > 20
    # No order sets a price under this rulebook, and one with a minimum is always hidden.
    assert {each.function for each in coverage.unreached} <= {"psx.execution.execute", "psx.entry.minimum_now"}
    assert len(coverage.unreached) <= 2


def test_coverage_leaves_out_what_the_engine_was_never_shown():
    made, _ = cases(PRICE_TIME)
    scope = scope_of(BUILT_IN[PRICE_TIME], without="reserve")
    coverage = reported(BUILT_IN[PRICE_TIME], None, made.cases, scope, surveys=made.surveys).coverage
    assert "psx.entry.replenish" in {each.function for each in coverage.unreached}


def auction(*sizes, halt=False):
    pair = {"event": "solicit", "id": "agency", "capacity": "customer", "side": "buy", "size": 500, "price": "1.05"}
    pair |= {"contra_id": "solicited", "contra_capacity": "firm", "contra_price": "1.05"}
    terms = {"event": "response", "capacity": "firm", "side": "sell", "price": "1.03"}
    responses = [{**terms, "id": f"r{n}", "size": size} for n, size in enumerate(sizes)]
    return scenarios.from_document({"rulebook": PHLX, "events": [pair, *responses, *[{"event": "halt"}] * halt]})


def examined(scenario, function):
    examiner = Examiner(scenario.rulebook, InProcess(function), scope_of(scenario.rulebook))
    return examiner.examine(played(scenario.rulebook, scenario.events))


def under(**settings):
    return lambda document: dict(play(scenarios.from_document(document | {"settings": settings})).listings)


def sharing(*sizes, price="1.03"):
    """An engine that is right until there are three Responses."""

    def engine(document):
        if len(document["events"]) < 4:
            return under()(document)
        return {"trades": [{"buy": "agency", "sell": f"r{n}", "size": s, "price": price} for n, s in enumerate(sizes)]}

    return engine


def test_another_way_with_leftover_contracts_is_a_lawful_choice():
    assert examined(auction(200, 300, 400), under(leftovers="largest_size")).kind == "choice"
    assert examined(auction(200, 300, 400), sharing(111, 167, 222)).kind == "choice"


def last_gets_the_leftover(document):
    """An engine whose way with a leftover is none of the reference's: of three equal orders, the last gets it."""
    trades = under()(document)["trades"]
    if len(document["events"]) == 6:
        trades = [{"buy": "r4", "sell": f"r{n}", "size": size, "price": "1.03"} for n, size in enumerate((33, 33, 34))]
        trades += [each for each in under()(document)["trades"] if each["buy"] != "r4"]
    return {"trades": trades}


def test_responses_are_no_part_of_the_pool_that_an_unrelated_order_meets():
    scenario = auction(100, 100, 100, 200, 100)
    pair, *sellers, response, last = scenario.events
    *sellers, last = (replace(each, kind=Kind.ORDER) for each in (*sellers, replace(last, side=Side.BUY)))
    scenario = replace(scenario, events=(pair, *sellers, response, last))
    assert examined(scenario, last_gets_the_leftover).kind == "choice"


@pytest.mark.parametrize(
    ("engine", "invariant"),
    [
        (sharing(110, 168, 222), "pro-rata-within-one-contract"),
        (sharing(111, 166, 222), "agency-order-whole-or-nothing"),
        (sharing(111, 167, 222, price="1.04"), "price-moves-only-to-clear-an-order"),
    ],
)
def test_more_than_a_leftover_is_a_fault(engine, invariant):
    found = examined(auction(200, 300, 400), engine)
    assert found.kind == "fault" and invariant in [each.name for each in found.ruling.broken]


def test_a_lawful_choice_does_not_excuse_the_rest_of_the_result():
    def engine(document):
        result = under(leftovers="largest_size")(document)
        return result if len(document["events"]) < 4 else result | {"cancelled": []}

    assert examined(auction(200, 300, 400), engine).kind == "fault"


def test_a_lawful_choice_in_a_shorter_scenario_does_not_hide_a_fault():
    found = examined(auction(200, 300, 400, halt=True), under(leftovers="largest_size", on_halt="cancel"))
    assert found.ruling.broken[0].name == "halt-shuts-out-other-interest"


def test_only_what_the_engine_gives_is_compared():
    trade = {"buy": "a", "sell": "b", "size": 3, "price": "1.00", "rule": "ours"}
    expected = {"trades": [trade], "cancelled": [{"id": "c", "size": 1, "rule": "ours"}], "rejected": [], "book": []}

    def differing(**reply):
        return replies.differing(expected, replies.read(json.dumps(reply)))

    split = [{"buy": "a", "sell": "b", "size": size, "price": 1.0, "venue": "x"} for size in (1, 2)]
    assert differing(trades=split) == differing(trades=split, cancelled=[{"id": "c"}]) == []
    assert differing(trades=split[:1]) == ["trades"]
    assert differing(trades=split, cancelled=[]) == ["cancelled"]
    assert differing(trades=[trade | {"rule": "theirs"}]) == ["labels"]


def test_a_field_is_compared_even_if_only_some_entries_give_it():
    book = [{"id": "a", "size": 1, "price": "1.00"}, {"id": "b", "size": 1, "price": "1.00"}]
    for first, parts in [({}, []), ({"size": 2}, ["book"]), ({"price": "1.01"}, ["book"])]:
        reply = {"trades": [], "book": [book[0] | first, {"id": "b"}]}
        assert replies.differing({"trades": [], "book": book}, reply) == parts


def is_running(pid):
    found = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False)
    return found.stdout.strip()[:1] not in ("", "Z")


@pytest.mark.parametrize(
    ("script", "kind", "words"),
    [
        (
            "read line; echo oops >&2; exit 3",
            "crash",
            "status 3 before it replied. Its last line on standard error: oops",
        ),
        ("sleep 60", "hang", "no reply within"),
        ("yes noise", "hang", "no reply within"),
        ("yes noise >&2", "hang", "no reply within"),
        ("head -c 3000000 /dev/zero", "malformed", "more than 1 MB"),
    ],
)
def test_a_misbehaving_program_is_reported(script, kind, words):
    timeout = 0.3 if kind == "hang" else 30
    with Engine("sh", ["sh", "-c", script], timeout) as engine, pytest.raises(Failure) as failure:
        engine.ask({"events": ["x" * 200_000] * (kind == "hang")})
    assert failure.value.kind == kind and words in failure.value.cause


@pytest.mark.long
def test_the_run_goes_on_past_crashes_noise_and_bad_replies(cli):
    Path("moody.py").write_text(
        "def play(scenario):\n"
        "    print('{noise')\n"
        "    sizes = [event.get('size', 0) for event in scenario['events']]\n"
        "    if len(sizes) == 3: raise KeyError(sizes[0])\n"
        "    size = 0.5 if len(sizes) == 2 else 1\n"
        "    return {'trades': [{'buy': '[red]\\x1b', 'sell': 'b', 'size': size, 'price': 1}]}\n"
    )
    ran = cli("conform", PRICE_TIME, "--engine", "moody:play", "--supports", "limit", *QUICK)
    assert ran.status == 1 and "\x1b" not in ran.out and "[red]" in ran.out
    assert "KeyError" in ran.out and "(moody.py, line 4)" in ran.out and "0.5 is not a whole number" in ran.words


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_no_process_is_left_after_an_interruption(tmp_path, number):
    program = "sh -c 'sleep 60 & read line; echo $! $$ > draft; mv draft pids; wait'"
    command = [
        sys.executable,
        "-m",
        "ruleproof",
        "conform",
        PRICE_TIME,
        "--program",
        program,
        "--timeout",
        "60",
        *QUICK,
    ]
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as running:
        while not (tmp_path / "pids").exists():
            assert running.poll() is None
            time.sleep(0.05)
        os.kill(running.pid, number)
        assert running.wait(20) == 130
    assert not any(is_running(pid) for pid in (tmp_path / "pids").read_text().split())


def test_lightmatchingengine_rests_a_market_order_and_the_saved_scenario_replays(cli):
    ran = cli("conform", PRICE_TIME, "--engine", LIGHT, "--supports", "market", "--json", "--save", "out", *QUICK)
    found = ran.json["divergences"][0]
    assert (ran.status, ran.json["format"], ran.json["conforms"]) == (1, 1, False)
    assert found["invariants"][0]["invariant"] == "order-rests-as-entered" and len(found["scenario"]["events"]) == 1
    assert cli("run", "out/psx-price-time/order-rests-as-entered.json").status == 0


def test_the_export_holds_scenarios_and_their_results(cli):
    ran = cli("conform", PRICE_TIME, "--export", "out", "--without", "min_qty", "--json", *QUICK)
    assert (ran.status, ran.json["conforms"]) == (0, None)
    asked, answers = (Path("out", name).read_text().splitlines() for name in ("scenarios.jsonl", "expected.jsonl"))
    assert len(asked) == len(answers) > 100 and not any("min_qty" in line for line in asked)
    for line, answer in list(zip(asked, answers, strict=True))[::10]:
        assert play(scenarios.from_document(json.loads(line))).listings.items() <= json.loads(answer).items()


def test_running_no_case_is_no_success():
    assert reported(BUILT_IN[PRICE_TIME], under(), []).status is Status.UNDECIDED
    some = reported(BUILT_IN[PRICE_TIME], under(), first_round(PRICE_TIME)[:3])
    assert (some.status, replace(some, not_run=1).status) == (Status.AS_EXPECTED, Status.UNDECIDED)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "name the engine"),
        (("--engine", "play"), "--engine: expected module:function"),
        (("--engine", "nowhere.py:play"), "nowhere.py: there is no such file"),
        (("--engine", f"{CANDIDATES}:nothing"), "has no attribute 'nothing'"),
        (("--program", "./nowhere"), "./nowhere: cannot be started. No such file"),
        (
            ("--program", "cat", "--supports", "cancle"),
            "--supports: unknown order type 'cancle'. Did you mean 'cancel'?",
        ),
        (("--program", "cat", "--range", "size=9..1"), "--range: size: no size above zero lies in it"),
        (("--program", "cat", "--range", "price=..1.005"), "--range: price: '1.005' is finer than a cent"),
        (("--program", "cat", "--range", "order=5"), "Did you mean 'orders'?"),
        (("--program", "cat", "--cases", "nowhere.csv"), "nowhere.csv: cannot be read"),
        (("--program", "cat", "--budget", "0"), "--budget: must be"),
    ],
)
def test_bad_input_is_named(cli, options, words):
    ran = cli("conform", PRICE_TIME, *options)
    assert ran.status == 2 and words in ran.err
