"""What `verify` replays: the filings' worked examples, the saved witnesses, and each new witness."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ruleproof.base.errors import Status, within
from ruleproof.counterexamples.shrinking import Events, confirmed
from ruleproof.files import scenarios
from ruleproof.files.shipped import shipped
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.model.events import Event
from ruleproof.show.outcomes import play


@dataclass(frozen=True)
class Replay:
    rulebook: str
    kind: str
    name: str
    title: str
    surprises: list[str]

    @property
    def status(self) -> Status:
        return Status.SURPRISE if self.surprises else Status.AS_EXPECTED


def replay_all(rulebooks: Sequence[Rulebook], only: Collection[str] = ()) -> list[Replay]:
    """Each file is played under its own settings: it checks the engine, whatever a user's rulebook changes."""
    done = []
    for base, mechanism in dict.fromkeys((rulebook.base, rulebook.mechanism) for rulebook in rulebooks):
        for kind, path in shipped(base, mechanism):
            scenario = scenarios.load(path)
            if only and scenario.breaks is not None and scenario.breaks.name not in only:
                continue
            with within(str(path)):
                done.append(Replay(base, kind, path.stem, scenario.title, play(scenario).surprises()))
    return done


def confirmed_as_file(rulebook: Rulebook, invariant: Invariant, events: Sequence[Event]) -> tuple[Events, str] | None:
    """A witness counts only if it replays on the engine, and `run` would accept the file that holds it."""
    found = confirmed(rulebook, invariant, events)
    return found if found is not None and scenarios.reads_back(rulebook, found[0]) else None
