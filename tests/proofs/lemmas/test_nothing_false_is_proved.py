"""The prover of users' functions, held against running them. RULEPROOF_TEST_SCALE makes the campaign longer."""

from random import Random

import pytest
import z3
from programs import SCALE
from random_rules import CALLS, judged, rule

from ruleproof.proofs.functions import examine
from ruleproof.proofs.logic import products, smtlib, totals
from ruleproof.proofs.logic.binders import unknown
from ruleproof.proofs.logic.evaluation import World
from ruleproof.proofs.logic.grounding import Grounding
from ruleproof.proofs.logic.terms import ONE, ZERO, add, and_, apply, eq, implies, le, lt, not_, over, subtract, times
from ruleproof.proofs.options import Options
from ruleproof.proofs.python.subjects import Subject, inputs_of


def misled(seed):
    """Each claim is put with only such samples as keep it, so that they cannot be what stops a false proof."""
    function, broken = judged(seed)
    proved = false = 0
    for position, calls in zip((0, 1, 2, 3, -1), broken, strict=True):
        kept = [each for each in Random(seed).sample(CALLS, 400) if each not in calls and each not in broken[-1]]
        others = {0, 1, 2, 3, -1} - {position}
        found = examine(function, kept[:60], others, Options(timeout=12, orders=2))
        shown = (*found.ensures, found.raises_nothing)[position]
        assert not (shown.proved and calls), (rule(seed)[0], position, calls[0])
        if shown.bound and not shown.assumptions:
            assert all(len(each["xs"]) > shown.bound for each in calls), (rule(seed)[0], position, shown.bound)
        proved, false = proved + shown.proved, false + bool(calls)
    return proved, false


def test_a_few_made_up_rules_have_no_false_claim_proved():
    proved, false = map(sum, zip(*map(misled, (1,)), strict=True))
    assert proved and false


@pytest.mark.long
def test_many_made_up_rules_have_no_false_claim_proved():
    proved, false = map(sum, zip(*map(misled, range(2, 2 + round(60 * SCALE))), strict=True))
    print(f"{proved} claims were proved, and none of the {false} false ones")
    assert proved and false


@pytest.mark.parametrize("seed", range(1, 1 + round(5 * SCALE)))
def test_all_that_the_solver_is_told_is_true_of_real_calls(seed):
    subject = Subject(judged(seed)[0])
    subject.run()
    goals = [each.holds for each in subject.promises]
    told = Grounding(3).tell([], goals, goals)
    assert told
    for call in Random(seed).sample(CALLS, 6):
        world = World(inputs_of(subject.hints, call))
        assert all(map(world, told)), (rule(seed)[0], call)


A, B, C, D, E, N = (apply(unknown(name, 0, False)) for name in "abcden")


def is_valid(term):
    solver = z3.Solver()
    solver.set("rlimit", 20_000_000)
    solver.from_string(smtlib.plain([not_(term)], {}, is_exact=True))
    return solver.check() == z3.unsat


def test_the_facts_about_rounded_shares_follow_from_the_bounds_on_each():
    shares, quantity, sizes, divisor, extra, count = A, B, C, D, E, N
    exact = add(times(quantity, sizes), times(count, extra))
    short = subtract(exact, times(divisor, shares))
    summed = and_(le(ZERO, count), le(ZERO, short), le(short, times(count, subtract(divisor, ONE))))
    for fact in totals.rounding(shares, quantity, sizes, divisor, extra, count):
        assert is_valid(implies(summed, fact))
    assert not is_valid(implies(and_(summed, lt(ZERO, divisor), eq(sizes, divisor)), le(quantity, shares)))


def test_the_facts_about_products_and_quotients_hold_for_all_small_numbers():
    quotients = [
        over(top, D) for top in (A, times(A, B), add(times(subtract(ZERO, A), B), C), subtract(C, times(A, B)))
    ]
    known = products.Products()
    facts = [fact for each in quotients for fact in products.about_quotient(each)]
    for each in (times(A, B), times(C, B), times(add(A, ONE), B), times(D, quotients[0])):
        facts += known.about(each, compares=True, spreads=True)
    random = Random(0)
    for _ in range(1500):
        inputs = {(name, ()): random.randint(-4, 5) for name in "abcd"}
        assert World(inputs)(and_(*facts)), inputs
