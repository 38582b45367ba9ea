"""All that one `search` found: its exit status, its JSON document, and its tables."""

from collections import Counter
from collections.abc import Sequence

from rich.text import Text

from ruleproof import narration, scenarios, terminal
from ruleproof.counterexamples.trials import Engine, Outcome, Search, Trial
from ruleproof.documents import FORMAT, Document
from ruleproof.errors import Status
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.model.events import Event
from ruleproof.outcomes import play
from ruleproof.terminal import say
from ruleproof.verdict_tables import heading

_ENGINES = {Engine.HYPOTHESIS: "Hypothesis", Engine.CROSSHAIR: "CrossHair"}
_UNITS = {Engine.HYPOTHESIS: "scenario", Engine.CROSSHAIR: "path"}


def status(searches: Sequence[Search]) -> Status:
    if any(trial.is_surprise for each in searches for trial in each.trials):
        return Status.SURPRISE
    return Status.UNDECIDED if any(each.failures for each in searches) else Status.AS_EXPECTED


def witness(rulebook: Rulebook, trial: Trial, events: Sequence[Event]) -> Document:
    """Only an invariant can be named in `breaks`. An assumption or a contract is named in the title."""
    if _invariant(rulebook, trial) is not None:
        return scenarios.to_document(rulebook, events, breaks=trial.name)
    return scenarios.to_document(rulebook, events, title=f"Breaks {trial.name}")


def document(searches: Sequence[Search], seed: int, budget: float) -> Document:
    return {
        "format": FORMAT,
        "seed": seed,
        "budget": budget,
        "covered": [
            {
                "rulebook": each.rulebook.name,
                "auctions": each.auctions,
                "sequences": each.sequences,
                "paths": each.paths,
                "failures": each.failures,
            }
            for each in searches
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
            for each in searches
            for trial in each.trials
        ],
    }


def show(searches: Sequence[Search], seed: int) -> None:
    for each in searches:
        heading(each.rulebook)
        _table(each)
        for trial in each.witnessed():
            _breach(each.rulebook, trial)
        _coverage(each, seed)
    if status(searches) is Status.SURPRISE:
        say("FAILED: a claim that should hold is broken.", terminal.BAD)
    elif status(searches) is Status.UNDECIDED:
        say("UNDECIDED: a part of the search gave no result.", terminal.DOUBTFUL)
    else:
        expected = any(each.witnessed() for each in searches)
        say(f"No {'unexpected ' * expected}violation found. A search is not a proof: see `ruleproof verify`.")


def _table(search: Search) -> None:
    engines = list(dict.fromkeys(trial.engine for trial in search.trials))
    cells = {(trial.name, trial.engine): _cell(trial) for trial in search.trials}
    terminal.table(
        ["Claim", *(_ENGINES[engine] for engine in engines)],
        [
            [name, *(cells.get((name, engine), "") for engine in engines)]
            for name in dict.fromkeys(trial.name for trial in search.trials)
        ],
    )
    say()


def _cell(trial: Trial) -> Text:
    tested = _counted(trial.exercised, _UNITS[trial.engine])
    if trial.outcome is Outcome.REFUTED:
        return terminal.text("refuted", terminal.BAD) if trial.is_surprise else terminal.text("refuted, as expected")
    if trial.outcome is Outcome.UNABLE:
        return terminal.text("unable to reach it", terminal.DOUBTFUL)
    if trial.outcome is Outcome.CONFIRMED:
        return terminal.text(f"confirmed up to {trial.orders} orders")
    if trial.outcome is Outcome.NOT_CONFIRMED:
        return terminal.text(f"not confirmed in {tested}")
    return terminal.text(f"no violation in {tested}")


def _breach(rulebook: Rulebook, trial: Trial) -> None:
    say(f"{trial.name}: refuted by {_ENGINES[trial.engine]}", terminal.BAD if trial.is_surprise else "bold")
    say(f"{trial.rule}: {trial.sentence}" if trial.rule else trial.sentence, indent=2)
    say(trial.note, indent=2)
    say()
    if trial.events is not None:
        narration.show(play(scenarios.Scenario(rulebook, trial.events, breaks=_invariant(rulebook, trial))))
        say()


def _coverage(search: Search, seed: int) -> None:
    if search.auctions or search.sequences:
        tried = f"{_counted(search.auctions, 'single auction')} and {_counted(search.sequences, 'event sequence')}"
        say(f"Hypothesis tried {tried}, from seed {seed}.")
    if outcomes := Counter(trial.outcome for trial in search.trials if trial.engine is Engine.CROSSHAIR):
        possible = [each for each in Outcome if each is not Outcome.NOT_FOUND]
        counts = ", ".join(f"{outcomes[each]} {each.value.replace('_', ' ')}" for each in possible)
        say(f"CrossHair followed {_counted(search.paths, 'path')}: {counts}.")
    for trial in search.trials:
        if trial.note and trial.outcome is not Outcome.REFUTED:
            say(f"{trial.name}: {trial.note}", terminal.DOUBTFUL)
    for failure in search.failures:
        say(failure, terminal.DOUBTFUL)
    say()


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _invariant(rulebook: Rulebook, trial: Trial) -> Invariant | None:
    return next((each for each in rulebook.invariants if each.name == trial.name), None)
