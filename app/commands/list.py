"""`ruleproof list`."""

from ruleproof import replays, rulebooks, terminal
from ruleproof.commands.arguments import Json, Rulebooks
from ruleproof.documents import FORMAT, Document
from ruleproof.invariants.claims import Expected, Rulebook
from ruleproof.terminal import say
from ruleproof.verdict_tables import heading


def list_rulebooks(names: Rulebooks = None, as_json: Json = False) -> None:
    """Show each rulebook's settings, invariants and readings."""
    chosen = rulebooks.load_all(names)
    if as_json:
        terminal.emit({"format": FORMAT, "rulebooks": [_described(rulebook) for rulebook in chosen]})
    else:
        for rulebook in chosen:
            _show(rulebook)


def _show(rulebook: Rulebook) -> None:
    heading(rulebook)
    terminal.table(
        ["Setting", "Value", "Allowed", "Meaning"],
        [(each.name, each.value, each.allowed, each.help) for each in rulebooks.settings(rulebook).values()],
    )
    say()
    say("Invariants", "bold")
    for each in rulebook.invariants:
        say(f"{each.name}  {each.rule}{'  (expected to fail)' * (each.expected is Expected.FAILS)}", "cyan")
        say(each.sentence, indent=4)
    say()
    say("Readings, where the filings are silent", "bold")
    for name, words in rulebook.mechanism.readings.items():
        say(name, "cyan")
        say(words, indent=4)
    say()
    say("Scenarios to run", "bold")
    for _, path in replays.shipped(rulebook.base):
        say(path)
    say()


def _described(rulebook: Rulebook) -> Document:
    return {
        "name": rulebook.name,
        "base": rulebook.base,
        "title": rulebook.title,
        "settings": [
            {"name": each.name, "value": each.value, "allowed": each.allowed, "sentence": each.help}
            for each in rulebooks.settings(rulebook).values()
        ],
        "invariants": [
            {"name": each.name, "rule": each.rule, "expected": each.expected.value, "sentence": each.sentence}
            for each in rulebook.invariants
        ],
        "readings": [{"name": name, "sentence": words} for name, words in rulebook.mechanism.readings.items()],
        "scenarios": [str(path) for _, path in replays.shipped(rulebook.base)],
    }
