"""All that one `clauses` found: its exit status and its JSON document."""

from dataclasses import asdict, dataclass

from ruleproof.base.errors import Status
from ruleproof.files.documents import FORMAT, Document
from ruleproof.proofs.branches import Branch, Reach


@dataclass(frozen=True)
class Branches:
    by_rulebook: dict[str, list[Branch]]
    orders: int

    @property
    def status(self) -> Status:
        undecided = any(branch.reach is Reach.UNDECIDED for own in self.by_rulebook.values() for branch in own)
        return Status.UNDECIDED if undecided else Status.AS_EXPECTED

    def document(self) -> Document:
        rows = [
            {"rulebook": name, **asdict(branch), "reach": branch.reach.value}
            | {"orders": self.orders if branch.reach is Reach.BOUNDED else None}
            for name, own in self.by_rulebook.items()
            for branch in own
        ]
        return {"format": FORMAT, "branches": rows}
