"""Mutants differ from the engine in one place, and are called caught or equivalent only with cause."""

import ast
from dataclasses import replace
from types import SimpleNamespace

import pytest
from faults import THROUGH_THE_STOP_PRICE

from ruleproof.counterexamples.monitor import calls_made
from ruleproof.counterexamples.mutation.corpus import Corpus
from ruleproof.counterexamples.mutation.fates import Fate, Judgement
from ruleproof.counterexamples.mutation.judging import on_recorded_calls, with_the_solver
from ruleproof.counterexamples.mutation.mutants import mutants_of
from ruleproof.counterexamples.mutation.rewriting import source_of
from ruleproof.counterexamples.mutation.sessions import session_code
from ruleproof.counterexamples.reach import name_of, reachable
from ruleproof.invariants.claims import evaluate
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.invariants.strategies.decisions import CONDITIONS
from ruleproof.model.allocation import take
from ruleproof.model.events import Halt, Leg
from ruleproof.model.orders import Side, ranks_ahead
from ruleproof.model.rebinding import rebound
from ruleproof.model.solicitation.conclusion import conclude, conclude_purchase, improves, mirrored_fill
from ruleproof.model.strategies.watching import with_conditions
from ruleproof.mutate import work as mutating
from ruleproof.proofs.options import Options
from ruleproof.proofs.swaps import Swap, Swaps

RULEBOOK = BUILT_IN["phlx-1081"]
ALONE = Options(jobs=1)
ENGINE = reachable(each.decision.function for each in RULEBOOK.invariants)


@pytest.fixture(scope="module")
def corpus():
    return Corpus([RULEBOOK], 1, ALONE)


def claiming_only(name):
    kept = tuple(each for each in RULEBOOK.invariants if each.name == name)
    return replace(RULEBOOK, mechanism=replace(RULEBOOK.mechanism, invariants=kept))


def mutant(function, new):
    (found,) = [each for each in mutants_of(function) if each.new == new]
    return found


def test_operators_constants_and_conditions_are_each_changed():
    assert {(each.old, each.new) for each in mutants_of(take)} == {
        ("place.size <= left", "True"),
        ("place.size <= left", "False"),
        ("place.size <= left", "place.size < left"),
        ("place.size <= left", "place.size >= left"),
        ("place.aon", "True"),
        ("place.aon", "False"),
        ("0", "1"),
        ("0", "-1"),
    }


def test_helpers_are_reached_and_what_only_contracts_use_is_not():
    names = {name_of(each) for each in ENGINE}
    assert {"prorata.one_each", "orders.tier", "solicitation.entry.amend"} <= names
    assert not {"allocation.is_queue", "prorata.leftovers_in_turn"} & names


def test_a_mutant_has_a_new_body_and_the_old_contracts():
    def parts(source):
        (definition,) = ast.parse(source).body
        return [ast.dump(each) for each in definition.decorator_list], [ast.dump(each) for each in definition.body]

    contracts, body = parts(source_of(conclude))
    for each in mutants_of(conclude):
        assert parts(each.source)[0] == contracts
        assert parts(each.source)[1] != body
        assert len(each.build().__postconditions__) == len(conclude.__postconditions__) > 0


def test_a_mutant_survives_when_the_invariant_that_catches_it_is_missing(corpus):
    at_the_stop_price = [mutant(improves, "order.price <= stop_price")]
    (caught,) = on_recorded_calls(claiming_only("only-solicited-at-stop-price"), at_the_stop_price, corpus, ALONE)
    (missed,) = on_recorded_calls(claiming_only("price-priority"), at_the_stop_price, corpus, ALONE)
    assert (caught.fate, caught.invariant) == (Fate.CAUGHT, "only-solicited-at-stop-price")
    assert (missed.fate, missed.differs) == (Fate.SURVIVED, True)


def test_a_fault_of_the_engine_itself_catches_no_mutant(corpus):
    with THROUGH_THE_STOP_PRICE.planted():
        rulebook = claiming_only(THROUGH_THE_STOP_PRICE.breaks)
        (judged,) = on_recorded_calls(rulebook, [mutant(take, "place.size < left")], corpus, ALONE)
    assert judged.fate is Fate.SURVIVED
    assert "The engine itself breaks" in judged.note


def test_the_solver_catches_what_no_recorded_call_shows():
    rulebook, mutants = claiming_only("stop-price-improved-or-matched"), [mutant(improves, "order.price > stop_price")]
    nothing = Corpus([rulebook], 0, ALONE)
    so_far = on_recorded_calls(rulebook, mutants, nothing, ALONE)
    assert [each.fate for each in so_far] == [Fate.SURVIVED]
    assert [each.fate for each in with_the_solver(rulebook, mutants, so_far, ALONE)] == [Fate.CAUGHT]


def test_a_mutant_is_equivalent_only_by_proof():
    rulebook = claiming_only("book-stays-in-order")
    harmless, harmful = (mutant(ranks_ahead, f"tier(first) {sign} tier(second)") for sign in ("<=", ">"))
    (judged,) = with_the_solver(rulebook, [harmless], [Judgement(Fate.SURVIVED)], ALONE)
    assert judged.fate is Fate.EQUIVALENT
    assert not Swaps(rulebook).is_equivalent(Swap(ranks_ahead, harmful.build()), 2)


def test_a_difference_that_the_solver_finds_is_one_in_python():
    swap = Swap(improves, mutant(improves, "order.price <= stop_price").build())
    arguments = next(Swaps(RULEBOOK).differences(ALLOCATION, [RULEBOOK.rules], swap, 3, 60))
    given = [*(each.predicate for each in ALLOCATION.assumptions), ALLOCATION.preferences[0]]
    assert all(evaluate(each, arguments) for each in given)
    with rebound({swap.original: swap.replacement}):
        mutated = conclude(**arguments)
    assert mutated != conclude(**arguments)


def test_a_difference_catches_nothing_unless_an_invariant_objects():
    mutants, so_far = [mutant(mirrored_fill, "fill.price")], [Judgement(Fate.SURVIVED)]
    (judged,) = with_the_solver(claiming_only("all-or-none-honoured"), mutants, so_far, Options(timeout=6, jobs=1))
    assert (judged.fate, judged.differs) == (Fate.SURVIVED, True)


@pytest.mark.long
def test_code_for_another_setting_is_not_dead():
    never_allocates = mutant(conclude_purchase, "ending.halted")
    rulebook, swap = claiming_only("improvement-wins-if-sufficient"), Swap(conclude_purchase, never_allocates.build())
    assert Swaps(rulebook).is_equivalent(swap, 60)
    assert not Swaps(rulebook, free=["on_halt"]).is_equivalent(swap, 1)
    (judged,) = with_the_solver(rulebook, [never_allocates], [Judgement(Fate.SURVIVED)], ALONE)
    assert judged.fate is Fate.CAUGHT


def test_the_command_reports_each_mutant(cli, monkeypatch):
    monkeypatch.setattr(mutating, "ROUNDS", 1)
    ran = cli("mutate", "phlx-1081", "--only", mirrored_fill.__name__, "--jobs", "1", "--json")
    (result,) = ran.json["results"]
    score = {"rulebook": "phlx-1081", "percent_caught": 100, "percent_caught_by_verify": 100, "drawn_from": 1}
    assert (ran.status, ran.json["scores"]) == (0, [score])
    assert (result["old"], result["new"], result["fate"]) == ("-fill.price", "fill.price", "caught")
    assert f"caught by {result['invariant']}" in cli("mutate", "phlx-1081", "--only", mirrored_fill.__name__).words


def test_a_session_is_mutated_too_and_judged_by_the_scenarios_that_verify_replays(cli):
    only = ["--only", "psx.session.FastPsxSession._settle"]
    ran = cli("mutate", "psx-price-time", *only, "--rounds", "1", "--jobs", "1", "--json")
    fates = {
        (each["old"], each["new"]): (each["fate"], each["differs"], each["scenario"]) for each in ran.json["results"]
    }
    has_a_reserve = "self._open[part.id][0].display_size is not None"
    assert fates[has_a_reserve, "False"] == ("caught", True, "psx-price-time/order-handling")
    assert fates[has_a_reserve, "True"] == ("survived", False, None)  # It only gives up a short cut.
    (score,) = ran.json["scores"]
    assert (ran.status, score["percent_caught"]) == (1, None) and 50 < score["percent_caught_by_verify"] < 95


def test_the_sessions_code_leaves_out_decisions_and_what_only_an_audit_runs():
    rulebook = BUILT_IN["phlx-complex-2015"]
    stored = {name_of(each) for each in session_code(rulebook.mechanism, [with_conditions])}
    assert {"strategies.session.StrategySession._look", "strategies.books.LegBook.take"} <= stored
    assert not {"strategies.watching.with_conditions", "strategies.session.StrategySession.follow"} & stored


def test_a_sample_follows_its_seed():
    mutants = mutants_of(take)
    first, again, other = (mutating.sampled(mutants, 3, seed) for seed in (0, 0, 1))
    assert first == again != other and len(first) == 3
    assert mutating.sampled(mutants, 100, 0) == mutants


def test_a_strategys_mutant_is_judged_though_its_calls_carry_the_settings_of_the_legs():
    rulebook = BUILT_IN["phlx-complex-2015"]
    call = calls_made(rulebook, [CONDITIONS], [Leg(series=name, side=Side.BUY) for name in "AB"] + [Halt(series="A")])[
        -1
    ]
    corpus = SimpleNamespace(reaching=lambda function: [call])
    all_halted = mutant(with_conditions, "all((leg.conditions.halted for leg in legs))")
    (judged,) = on_recorded_calls(rulebook, [all_halted], corpus, ALONE)
    assert judged.invariant == "strategy-conditions-follow-the-legs"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "pro_rota"], "Did you mean 'pro_rata'?"),
        (["--only", "?"], "Choose from: allocation, book,"),
        (["phlx-1081-complex", "--only", "strategy"], "Did you mean 'strategies'?"),
        (["--only", "quietly"], "no operator, constant or condition"),
        (["--sample", "0"], "--sample"),
        (["--timeout", "-1"], "--timeout: must be a number of seconds above 0"),
    ],
)
def test_bad_options_are_named(cli, arguments, message):
    ran = cli("mutate", *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
