"""The lines that say which rulebook a result is about."""

import inspect

from ruleproof.files import rulebooks
from ruleproof.invariants.claims import Rulebook
from ruleproof.show.terminal import say


def heading(rulebook: Rulebook) -> None:
    say(f"{rulebook.name}: {rulebook.title}", "bold")
    if changes := rulebooks.changed_settings(rulebook):
        say("Changed settings: " + ", ".join(f"{name} = {value}" for name, value in changes.items()))
    for clause in rulebook.clauses:
        code = inspect.unwrap(clause.replacement).__code__
        say(f"Replaced clause: {clause.original.__name__}, by {code.co_filename}, line {code.co_firstlineno}")
    say()
