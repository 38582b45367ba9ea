"""What `verify` replays: the filings' worked examples, the saved witnesses, and each new witness."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from ruleproof import counterexamples, scenarios
from ruleproof.counterexamples.shrinking import Events, confirmed
from ruleproof.errors import within
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.model.events import Event
from ruleproof.outcomes import play

FOLDERS = {
    "example": Path(__file__).parent / "examples",
    "witness": Path(counterexamples.__file__).parent / "witnesses",
}


@dataclass(frozen=True)
class Replay:
    rulebook: str
    kind: str
    name: str
    title: str
    surprises: list[str]


def shipped(base: str) -> list[tuple[str, Path]]:
    """The kind and the file of each scenario that ships with a built-in rulebook."""
    return [(kind, path) for kind, folder in FOLDERS.items() for path in sorted((folder / base).glob("*.json"))]


def replay_all(rulebooks: Sequence[Rulebook], only: Collection[str] = ()) -> list[Replay]:
    """Each file is played under its own settings: it checks the engine, whatever a user's rulebook changes."""
    done = []
    for base in dict.fromkeys(rulebook.base for rulebook in rulebooks):
        for kind, path in shipped(base):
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
