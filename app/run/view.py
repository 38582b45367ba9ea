"""A played file for a person at a terminal."""

from ruleproof.run.result import Run
from ruleproof.show import narration, terminal
from ruleproof.show.headings import heading
from ruleproof.show.terminal import say


def show(file: str, run: Run) -> None:
    outcome, surprises, scenario = run.outcome, run.surprises, run.outcome.scenario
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
