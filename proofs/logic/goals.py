"""What is put to the prover: facts, and the steps that are to follow from them."""

from dataclasses import dataclass
from types import FunctionType

from ruleproof.proofs.logic.terms import TRUE, Term


class Unsupported(Exception):
    """Code outside the subset that can be translated. `place` is its file and line."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause, self.place = cause, place

    def __str__(self) -> str:
        return f"{self.place}: cannot translate {self.cause}"


@dataclass(frozen=True)
class Fact:
    name: str
    holds: Term


@dataclass(frozen=True)
class Step:
    """Once every goal is proved, `gives` is a fact for the steps that follow."""

    name: str
    goals: tuple[Term, ...]
    gives: Term = TRUE
    needed: bool = True  # A hint that fails is only dropped.


@dataclass(frozen=True)
class Proof:
    facts: tuple[Fact, ...]
    steps: tuple[Step, ...]
    contracts: tuple[FunctionType, ...]  # which the facts rest on
