"""Searching short lists: for a scenario that breaks a claim, and for one in which it says something."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

from ruleproof.invariants.claims import Invariant, Rulebook, evaluate, returns
from ruleproof.model.events import Event
from ruleproof.model.rebinding import current
from ruleproof.proofs.logic.goals import Fact, Unsupported
from ruleproof.proofs.logic.terms import and_, not_
from ruleproof.proofs.obligations import Claim, Runs, Trust, Variant, variants
from ruleproof.proofs.python.shapes import concrete
from ruleproof.proofs.solving.prover import Model, Prover, without_needless_products
from ruleproof.proofs.solving.solvers import Status, version

Witness: TypeAlias = tuple[tuple[Event, ...], str]  # events that have been replayed, and what they break
Confirm: TypeAlias = Callable[[Rulebook, Invariant, Sequence[Event]], Witness | None]
NOTHING: Trust = frozenset()
_HASTY_SECONDS = 6.0
_LONGEST = 16


@dataclass(frozen=True)
class Search:
    """How far a search got. `clear` is the most orders for which the claim is shown to hold, or -1."""

    clear: int
    witness: Witness | None = None
    orders: int | None = None  # in the smallest case that breaks the claim, whether or not it replays


def bounds_beyond(orders: int, numbers: Sequence[int]) -> list[int]:
    """Lengths that are worth the solver's time: just past a number in the code, if that is past the bound."""
    return sorted([n + 1 for n in numbers if orders <= n <= _LONGEST][:3])


class Cases:
    """One invariant under one rulebook, in each case of its decision's arguments."""

    def __init__(self, rulebook: Rulebook, invariant: Invariant, runs: Runs, prover: Prover) -> None:
        rulebook.check_in_force()
        self._rulebook, self._invariant, self._runs, self._prover = rulebook, invariant, runs, prover
        self.variants = list(variants(invariant.decision, invariant.kinds, invariant.cases))
        self._claims: dict[tuple[Variant, Trust], Claim] = {}

    def claim(self, variant: Variant, trust: Trust) -> Claim:
        if (variant, trust) not in self._claims:
            run = self._runs.get(self._invariant.decision, self._rulebook.rules, variant, trust, self._invariant)
            self._claims[variant, trust] = Claim(self._invariant, run, trust)
        return self._claims[variant, trust]

    def search(self, orders: int, trust: Trust, is_safe: bool, confirm: Confirm | None) -> Search:
        """With one order more each time. Contracts speed up a proof, but a witness needs the code itself."""
        if confirm and (sampled := self._sampled_witness(confirm)):
            return Search(-1, sampled)
        waiting = [(bound, variant) for bound in range(orders + 1) for variant in self.variants]
        failing: list[int] = []
        for seconds in (_HASTY_SECONDS, None):  # A hard proof for two orders must not hide an easy witness with three.
            for bound, variant in list(waiting):
                status = self._holds(variant, trust, bound, is_safe, seconds)
                if status is Status.SAT and confirm and (witness := self._witness(variant, bound, confirm)):
                    return Search(-1, witness, bound)
                if status is Status.SAT and not confirm:
                    return Search(-1, orders=bound)
                if status in (Status.SAT, Status.UNSAT):
                    waiting.remove((bound, variant))
                    failing += [bound] if status is Status.SAT else []
        unclear = [*failing, *(bound for bound, _ in waiting)]
        return Search(min(unclear, default=orders + 1) - 1, orders=min(failing, default=None))

    def beyond(self, bounds: Sequence[int], confirm: Confirm) -> Witness | None:
        """A witness with up to so many orders. That there is none is not shown."""
        waiting = [(bound, variant) for bound in bounds for variant in self.variants]
        for done, (bound, variant) in enumerate(waiting):
            claim, seconds = self.claim(variant, NOTHING), self._prover.time_left / min(len(waiting) - done, 3)
            status, _ = self._prover.model([*claim.facts(False), Fact("denied", not_(claim.holds))], bound, seconds)
            if status is Status.SAT and (witness := self._witness(variant, bound, confirm)):
                return witness
        return None

    def _sampled_witness(self, confirm: Confirm) -> Witness | None:
        rulebook, decision = self._rulebook, self._invariant.decision
        staged = (evaluate(decision.events, {**sample, "rules": rulebook.rules}) for sample in decision.samples)
        return next(filter(None, (confirm(rulebook, self._invariant, events) for events in staged)), None)

    def _holds(self, variant: Variant, trust: Trust, bound: int, is_safe: bool, seconds: float | None) -> Status:
        is_safe &= self._invariant.predicate is not returns
        name, status = f"{self._invariant.name}, up to {bound} orders", Status.TIMEOUT
        for trusted in dict.fromkeys([trust, NOTHING] if is_safe or seconds is None else [NOTHING]):
            if self._prover.time_left <= 0 or status is Status.UNSAT:
                break
            claim = self.claim(variant, trusted)
            goal = and_(claim.holds, *([] if is_safe else [check.holds for check in claim.run.checks]))
            facts = [*claim.facts(is_safe), Fact(f"denied: {self._invariant.name}", not_(goal))]
            if trusted == NOTHING:
                return self._prover.excludes(name, facts, bound, seconds)
            with suppress(Unsupported):  # A contract that gives no length cannot be written out.
                status = self._prover.excludes(name, without_needless_products(facts), bound, seconds)
        return status if status is Status.UNSAT else Status.TIMEOUT

    def _witness(self, variant: Variant, bound: int, confirm: Confirm) -> Witness | None:
        """The most lifelike case that replays."""
        claim, decision = self.claim(variant, NOTHING), self._invariant.decision
        facts = [*claim.facts(False), Fact("denied", not_(claim.holds))]
        wishes = [Fact("wished", claim.translation.holds_quietly(p, claim.run.arguments)) for p in decision.preferences]
        for count in range(len(wishes), -1, -1):
            status, model = self._prover.model([*facts, *wishes[:count]], bound, self._prover.time_left / 3)
            if status is Status.SAT:
                events = evaluate(decision.events, self._arguments(claim, model))
                if witness := confirm(self._rulebook, self._invariant, events):
                    return witness
        return None

    def _arguments(self, claim: Claim, model: Model) -> dict[str, Any]:
        given = {name: concrete(value, model) for name, value in claim.run.arguments.items() if name != "rules"}
        return {"rules": self._rulebook.rules} | given

    def says_something(self, orders: int, trust: Trust, examples: list[dict[str, Any]]) -> bool | None:
        """Whether a real call meets the assumptions and the claim's "if" part. `examples` are calls to try first."""
        prover = self._prover
        situations = [self._situation(variant, trust) for variant in self.variants]
        key = prover.key(f"happens within {orders}", [fact.holds for facts in situations for fact in facts])
        # Contracts may leave a choice open, and it is the code behind them that makes it.
        key = " ".join([key, *sorted(map(self._runs.digest, trust or ()))])
        if prover.store.get(version("z3-solver"), key):
            return True
        found = any(map(self._is_example, examples)) or self._find_example(orders, trust, examples)
        if found:
            prover.store.put(version("z3-solver"), key, "yes")
        return found

    def _situation(self, variant: Variant, trust: Trust) -> list[Fact]:
        claim = self.claim(variant, trust)
        situation = Fact("the claim has something to say", claim.situation())
        return [*claim.facts(False), situation]

    def _find_example(self, orders: int, trust: Trust, examples: list[dict[str, Any]]) -> bool | None:
        never: bool | None = False
        for bound in sorted({2, 3, max(orders, 4)}):
            for variant in self.variants:
                for trusted in dict.fromkeys([trust, NOTHING]):
                    facts = self._situation(variant, trusted)
                    try:
                        status, model = self._prover.model(
                            facts if trusted == NOTHING else without_needless_products(facts), bound
                        )
                    except Unsupported:
                        continue
                    if status is Status.UNSAT:
                        break
                    if status is Status.SAT:
                        examples.append(self._arguments(self.claim(variant, trusted), model))
                        if self._is_example(examples[-1]):
                            return True
                else:
                    never = None
        return never

    def _is_example(self, arguments: dict[str, Any]) -> bool:
        """Decided by Python itself, on the engine."""
        invariant, decision = self._invariant, self._invariant.decision
        with suppress(Exception):
            if invariant.covers(arguments) and all(
                evaluate(each.predicate, arguments) for each in decision.assumptions
            ):
                values = arguments | {"result": current(decision.function)(**arguments)}
                return all(evaluate(part, values) for part in (invariant.when, invariant.bites) if part is not None)
        return False
