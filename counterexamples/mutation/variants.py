"""The settings under which a mutant is tried. One engine serves them all, so code for one is not dead in another."""

from collections.abc import Container
from dataclasses import fields, replace
from enum import Enum
from typing import Any

from ruleproof.invariants.claims import Rulebook


def choices(rules: Any) -> dict[str, list[Any]]:
    """The options of each setting that is a choice."""
    values = {setting.name: getattr(rules, setting.name) for setting in fields(rules)}
    return {
        name: list(type(value)) if isinstance(value, Enum) else [True, False]
        for name, value in values.items()
        if isinstance(value, Enum | bool)
    }


def variants(rulebook: Rulebook, among: Container[str] | None = None) -> list[Rulebook]:
    """The rulebook itself, then with each choice, or each of those named, changed to each other option in turn."""
    return [rulebook] + [
        replace(rulebook, rules=replace(rulebook.rules, **{name: option}))
        for name, options in choices(rulebook.rules).items()
        if among is None or name in among
        for option in options
        if option != getattr(rulebook.rules, name)
    ]
