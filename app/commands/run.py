"""`ruleproof run`."""

from pathlib import Path
from typing import Annotated

import typer

from ruleproof import narration, rulebooks, scenarios, terminal
from ruleproof.commands.arguments import Json
from ruleproof.documents import FORMAT, Document
from ruleproof.errors import BadInput, Status, within
from ruleproof.invariants.claims import Rulebook
from ruleproof.outcomes import Outcome, play
from ruleproof.terminal import say
from ruleproof.verdict_tables import heading


def run(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Scenario files.")],
    rulebook: Annotated[
        str | None, typer.Option("--rulebook", metavar="RULEBOOK", help="Use this in place of each file's own.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Play scenarios on the engine, and explain each step."""
    override = None if rulebook is None else rulebooks.load(rulebook)
    raise typer.Exit(max([_run_one(file, override, as_json) for file in files]))


def _run_one(file: str, override: Rulebook | None, as_json: bool) -> Status:
    """A bad file is reported, and does not stop those after it."""
    try:
        scenario = scenarios.load(Path(file), override)
        with within(file), terminal.progress(file, len(scenario.events)) as advance:
            outcome = play(scenario, advance)
    except BadInput as error:
        terminal.warn(f"Error: {error}")
        return Status.BAD_INPUT
    # Another rulebook is often tried just because it should mend what a witness breaks.
    surprises = outcome.surprises(must_break=override is None)
    if as_json:
        terminal.emit(_document(file, outcome, surprises))
    else:
        _show(file, outcome, surprises)
    return Status.SURPRISE if surprises else Status.AS_EXPECTED


def _document(file: str, outcome: Outcome, surprises: list[str]) -> Document:
    breaks = outcome.scenario.breaks
    broken = breaks.name if breaks is not None and outcome.broken else None
    return {"format": FORMAT, "file": file, **outcome.listings, "breaks": broken, "surprises": surprises}


def _show(file: str, outcome: Outcome, surprises: list[str]) -> None:
    scenario = outcome.scenario
    say(f"{file}: {scenario.title}" if scenario.title else file, "bold")
    if scenario.source:
        say(f"Source: {scenario.source}")
    heading(scenario.rulebook)
    narration.show(outcome)
    say()
    if scenario.breaks is not None:
        say(f"This {'breaks' if outcome.broken else 'does not break'} {scenario.breaks.name}.", "bold")
        say(f"{scenario.breaks.rule}: {scenario.breaks.sentence}", indent=2)
        if outcome.broken:
            say(outcome.broken, indent=2)
    for surprise in surprises:
        say(surprise, terminal.BAD)
    if scenario.expect and not surprises:
        say("The outcome is as expected.", terminal.GOOD)
