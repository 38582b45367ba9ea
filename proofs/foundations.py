"""What every claim about a decision rests on: the contracts that it calls, and that its code raises nothing."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from types import FunctionType

from ruleproof.invariants.claims import Decision, Rulebook
from ruleproof.proofs.obligations import Proof, Runs, variants
from ruleproof.proofs.sources import source_of
from ruleproof.proofs.values import Unsupported


@dataclass(frozen=True, eq=False)
class Foundation:
    name: str
    proofs: tuple[Proof, ...] = ()
    contract: FunctionType | None = None
    refusal: str = ""  # why it could not be translated

    @property
    def clauses(self) -> list[str]:
        ensures = source_of(self.contract).ensures if self.contract else ()
        return [f"{self.name}: {clause.description}" for clause in ensures]


class Foundations:
    """Each is translated once, however many claims and rulebooks share it."""

    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        self._known: dict[Hashable, Foundation] = {}

    def under(self, rulebook: Rulebook, decision: Decision) -> list[Foundation]:
        """The decision's safety, and then every contract that is used on the way."""

        def safety() -> Iterable[Proof]:
            return [self._runs.get(decision, rulebook.rules, each, None).safety() for each in variants(decision)]

        found = [self._made((decision, rulebook.rules), f"{decision.name} code", safety)]
        for foundation in found:
            found += [each for each in self._called_by(foundation) if each not in found]
        return found

    def beneath(self, foundation: Foundation) -> list[Foundation]:
        """The contracts that its proof uses, directly or not. It is among them if it rests on itself."""
        found = self._called_by(foundation)
        for each in found:
            found += [inner for inner in self._called_by(each) if inner not in found]
        return found

    def _called_by(self, foundation: Foundation) -> list[Foundation]:
        called = dict.fromkeys(function for proof in foundation.proofs for function in proof.contracts)
        return [self._contract(function) for function in called]

    def _contract(self, function: FunctionType) -> Foundation:
        return self._made(function, function.__name__, lambda: [self._runs.contract_proof(function)], function)

    def _made(
        self, key: Hashable, name: str, proofs: Callable[[], Iterable[Proof]], contract: FunctionType | None = None
    ) -> Foundation:
        if key not in self._known:
            try:
                self._known[key] = Foundation(name, tuple(proofs()), contract)
            except Unsupported as refusal:
                self._known[key] = Foundation(name, (), contract, str(refusal))
        return self._known[key]
