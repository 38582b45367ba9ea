"""The settings under which a mutant is tried. One engine serves them all, so code for one is not dead in another."""

from dataclasses import fields, replace
from enum import Enum

from ruleproof.invariants.claims import Rulebook


def variants(rulebook: Rulebook) -> list[Rulebook]:
    """The rulebook itself, then with each setting that is a choice changed to each other option, one at a time."""
    found = [rulebook]
    for setting in fields(rulebook.rules):
        value = getattr(rulebook.rules, setting.name)
        options = list(type(value)) if isinstance(value, Enum) else [True, False] if isinstance(value, bool) else []
        found += [
            replace(rulebook, rules=replace(rulebook.rules, **{setting.name: option}))
            for option in options
            if option != value
        ]
    return found
