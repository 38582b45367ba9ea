"""An answer to a question: its exit status, its scenario and its JSON document."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from ruleproof.ask.conditions import Condition
from ruleproof.base.errors import Status
from ruleproof.files import scenarios
from ruleproof.files.documents import FORMAT, Document
from ruleproof.files.scenarios import Scenario
from ruleproof.files.values import dollars
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.vocabulary.words import Kind, Vocabulary
from ruleproof.model.events import Event
from ruleproof.show.outcomes import play


class Possibility(Enum):
    POSSIBLE = "possible"
    IMPOSSIBLE = "impossible"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Answer:
    rulebook: Rulebook
    condition: Condition
    possibility: Possibility
    orders: int | None = None  # the bound, if it is shown to be impossible only up to so many
    events: tuple[Event, ...] | None = None  # in which it happens, replayed on the engine
    values: dict[str, Any] = field(default_factory=dict)  # of the condition's words, when it does
    note: str = ""  # why it is undecided

    @property
    def status(self) -> Status:
        return Status.UNDECIDED if self.possibility is Possibility.UNDECIDED else Status.AS_EXPECTED

    @property
    def written(self) -> Document:
        """The values, as JSON has them."""
        words, vocabulary = self.condition.words, self.condition.vocabulary
        return {each.name: _written(each.kind, self.values[each.name], vocabulary) for each in words if self.values}

    def scenario(self) -> Document | None:
        """It expects the trades that were seen, so `run` tells if another rulebook gives others."""
        if self.events is None:
            return None
        trades = play(Scenario(self.rulebook, self.events)).listings["trades"]
        title = f"A case of: {self.condition.text}"
        return scenarios.to_document(self.rulebook, self.events, title=title, expect={"trades": trades})

    def document(self) -> Document:
        condition = self.condition
        return {
            "format": FORMAT,
            "answer": self.possibility.value,
            "orders": self.orders,
            "scenario": self.scenario(),
            "rulebook": self.rulebook.name,
            "condition": condition.text,
            "vocabulary": condition.vocabulary.name,
            "subject": condition.subject,
            "values": self.written,
            "assumptions": [
                {"sentence": each.sentence, "discharged_by": each.discharged_by}
                for each in condition.decision.assumptions
            ],
            "note": self.note,
        }


def _written(kind: Kind, value: Any, vocabulary: Vocabulary) -> Any:
    if kind is Kind.PARAGRAPHS:
        return list(dict.fromkeys(value))
    if kind is Kind.ORDERS:
        fields = vocabulary.fields.values()
        return [
            {each.name: _written(each.kind, getattr(order, each.attribute), vocabulary) for each in fields}
            for order in value
            if all(getattr(order, only) for only in vocabulary.only)
        ]
    return dollars(value) if kind is Kind.PRICE and value is not None else value
