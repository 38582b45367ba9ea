"""A single claim, checked in this process. Ask from one that can be killed."""

from types import FunctionType

from ruleproof.invariants.claims import Invariant, Rulebook, returns
from ruleproof.proofs.foundations import Foundations, contracts_of
from ruleproof.proofs.obligations import Runs
from ruleproof.proofs.solving.prover import Prover
from ruleproof.proofs.witnesses import NOTHING, Cases


def check_claim(
    rulebook: Rulebook, invariant: Invariant, orders: int | None, timeout: float, on_trust: bool = False
) -> bool | None:
    """Whether the claim holds up to a bound, or for any number of orders. None if that is not settled.

    The contracts and the safety of the code, which all claims share, are proved afresh unless taken `on_trust`.
    """
    runs, prover = Runs(), Prover(timeout)
    cases = Cases(rulebook, invariant, runs, prover)
    trust = None
    if not on_trust:
        if orders is not None and orders <= 1:
            return _within(cases, orders, NOTHING, False)
        foundations = Foundations(runs)
        under = foundations.under(rulebook, invariant.decision)
        if not foundations.prove(prover, under):
            return None if orders is None else _within(cases, orders, NOTHING, False)
        trust = contracts_of(under)
    if invariant.predicate is returns or all(prover.follows(cases.claim(v, trust).proof()) for v in cases.variants):
        return True
    return None if orders is None else _within(cases, orders, trust, True)


def _within(cases: Cases, orders: int, trust: frozenset[FunctionType] | None, is_safe: bool) -> bool | None:
    search = cases.search(orders, trust, is_safe, None)
    return True if search.clear == orders else False if search.orders is not None else None
