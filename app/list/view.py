"""What each rulebook offers, for a person at a terminal."""

from ruleproof.files import rulebooks
from ruleproof.files.shipped import shipped
from ruleproof.invariants.claims import Expected, Rulebook
from ruleproof.invariants.vocabulary.words import Vocabulary
from ruleproof.list.result import Listing, clauses, readings
from ruleproof.show import terminal
from ruleproof.show.headings import heading
from ruleproof.show.terminal import say


def show(listing: Listing) -> None:
    for rulebook in listing.rulebooks:
        _show(rulebook)


def show_words(listing: Listing) -> None:
    offered = (each for rulebook in listing.rulebooks for each in rulebook.mechanism.vocabularies)
    for vocabulary in dict.fromkeys(offered):
        _show_words(vocabulary)


def _show(rulebook: Rulebook) -> None:
    heading(rulebook)
    terminal.table(
        ["Setting", "Value", "Allowed", "Meaning"],
        [(each.name, each.value, each.allowed, each.help) for each in rulebooks.settings(rulebook).values()],
    )
    say()
    say("Clauses that a rulebook file can replace", "bold")
    for name, clause in clauses(rulebook).items():
        say(f"{name}({', '.join(clause['parameters'])})", "cyan")
        say(f"{clause['sentence']} {clause['source']}".strip(), indent=4)
    say()
    say("Invariants", "bold")
    for each in rulebook.invariants:
        say(f"{each.name}  {each.rule}{'  (expected to fail)' * (each.expected is Expected.FAILS)}", "cyan")
        say(each.sentence, indent=4)
    say()
    say("Readings, where the filings are silent", "bold")
    for reading in readings(rulebook):
        say(reading["name"], "cyan")
        say(reading["sentence"], indent=4)
        if reading["settings"]:
            say(f"Switched by: {', '.join(reading['settings'])}.", indent=4)
    say()
    for vocabulary in rulebook.mechanism.vocabularies:
        _show_words(vocabulary)
    say("Scenarios to run", "bold")
    for _, path in shipped(rulebook.base, rulebook.mechanism):
        say(path)
    say()


def _show_words(vocabulary: Vocabulary) -> None:
    say(f"Words for questions: {vocabulary.name}", "bold")
    say(f"They describe {vocabulary.subject}.", indent=2)
    terminal.table(
        ["Word", "Kind", "Meaning"], [(each.name, each.kind_words, each.meaning) for each in vocabulary.words.values()]
    )
    if fields := vocabulary.fields.values():
        say("In any(...), all(...) and sum(... for o in orders), an order has:", indent=2)
        terminal.table(["Field", "Kind", "Meaning"], [(f"o.{e.name}", e.kind_words, e.meaning) for e in fields])
        for each in (each for each in fields if each.choices):
            say(f"o.{each.name} is one of: " + ", ".join(f'"{text}"' for text in each.choices), indent=2)
    if vocabulary.paragraphs:
        say("Paragraphs: " + ", ".join(f'"{each}"' for each in vocabulary.paragraphs), indent=2)
    say()
