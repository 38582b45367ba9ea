"""All that one `prove` found: its exit status, and its JSON document."""

from collections.abc import Sequence
from dataclasses import dataclass

from ruleproof.base.errors import Status, gravest
from ruleproof.base.versions import versions
from ruleproof.counterexamples.calls.replay import Witness
from ruleproof.files.documents import FORMAT, Document
from ruleproof.invariants.verdicts import Verdict


@dataclass(frozen=True)
class Claim:
    """A postcondition, or that nothing is raised, with its verdict."""

    label: str
    source: str  # empty for the claim that nothing is raised
    place: tuple[str, int]
    verdict: Verdict
    orders: int | None = None  # the bound, or the items in the witness's longest list
    seconds: float = 0.0
    note: str = ""
    assumptions: tuple[str, ...] = ()
    witness: Witness | None = None

    @property
    def words(self) -> str:
        """The verdict, never without its bound."""
        bound = f" (lists of up to {self.orders})" if self.verdict is Verdict.BOUNDED else ""
        return self.verdict.value + bound

    @property
    def blamed(self) -> tuple[str, int]:
        return self.witness.place if self.witness and self.witness.place and not self.source else self.place

    def evidence(self) -> list[str]:
        """The lines that show a refutation."""
        if (witness := self.witness) is None:
            return []
        raised = witness.raised and witness.raised + (" ({}:{})".format(*witness.place) if witness.place else "")
        lines = [("claim", self.source if self.source != self.label else None)]
        lines += [("needs", "; ".join(witness.foreign_imports)), ("call", witness.call), ("returned", witness.returned)]
        lines += [("left", f"{name}={value}") for name, value in witness.changed.items()]
        lines += [("raised", f"{raised}, in the claim itself" if raised and self.source else raised)]
        return [f"{name + ':':<10}{text}" for name, text in lines if text]


@dataclass(frozen=True)
class Examined:
    """One function."""

    file: str
    function: str
    claims: tuple[Claim, ...]
    searched: str = ""  # what was tried in CPython
    is_settled: bool = False  # whether another run would find the same
    cached: bool = False


@dataclass(frozen=True)
class Results:
    functions: Sequence[Examined]
    require_proof: bool = False

    @property
    def claims(self) -> list[tuple[Examined, Claim]]:
        return [(function, claim) for function in self.functions for claim in function.claims]

    @property
    def status(self) -> Status:
        return gravest(self.status_of(claim) for _, claim in self.claims)

    def status_of(self, claim: Claim) -> Status:
        if claim.verdict in (Verdict.REFUTED, Verdict.VACUOUS):
            return Status.SURPRISE
        is_enough = claim.verdict is Verdict.PROVED or (claim.verdict is Verdict.BOUNDED and not self.require_proof)
        return Status.AS_EXPECTED if is_enough else Status.UNDECIDED

    def document(self) -> Document:
        return {"format": FORMAT, "versions": versions(), "results": [_entry(*each) for each in self.claims]}


def _entry(function: Examined, claim: Claim) -> Document:
    witness = claim.witness
    return {
        "file": function.file,
        "function": function.function,
        "invariant": claim.label,
        "line": claim.place[1],
        "verdict": claim.verdict.value,
        "orders": claim.orders,
        "call": witness and witness.call,
        "imports": witness.imports if witness else [],
        "returned": witness and witness.returned,
        "raised": witness and witness.raised,
        "changed": witness.changed if witness else {},
        "seconds": round(claim.seconds, 3),
        "note": claim.note,
        "searched": function.searched,
        "assumptions": [{"sentence": each} for each in claim.assumptions],
        "cached": function.cached,
    }
