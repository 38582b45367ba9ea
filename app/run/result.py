"""A played scenario: its exit status and its JSON document."""

from dataclasses import dataclass
from functools import cached_property

from ruleproof.base.errors import Status
from ruleproof.files.documents import FORMAT, Document
from ruleproof.show.outcomes import Outcome


@dataclass(frozen=True)
class Run:
    outcome: Outcome
    is_overridden: bool  # by another rulebook, which is often tried just because it should mend what a witness breaks

    @cached_property
    def surprises(self) -> list[str]:
        return self.outcome.surprises(must_break=not self.is_overridden)

    @property
    def status(self) -> Status:
        return Status.SURPRISE if self.surprises else Status.AS_EXPECTED

    def document(self) -> Document:
        breaks = self.outcome.scenario.breaks
        broken = breaks.name if breaks is not None and self.outcome.broken else None
        return {"format": FORMAT, **self.outcome.listings, "breaks": broken, "surprises": self.surprises}
