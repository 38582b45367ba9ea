"""Finding a rulebook by its built-in name or its TOML file, and changing its settings."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal, InvalidOperation
from enum import Enum
from pathlib import Path
from typing import Any

from ruleproof.errors import BadInput, bad_syntax, unknown, within
from ruleproof.files import read_text
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.values import FLAG, NAME, Notation, choice, whole_number


@dataclass(frozen=True)
class Setting:
    name: str
    value: object  # as a file spells it
    allowed: str
    help: str
    notation: Notation


def load(name: str, folder: Path = Path()) -> Rulebook:
    """A built-in rulebook, or the one in a TOML file. A relative path starts from `folder`."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    path = folder / name
    if path.suffix.lower() != ".toml" and len(Path(name).parts) <= 1 and not os.path.isfile(path):
        raise unknown("rulebook", name, BUILT_IN)
    text = read_text(path)
    with within(str(path)):
        table = _parse(text)
        if "base" not in table:
            raise BadInput(f"'base' is missing. It names the rulebook to start from: {', '.join(BUILT_IN)}.")
        with within("base"):
            base = NAME.read(table.pop("base"))
            if base not in BUILT_IN:
                raise unknown("built-in rulebook", base, BUILT_IN)
        own = table.pop("clauses", None)
        rulebook = replace(with_settings(BUILT_IN[base], table), name=path.name)
        if own is None:
            return rulebook
        from ruleproof import own_clauses

        with within("clauses"):
            clauses = own_clauses.read(own, rulebook.mechanism, path.parent)
        return replace(rulebook, clauses=clauses, path=os.path.abspath(path))


def load_all(names: Sequence[str] | None) -> list[Rulebook]:
    """The rulebooks named, or else every built-in one. Files of one name in different folders are numbered."""
    found: dict[str, Rulebook] = {}
    for name in dict.fromkeys(names or BUILT_IN):
        rulebook = load(name)
        label = rulebook.name if rulebook.name not in found else f"{rulebook.name}#{len(found) + 1}"
        found[label] = replace(rulebook, name=label)
    return list(found.values())


def settings(rulebook: Rulebook) -> dict[str, Setting]:
    """Read off the fields of the mechanism's Rules, so that a new field is at once a new setting."""
    found = {}
    for each in fields(rulebook.rules):
        value = getattr(rulebook.rules, each.name)
        if isinstance(value, Enum):
            notation, allowed = choice(type(value)), ", ".join(option.value for option in type(value))
        elif isinstance(value, bool):
            notation, allowed = FLAG, "true, false"
        else:
            least, most = each.metadata.get("least", 0), each.metadata.get("most")
            notation, allowed = whole_number(least, most), f"{least} or more" if most is None else f"{least} to {most}"
        found[each.name] = Setting(each.name, notation.write(value), allowed, each.metadata["help"], notation)
    return found


def changed_settings(rulebook: Rulebook) -> dict[str, object]:
    """Where the rulebook differs from its base, as a file spells it."""
    base = settings(BUILT_IN[rulebook.base])
    return {name: each.value for name, each in settings(rulebook).items() if each.value != base[name].value}


def with_settings(rulebook: Rulebook, changes: Mapping[str, object]) -> Rulebook:
    known = settings(rulebook)
    values = {}
    for name, value in changes.items():
        if name not in known:
            raise unknown("setting", name, known)
        with within(name):
            values[name] = known[name].notation.read(value)
    return replace(rulebook, rules=replace(rulebook.rules, **values))


def select(rulebooks: Sequence[Rulebook], only: Iterable[str] | None) -> list[tuple[Rulebook, Invariant]]:
    """Each rulebook with each of its invariants, or with those of them that `only` names."""
    work = [(rulebook, invariant) for rulebook in rulebooks for invariant in rulebook.invariants]
    known = dict.fromkeys(invariant.name for _, invariant in work)
    wanted = list(only or known)
    for name in wanted:
        if name in known:
            continue
        if any(each.name == name for rulebook in rulebooks for each in rulebook.mechanism.invariants):
            raise BadInput(f"the invariant {name!r} is not claimed under these settings")
        raise unknown("invariant", name, known)
    return [(rulebook, invariant) for rulebook, invariant in work if invariant.name in wanted]


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        found = re.fullmatch(r"(.+) \(at line (\d+), column (\d+)\)", str(error))
        if found is None:
            raise BadInput(f"not valid TOML: {error}") from None
        cause = found[1].replace("Invalid value", "expected a number, true, false or a name in quotes")
        raise bad_syntax("TOML", cause, text, int(found[2]), int(found[3])) from None
    except RecursionError:
        raise BadInput("the TOML is nested too deeply") from None
    except (ValueError, InvalidOperation):
        raise BadInput("a number in it is too long to read") from None
