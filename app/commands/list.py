"""`ruleproof list`."""

import inspect
from typing import Annotated

import typer

from ruleproof import own_invariants, replays, rulebooks, terminal
from ruleproof.commands.arguments import Json, OwnInvariants, Rulebooks
from ruleproof.documents import FORMAT, Document
from ruleproof.invariants.claims import Expected, Rulebook, parameters
from ruleproof.invariants.clauses import clauses_of
from ruleproof.invariants.vocabulary import vocabularies_of
from ruleproof.invariants.vocabulary.words import Vocabulary
from ruleproof.terminal import say
from ruleproof.verdict_tables import heading


def list_rulebooks(
    names: Rulebooks = None,
    as_json: Json = False,
    words: Annotated[bool, typer.Option("--words", help="Show only the words for questions.")] = False,
    invariants: OwnInvariants = None,
) -> None:
    """Show each rulebook's settings, invariants and readings, and the words for questions."""
    chosen = own_invariants.added(rulebooks.load_all(names), invariants)
    if as_json:
        terminal.emit({"format": FORMAT, "rulebooks": [_described(rulebook) for rulebook in chosen]})
    elif words:
        for vocabulary in dict.fromkeys(each for rulebook in chosen for each in vocabularies_of(rulebook.mechanism)):
            _show_words(vocabulary)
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
    say("Clauses that a rulebook file can replace", "bold")
    for name, clause in _clauses(rulebook).items():
        say(f"{name}({', '.join(clause['parameters'])})", "cyan")
        say(f"{clause['sentence']} {clause['source']}".strip(), indent=4)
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
    for vocabulary in vocabularies_of(rulebook.mechanism):
        _show_words(vocabulary)
    say("Scenarios to run", "bold")
    for _, path in replays.shipped(rulebook.base):
        say(path)
    say()


def _show_words(vocabulary: Vocabulary) -> None:
    say(f"Words for questions: {vocabulary.name}", "bold")
    say(f"They describe {vocabulary.subject}.", indent=2)
    terminal.table(
        ["Word", "Kind", "Meaning"], [(each.name, each.kind_words, each.meaning) for each in vocabulary.words.values()]
    )
    if vocabulary.paragraphs:
        say("Paragraphs: " + ", ".join(f'"{each}"' for each in vocabulary.paragraphs), indent=2)
    say()


def _vocabulary(vocabulary: Vocabulary) -> Document:
    return {
        "name": vocabulary.name,
        "subject": vocabulary.subject,
        "words": [
            {"name": each.name, "kind": each.kind.value, "may_be_none": each.may_be_missing, "sentence": each.meaning}
            for each in vocabulary.words.values()
        ],
        "paragraphs": list(vocabulary.paragraphs),
    }


def _clauses(rulebook: Rulebook) -> dict[str, Document]:
    return {
        name: {
            "parameters": list(parameters(function)),
            "sentence": " ".join((function.__doc__ or "").split()),
            "source": "{0.co_filename}:{0.co_firstlineno}".format(inspect.unwrap(function).__code__),
        }
        for name, function in clauses_of(rulebook.mechanism).items()
    }


def _described(rulebook: Rulebook) -> Document:
    return {
        "name": rulebook.name,
        "base": rulebook.base,
        "title": rulebook.title,
        "settings": [
            {"name": each.name, "value": each.value, "allowed": each.allowed, "sentence": each.help}
            for each in rulebooks.settings(rulebook).values()
        ],
        "clauses": [{"name": name, **clause} for name, clause in _clauses(rulebook).items()],
        "invariants": [
            {"name": each.name, "rule": each.rule, "expected": each.expected.value, "sentence": each.sentence}
            for each in rulebook.invariants
        ],
        "readings": [{"name": name, "sentence": words} for name, words in rulebook.mechanism.readings.items()],
        "vocabularies": [_vocabulary(each) for each in vocabularies_of(rulebook.mechanism)],
        "scenarios": [str(path) for _, path in replays.shipped(rulebook.base)],
    }
