"""One goal, put in several ways: each attempt tells the solver more, and a recipe only what a proof used."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from ruleproof.proofs.logic import smtlib
from ruleproof.proofs.logic.axioms import Axiom, Pairs
from ruleproof.proofs.logic.binders import Binder, digest_of, has_products
from ruleproof.proofs.logic.goals import Fact
from ruleproof.proofs.logic.induction import Candidates, Effort
from ruleproof.proofs.logic.labels import FAMILY, label, topic
from ruleproof.proofs.logic.terms import Symbol, Term, conjuncts


@dataclass(frozen=True)
class Attempt:
    effort: Effort
    pairs: Pairs
    multiplies: bool = False


# From the cheapest up. All are sound, and they differ only in how much the solver is told. Records hold their numbers.
ATTEMPTS = (
    Attempt(Effort.NONE, Pairs.FOCUS_ALONE),
    Attempt(Effort.NONE, Pairs.BOTH_IN_FOCUS),
    Attempt(Effort.GOAL, Pairs.ONE_IN_FOCUS),
    Attempt(Effort.NONE, Pairs.ONE_IN_FOCUS, multiplies=True),
    Attempt(Effort.ORDERINGS, Pairs.ONE_IN_FOCUS),
    Attempt(Effort.GOAL, Pairs.ONE_IN_FOCUS, multiplies=True),
    Attempt(Effort.ALL, Pairs.ALL),
)
_WAYS = 1000


@dataclass(frozen=True)
class Recipe:
    """How to prove a goal. It can only leave things out, so whatever it says, the question is a sound one."""

    attempt: int
    way: int
    uses: frozenset[str] | None = None  # labels, or whole families of them; None means all that the attempt offers

    def takes(self, name: str) -> bool:
        return self.uses is None or name in self.uses or name[:FAMILY] in self.uses

    def loosened(self) -> Self:
        return replace(self, uses=self.uses and frozenset(name[:FAMILY] for name in self.uses))

    def whole(self) -> Self:
        return replace(self, uses=None)

    def __str__(self) -> str:
        return " ".join([str(self.attempt), str(self.way), *(["*"] if self.uses is None else sorted(self.uses))])

    @classmethod
    def read(cls, text: str) -> Self | None:
        try:
            attempt, way, *uses = text.split()
            recipe = cls(int(attempt), int(way), None if uses == ["*"] else frozenset(uses))
        except ValueError:
            return None
        return recipe if 0 <= recipe.attempt < len(ATTEMPTS) and 0 <= recipe.way < _WAYS else None


@dataclass(frozen=True)
class Tracked:
    """A question whose assertions are numbered, so that the solver can say which it used."""

    text: str
    labels: list[str | None]  # of each assertion; None if every recipe has it
    facts: frozenset[str]
    openings: frozenset[str]  # axioms that wait for no position, and so bring in the terms that others wait for
    definitions: frozenset[str]


class Questions:
    def __init__(self, facts: Sequence[Fact], denial: Fact) -> None:
        self.facts = [*facts, denial]
        self._candidates: dict[tuple[Term, ...], Candidates] = {}

    def text(self, recipe: Recipe, pairs: Pairs | None = None) -> str:
        """`pairs` asks the same with other triggers."""
        return self._put(recipe, pairs or ATTEMPTS[recipe.attempt].pairs, False).text

    def tracked(self, recipe: Recipe) -> Tracked:
        return self._put(recipe, ATTEMPTS[recipe.attempt].pairs, True)

    def _put(self, recipe: Recipe, pairs: Pairs, tracks: bool) -> Tracked:
        attempt = ATTEMPTS[recipe.attempt]
        *facts, denial = (
            self.facts if attempt.multiplies or pairs is Pairs.ALL else without_needless_products(self.facts)
        )
        labels: dict[Term | Axiom, str] = {}
        if tracks or recipe.uses is not None:
            parts = {part: fact.name for fact in facts for part in conjuncts(fact.holds)}
            labels = {part: label(name, digest_of(part)) for part, name in parts.items()}
            facts = [Fact(name, part) for part, name in parts.items() if recipe.takes(labels[part])]
        given, of_facts = tuple(fact.holds for fact in facts), frozenset(labels.values())
        if given not in self._candidates:
            self._candidates[given] = Candidates(given, denial.holds)
        candidates, own = self._candidates[given], dict[Axiom, str]()

        def defining(symbol: Symbol) -> Sequence[Axiom]:
            axioms = candidates.defining(pairs, symbol)
            if not isinstance(symbol, Binder):
                return axioms
            own.update((each, label(f"{topic(symbol)} {n}", symbol.name)) for n, each in enumerate(axioms))
            return [each for each in axioms if recipe.takes(own[each])]

        instances = candidates.labelled(attempt.effort, recipe.takes)
        told: list[Term | Axiom] = []
        text = smtlib.unbounded(
            [*facts, denial], list(instances), defining, attempt.multiplies, told if tracks else None
        )
        labels.update([*own.items(), *instances.items(), *((each.holds, name) for each, name in instances.items())])
        openings = frozenset(name for each, name in own.items() if len(each.triggers) == 1)
        return Tracked(text, [labels.get(each) for each in told], of_facts, openings, frozenset(own.values()))


def without_needless_products(facts: Sequence[Fact]) -> Sequence[Fact]:
    """Facts with products are costly, and seldom bear on a last fact that has none."""
    return facts if has_products(facts[-1].holds) else [fact for fact in facts if not has_products(fact.holds)]
