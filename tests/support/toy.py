"""A small mechanism, for tests of the prover's verdicts: orders are served in turn from a quantity."""

from dataclasses import dataclass

from ruleproof.invariants.claims import Assumption, Decision, Invariant, Mechanism, Rulebook
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant
from ruleproof.proofs.options import Options
from ruleproof.proofs.verification import verify


@dataclass(frozen=True)
class Rules:
    cap: int = 10


@require(lambda quantity, sizes: quantity >= 0 and all(size > 0 for size in sizes), "no negatives")
@ensure(lambda sizes, result: len(result) == len(sizes), "one fill each")
@ensure(lambda quantity, result: sum(result) <= quantity, "no more than the quantity")
def served(quantity: int, sizes: list[int]) -> list[int]:
    left = quantity
    fills = []
    for size in sizes:
        fills.append(min(size, left))
        left -= min(size, left)
    return fills


def fair(rules: Rules, quantity: int, sizes: list[int]) -> list[int]:
    return served(quantity, sizes)


def generous_from_the_ninth(rules: Rules, quantity: int, sizes: list[int]) -> list[int]:
    return [fill + 1 if place >= 8 else fill for place, fill in enumerate(served(quantity, sizes))]


@ensure(lambda sizes, result: len(result) == len(sizes), "one fill each")
@ensure(lambda quantity, result: sum(result) <= quantity, "no more than the quantity")
@lemma("a wrong lemma", lambda quantity, sizes: sum(sizes) <= quantity)
def filled_by_lemma(quantity: int, sizes: list[int]) -> list[int]:
    return list(sizes)


@ensure(lambda sizes, result: len(result) == len(sizes), "one fill each")
@ensure(lambda quantity, result: sum(result) <= quantity, "no more than the quantity")
@loop_invariant("false at the start", "sizes", lambda k, quantity: quantity != quantity)
@loop_invariant("not kept", "sizes", lambda k, quantity, sizes: k == 0 or sum(sizes[:k]) <= quantity)
def filled_by_induction(quantity: int, sizes: list[int]) -> list[int]:
    return list(sizes)


def trusts_a_lemma(rules: Rules, quantity: int, sizes: list[int]) -> list[int]:
    return filled_by_lemma(quantity, sizes)


def trusts_a_loop_invariant(rules: Rules, quantity: int, sizes: list[int]) -> list[int]:
    return filled_by_induction(quantity, sizes)


def rounds(rules: Rules, quantity: int, sizes: list[int]) -> list[int]:
    return served(round(quantity, -1), sizes)


def has_a_dead_clause(rules: Rules, quantity: int, sizes: list[int]) -> list[int]:
    if rules.cap < 0:
        return []
    if sum(sizes) < len(sizes):
        return []
    if len(sizes) == 9:
        return []
    return served(quantity, sizes)


def is_sane(quantity: int, sizes: list[int]) -> bool:
    return quantity >= 0 and all(size > 0 for size in sizes)


def is_negative(quantity: int) -> bool:
    return quantity < 0


def within_quantity(quantity: int, result: list[int]) -> bool:
    return sum(result) <= quantity


def first_is_served_first(quantity: int, sizes: list[int], result: list[int]) -> bool:
    return not sizes or result[0] == min(quantity, sizes[0])


def claimed(function, *more_assumptions, claim=within_quantity, **options):
    assumptions = tuple(Assumption(each.__name__, each, "the test") for each in (is_sane, *more_assumptions))
    decision = Decision("toy", function, assumptions, lambda rules: [])
    invariant = Invariant("within-quantity", "No more than the quantity.", "1", decision, claim, **options)
    return Rulebook("toy", "toy", "Toy", Mechanism(lambda _: None, (), (invariant,), {}), Rules()), invariant


def finding(work, **options):
    """Nothing replays here, so nothing is refuted."""
    (found,) = verify([work], Options(**{"jobs": 1, **options}), lambda *_: None)
    return found
