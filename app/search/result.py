"""All that one `search` found: its exit status and its JSON document."""

from collections.abc import Sequence
from dataclasses import dataclass

from ruleproof.base.errors import Status
from ruleproof.counterexamples.trials import Search, Trial
from ruleproof.files import scenarios
from ruleproof.files.documents import FORMAT, Document
from ruleproof.files.own_invariants import standing_alone
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.model.events import Event


@dataclass(frozen=True)
class Searches:
    searches: Sequence[Search]  # one for each rulebook
    seed: int
    budget: float

    @property
    def status(self) -> Status:
        if any(trial.is_surprise for each in self.searches for trial in each.trials):
            return Status.SURPRISE
        return Status.UNDECIDED if any(each.failures for each in self.searches) else Status.AS_EXPECTED

    def document(self) -> Document:
        return {
            "format": FORMAT,
            "seed": self.seed,
            "budget": self.budget,
            "covered": [
                {
                    "rulebook": each.rulebook.name,
                    "auctions": each.auctions,
                    "sequences": each.sequences,
                    "paths": each.paths,
                    "failures": each.failures,
                }
                for each in self.searches
            ],
            "results": [
                {
                    "rulebook": each.rulebook.name,
                    "invariant": trial.name,
                    "rule": trial.rule or None,
                    "engine": trial.engine.value,
                    "outcome": trial.outcome.value,
                    "expected": "fails" if trial.expected_to_fail else "holds",
                    "tried": trial.tried,
                    "exercised": trial.exercised,
                    "orders": trial.orders,
                    "scenario": None if trial.events is None else witness(each.rulebook, trial, trial.events),
                    "note": trial.note,
                }
                for each in self.searches
                for trial in each.trials
            ],
        }


def witness(rulebook: Rulebook, trial: Trial, events: Sequence[Event]) -> Document:
    """Only an invariant can be named in `breaks`. An assumption or a contract is named in the title."""
    if invariant_of(rulebook, trial) is not None:
        return standing_alone(rulebook, scenarios.to_document(rulebook, events, breaks=trial.name))
    return scenarios.to_document(rulebook, events, title=f"Breaks {trial.name}")


def invariant_of(rulebook: Rulebook, trial: Trial) -> Invariant | None:
    return next((each for each in rulebook.invariants if each.name == trial.name), None)
