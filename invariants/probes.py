"""The shape of a question about a rule whose answer is a fault: the Commission's, or one of ours."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ruleproof.model.events import Event


@dataclass(frozen=True)
class Alternative:
    """What the witness's outcome is set against, to count who lost: other settings, other events, or both."""

    words: str  # such as "without the Response for one contract"
    settings: Mapping[str, object] = field(default_factory=dict)  # as a rulebook file spells them
    events: Callable[[Sequence[Event]], Sequence[Event]] = tuple


@dataclass(frozen=True)
class Probe:
    """`name` is an invariant that is expected to fail under each of `rulebooks`, and says that this never happens."""

    name: str
    title: str
    question: str
    answer: str  # under the rule as filed
    source: str  # the release and the place in it
    rulebooks: tuple[str, ...]  # built in
    condition: str = ""  # the invariant, expected to hold, that says exactly when it happens
    remedy: Mapping[str, object] = field(default_factory=dict)  # settings, as a rulebook file spells them
    cost: str = ""  # what the remedy gives up, with the invariants by name
    alternative: Alternative | None = None  # None means the remedy
    is_ours: bool = False  # or else the Commission's
    remedy_words: str = ""  # the remedy as a change to the rule's text
