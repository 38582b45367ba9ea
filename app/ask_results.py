"""An answer to a question, for a person at a terminal and as JSON."""

from typing import Any

from ruleproof import narration, scenarios, terminal
from ruleproof.asking import Answer, Possibility
from ruleproof.documents import FORMAT, Document
from ruleproof.invariants.vocabulary.words import Kind, Word
from ruleproof.outcomes import play
from ruleproof.scenarios import Scenario
from ruleproof.terminal import say
from ruleproof.values import dollars
from ruleproof.verdict_tables import heading


def scenario(answer: Answer) -> Document | None:
    """It expects the trades that were seen, so `run` tells if another rulebook gives others."""
    if answer.events is None:
        return None
    trades = play(Scenario(answer.rulebook, answer.events)).listings["trades"]
    title = f"A case of: {answer.condition.text}"
    return scenarios.to_document(answer.rulebook, answer.events, title=title, expect={"trades": trades})


def document(answer: Answer) -> Document:
    condition = answer.condition
    return {
        "format": FORMAT,
        "answer": answer.possibility.value,
        "orders": answer.orders,
        "scenario": scenario(answer),
        "rulebook": answer.rulebook.name,
        "condition": condition.text,
        "vocabulary": condition.vocabulary.name,
        "values": {word.name: _value(word, answer.values[word.name]) for word in condition.words if answer.values},
        "assumptions": [
            {"sentence": each.sentence, "discharged_by": each.discharged_by} for each in condition.decision.assumptions
        ],
        "note": answer.note,
    }


def show(answer: Answer) -> None:
    heading(answer.rulebook)
    say(f"Can this happen?  {answer.condition.text}", "bold")
    say(f"The question is about {answer.condition.vocabulary.subject}.", indent=2)
    say()
    if answer.events is not None:
        _show_case(answer, Scenario(answer.rulebook, answer.events))
    elif answer.possibility is Possibility.IMPOSSIBLE:
        _show_proof(answer)
    else:
        say("Undecided: no case was found, and it is not proved that there is none.", terminal.DOUBTFUL)
        say(answer.note, indent=2)


def _show_case(answer: Answer, case: Scenario) -> None:
    say("Possible. It happens with these orders, which have been replayed on the engine.", "bold")
    say()
    narration.show(play(case))
    say()
    terminal.table(
        ["Word", "Here", "Meaning"],
        [(word.name, _spoken(_value(word, answer.values[word.name])), word.meaning) for word in answer.condition.words],
    )


def _show_proof(answer: Answer) -> None:
    if answer.orders is None:
        say("Impossible. This is proved for any number of orders, at any prices and sizes.", "bold")
    else:
        bound = f"{answer.orders} order{'s' * (answer.orders != 1)}"
        say(f"Impossible with up to {bound} on the book, at any prices and sizes.", "bold")
        say("It is not proved for more, and may be possible with more. --orders raises the bound.", terminal.DOUBTFUL)
    say()
    terminal.table(["Word", "Meaning"], [(word.name, word.meaning) for word in answer.condition.words])
    say()
    if missing := [word.name for word in answer.condition.words if word.may_be_missing]:
        say(f"Where there is no {' or no '.join(missing)}, a comparison that uses it is false.")
    say("The proof assumes:")
    for each in answer.condition.decision.assumptions:
        say(f"- {each.sentence} (See {each.discharged_by}.)", indent=2)


def _value(word: Word, value: Any) -> object:
    if word.kind is Kind.PARAGRAPHS:
        return list(dict.fromkeys(value))
    return dollars(value) if word.kind is Kind.PRICE and value is not None else value


def _spoken(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(value) or "none"
    return "none" if value is None else str(value)
