"""What every claim about a decision rests on: the contracts that it calls, and that its code raises nothing."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from types import FunctionType

from ruleproof.invariants.claims import Decision, Rulebook
from ruleproof.proofs.logic.goals import Proof, Unsupported
from ruleproof.proofs.obligations import Runs, variants
from ruleproof.proofs.python.sources import source_of
from ruleproof.proofs.solving.limits import seldom_collecting
from ruleproof.proofs.solving.prover import Prover


@dataclass(frozen=True, eq=False)
class Foundation:
    name: str
    proofs: tuple[Proof, ...] = ()
    contracts: tuple[FunctionType, ...] = ()  # the function whose contract it is, if it is one
    refusal: str = ""  # why it could not be translated

    @property
    def clauses(self) -> list[str]:
        return [f"{self.name}: {clause.description}" for each in self.contracts for clause in source_of(each).ensures]


class Foundations:
    """Each is translated once, however many claims and rulebooks share it."""

    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        self._known: dict[Hashable, Foundation] = {}

    @seldom_collecting()
    def under(self, rulebook: Rulebook, decision: Decision) -> list[Foundation]:
        """The decision's safety, and then every contract that is used on the way."""
        rulebook.check_in_force()

        def safety() -> Iterable[Proof]:
            return [self._runs.get(decision, rulebook.rules, each, None).safety() for each in variants(decision)]

        found = [self._made((decision, rulebook.rules), f"{decision.name} code", safety)]
        for foundation in found:
            found += [each for each in self._called_by(foundation) if each not in found]
        return found

    def of(self, functions: Iterable[FunctionType]) -> list[Foundation]:
        """These functions' contracts, and those that their proofs use."""
        own = [self._contract(function) for function in functions]
        return list(dict.fromkeys([*own, *(inner for each in own for inner in self.beneath(each))]))

    def beneath(self, foundation: Foundation) -> list[Foundation]:
        """The contracts that its proof uses, directly or not. It is among them if it rests on itself."""
        found = self._called_by(foundation)
        for each in found:
            found += [inner for inner in self._called_by(each) if inner not in found]
        return found

    def prove(self, prover: Prover, under: list[Foundation]) -> bool:
        """All of them, one after the other in this process."""
        if any(each.refusal or each in self.beneath(each) for each in under):
            return False
        return all(prover.follows(proof) for each in under for proof in each.proofs)

    def _called_by(self, foundation: Foundation) -> list[Foundation]:
        called = dict.fromkeys(function for proof in foundation.proofs for function in proof.contracts)
        return [self._contract(function) for function in called]

    def _contract(self, function: FunctionType) -> Foundation:
        return self._made(function, function.__name__, lambda: [self._runs.contract_proof(function)], (function,))

    def _made(
        self, key: Hashable, name: str, proofs: Callable[[], Iterable[Proof]], contracts: tuple[FunctionType, ...] = ()
    ) -> Foundation:
        if key not in self._known:
            try:
                self._known[key] = Foundation(name, tuple(proofs()), contracts)
            except Unsupported as refusal:
                self._known[key] = Foundation(name, (), contracts, str(refusal))
        return self._known[key]


def contracts_of(foundations: Iterable[Foundation]) -> frozenset[FunctionType]:
    return frozenset(function for each in foundations for function in each.contracts)
