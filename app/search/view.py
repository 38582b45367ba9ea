"""A search for a person at a terminal."""

from collections import Counter

from rich.text import Text

from ruleproof.base.errors import Status
from ruleproof.counterexamples.trials import Engine, Outcome, Search, Trial
from ruleproof.files import scenarios
from ruleproof.invariants.claims import Rulebook
from ruleproof.search.result import Searches, invariant_of
from ruleproof.show import narration, terminal
from ruleproof.show.headings import heading
from ruleproof.show.outcomes import play
from ruleproof.show.terminal import counted, say

_ENGINES = {Engine.HYPOTHESIS: "Hypothesis", Engine.CROSSHAIR: "CrossHair"}


_UNITS = {Engine.HYPOTHESIS: "scenario", Engine.CROSSHAIR: "path"}


def show(found: Searches) -> None:
    searches = found.searches
    for each in searches:
        heading(each.rulebook)
        _table(each)
        for trial in each.witnessed():
            _breach(each.rulebook, trial)
        _coverage(each, found.seed)
    if found.status is Status.SURPRISE:
        say("FAILED: a claim that should hold is broken.", terminal.BAD)
    elif found.status is Status.UNDECIDED:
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
    tested = counted(trial.exercised, _UNITS[trial.engine])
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
        narration.show(play(scenarios.Scenario(rulebook, trial.events, breaks=invariant_of(rulebook, trial))))
        say()


def _coverage(search: Search, seed: int) -> None:
    if search.auctions or search.sequences:
        tried = f"{counted(search.auctions, 'single auction')} and {counted(search.sequences, 'event sequence')}"
        say(f"Hypothesis tried {tried}, from seed {seed}.")
    if outcomes := Counter(trial.outcome for trial in search.trials if trial.engine is Engine.CROSSHAIR):
        possible = [each for each in Outcome if each is not Outcome.NOT_FOUND]
        counts = ", ".join(f"{outcomes[each]} {each.value.replace('_', ' ')}" for each in possible)
        say(f"CrossHair followed {counted(search.paths, 'path')}: {counts}.")
    for trial in search.trials:
        if trial.note and trial.outcome is not Outcome.REFUTED:
            say(f"{trial.name}: {trial.note}", terminal.DOUBTFUL)
    for failure in search.failures:
        say(failure, terminal.DOUBTFUL)
    say()
