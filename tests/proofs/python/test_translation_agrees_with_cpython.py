"""The translation, made on symbolic arguments and then evaluated, gives what CPython gives."""

from contextlib import suppress
from functools import cache, partial

import pytest
import z3
from hypothesis import given, note, reject
from programs import RAISES, SCALE, Translated, examples, loaded, outcome
from random_changes import CHANGES, OBJECTS
from random_programs import FORMULAS, INPUTS, PROGRAMS

from ruleproof.counterexamples.monitor import calls_made, decisions_of
from ruleproof.counterexamples.sampling import one_round
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.proofs.logic import smtlib
from ruleproof.proofs.logic.axioms import Pairs
from ruleproof.proofs.logic.goals import Fact, Unsupported
from ruleproof.proofs.logic.induction import Candidates, Effort
from ruleproof.proofs.logic.terms import TooLarge, and_, at_most, eq, not_
from ruleproof.proofs.python.sequences import equal
from ruleproof.proofs.python.shapes import lifted
from ruleproof.proofs.solving.solvers import Status, ask_z3

# These stop reading early in Python, but the translation holds every item to its checks.
LAZY = ("any(", "all(", "next(", "strict=True")


@examples(150)
@given(FORMULAS | PROGRAMS, INPUTS)
def test_generated_programs_return_the_same_and_never_raise_unnoticed(text, inputs):
    note(text)
    function = loaded(text).f
    translated = Translated.of(function)
    for arguments in inputs:
        found = translated.outcome(arguments)
        if found is not RAISES or not any(word in text for word in LAZY):
            assert found == outcome(function, arguments), arguments
    assert translated.expanded_outcome(inputs[0]) == translated.outcome(inputs[0])


@examples(30)
@given(CHANGES, OBJECTS)
def test_generated_programs_that_change_objects_leave_them_as_cpython_does(text, inputs):
    note(text)
    module = loaded(text)
    calls = [each | {"bins": [module.Bin(*pair) for pair in each["bins"]]} for each in inputs]
    try:
        with at_most(15_000):
            translated = Translated.of(module.f, changes_arguments=True)
    except (Unsupported, TooLarge):
        reject()
    for arguments in calls:
        found = translated.outcome(arguments)
        if found is not RAISES or not any(word in text for word in LAZY):
            assert found == outcome(module.f, arguments), arguments
    with suppress(TooLarge), at_most(15_000):
        assert translated.expanded_outcome(calls[0]) == translated.outcome(calls[0])


def answers(translated, arguments, claim):
    """What Z3 says of the claim on these arguments, told of lists of any length in each way that it can be."""
    pinned = and_(*[eq(read, value) for read, value in translated.pins(arguments, [claim]).items()])
    facts, candidates = [Fact("inputs", pinned), Fact("claim", claim)], Candidates([pinned], claim)
    ways = [(Effort.NONE, Pairs.FOCUS_ALONE), (Effort.GOAL, Pairs.BOTH_IN_FOCUS)]
    for effort, pairs in [*ways, (Effort.ORDERINGS, Pairs.ONE_IN_FOCUS), (Effort.ALL, Pairs.ALL)]:
        question = smtlib.unbounded(facts, candidates.axioms(effort), partial(candidates.defining, pairs), True)
        yield ask_z3(question, 0.1).status


@examples(30)
@given(FORMULAS | PROGRAMS, INPUTS)
def test_the_axioms_for_any_length_never_rule_out_what_cpython_does(text, inputs):
    note(text)
    function, arguments = loaded(text).f, inputs[0]
    translated = Translated.of(function)
    if translated.outcome(arguments) is RAISES:
        truth = not_(translated.returns)
    else:
        truth = and_(translated.returns, equal(translated.result, lifted(function(**arguments))))
    assert Status.UNSAT not in answers(translated, arguments, truth), arguments


def test_the_axioms_for_any_length_do_rule_out_a_wrong_result():
    translated = Translated.of(loaded("def f(xs: list[int]): return max(xs)").f)
    assert Status.UNSAT in answers(translated, {"xs": [1, 3]}, equal(translated.result, lifted(2)))


@pytest.mark.parametrize(
    "axioms", [smtlib.SCALING, smtlib._ARITHMETIC, smtlib._LAWS], ids=["scaling", "products", "laws"]
)
def test_what_the_solver_is_told_of_products_is_true_arithmetic(axioms):
    parsed = z3.parse_smt2_string(f"{smtlib._EXACT}\n{axioms}")
    assert len(parsed) == axioms.count("(assert")
    for axiom in parsed:
        solver = z3.Solver()
        solver.add(z3.Not(z3.substitute_vars(axiom.body(), *[z3.FreshInt() for _ in range(axiom.num_vars())])))
        assert solver.check() == z3.unsat


def test_the_solvers_division_rounds_as_pythons_does():
    for a, b in [(a, b) for a in range(-7, 8) for b in (-3, -2, -1, 1, 2, 3)]:
        top, bottom, quotient = (f"(- 0 {-n})" if n < 0 else n for n in (a, b, a // b))
        (same,) = z3.parse_smt2_string(f"{smtlib._EXACT}(assert (= (over {top} {bottom}) {quotient}))")
        assert z3.is_true(z3.simplify(same)), (a, b)


RULEBOOK = BUILT_IN["phlx-1081"]
DECISIONS = {decision.name: decision for decision in decisions_of(RULEBOOK.invariants)}


@cache
def recorded_calls():
    rounds = [one_round(RULEBOOK, 0, number) for number in range(max(1, round(SCALE)))]
    scenarios = [events for each in rounds for events in [*each.auctions, *each.sequences]]
    return [call for events in scenarios for call in calls_made(RULEBOOK, DECISIONS.values(), events)]


@pytest.mark.parametrize("name", DECISIONS)
def test_the_engine_decides_the_same_when_translated(name):
    decision, by_kinds = DECISIONS[name], {}
    for call in recorded_calls():
        if call.decision is decision:
            kinds = tuple((each, type(value)) for each, value in call.arguments.items() if each != "rules")
            by_kinds.setdefault(kinds, []).append(call)
    assert by_kinds
    for kinds, calls in by_kinds.items():
        translated = Translated.of(decision.function, dict(kinds), rules=RULEBOOK.rules)
        for call in calls[:: max(1, len(calls) // max(1, round(20 * SCALE)))]:
            assert translated.outcome(call.arguments) == call.result, call.arguments
