"""An answer for a person at a terminal."""

from ruleproof.ask.result import Answer, Possibility
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.vocabulary.words import Kind
from ruleproof.show import narration, terminal
from ruleproof.show.headings import heading
from ruleproof.show.outcomes import play
from ruleproof.show.terminal import say


def show(answer: Answer) -> None:
    heading(answer.rulebook)
    say(f"Can this happen?  {answer.condition.text}", "bold")
    say(f"The question is about {answer.condition.subject}.", indent=2)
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
        [
            (word.name, len(here) if word.kind is Kind.ORDERS else _spoken(here), word.meaning)
            for word in answer.condition.words
            for here in [answer.written[word.name]]
        ],
    )
    if names := [each.name for each in answer.condition.fields]:
        say()
        rows = [[n, *(_spoken(order[name]) for name in names)] for n, order in enumerate(answer.written["orders"], 1)]
        terminal.table(["Order", *names], rows)


def _show_proof(answer: Answer) -> None:
    if answer.orders is None:
        say("Impossible. This is proved for any number of orders, at any prices and sizes.", "bold")
    else:
        bound = f"{answer.orders} order{'s' * (answer.orders != 1)}"
        say(f"Impossible with up to {bound} on the book, at any prices and sizes.", "bold")
        say("It is not proved for more, and may be possible with more. --orders raises the bound.", terminal.DOUBTFUL)
    say()
    used = [(each.name, each.meaning, each.may_be_missing) for each in answer.condition.words]
    used += [(f"o.{each.name}", each.meaning, each.may_be_missing) for each in answer.condition.fields]
    terminal.table(["Word", "Meaning"], [(name, meaning) for name, meaning, _ in used])
    say()
    if missing := [name for name, _, may_be_missing in used if may_be_missing]:
        say(f"Where there is no {' or no '.join(missing)}, a comparison that uses it is false.")
    say("The proof assumes:")
    for each in answer.condition.decision.assumptions:
        say(f"- {each.sentence} (See {each.discharged_by}.)", indent=2)


def _spoken(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(value) or "none"
    return "none" if value is None else str(value)
