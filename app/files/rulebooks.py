"""Finding a rulebook by its built-in name, its TOML file or its mechanism's Python file, and changing its settings."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from enum import Enum
from pathlib import Path

from ruleproof.base.disk import read_text
from ruleproof.base.errors import BadInput, shown, unknown, within
from ruleproof.base.notes import note
from ruleproof.files import own_mechanisms
from ruleproof.files.documents import by_keyword, parse_toml
from ruleproof.files.values import FLAG, NAME, Notation, choice, keyword, whole_number
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.units import CENTS, MOST_DECIMALS

_MAY_OPEN_FILES = ContextVar("may_open_files", default=True)


@dataclass(frozen=True)
class Setting:
    name: str
    value: object  # as a file spells it
    allowed: str
    help: str
    notation: Notation
    ceiling: tuple[int, str] | None = None  # the most that the filing allows, and the paragraph that says so


@contextmanager
def built_in_only() -> Iterator[None]:
    """For input that must not choose a file to open: a rulebook file can name code to run."""
    before = _MAY_OPEN_FILES.set(False)
    try:
        yield
    finally:
        _MAY_OPEN_FILES.reset(before)


def load(name: str, folder: Path = Path()) -> Rulebook:
    """A built-in rulebook, or the one in a TOML or Python file. A relative path starts from `folder`."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    if not _MAY_OPEN_FILES.get():
        if _plain_name(name) not in BUILT_IN:
            raise BadInput(f"{shown(name)} is not a built-in rulebook, and no other can be used here")
        return BUILT_IN[_plain_name(name)]
    if _is_python(name):
        first, *others = own_mechanisms.rulebooks_in(name, folder)
        if others:
            raise BadInput(f"it has several rulebooks. Name one, as in {name}:{first.name}.", name)
        return first
    path = folder / name
    if _plain_name(name) in BUILT_IN and not os.path.isfile(path):
        return BUILT_IN[_plain_name(name)]
    if path.suffix.lower() != ".toml" and len(Path(name).parts) <= 1 and not os.path.isfile(path):
        raise unknown("rulebook", name, BUILT_IN)
    text = read_text(path)
    with within(str(path)):
        table = by_keyword(parse_toml(text).items())
        if "base" not in table:
            raise BadInput(f"'base' is missing. It names the rulebook to start from: {', '.join(BUILT_IN)}.")
        with within("base"):
            base = NAME.read(table.pop("base"))
            if not _is_python(base) and base not in BUILT_IN and (base := _plain_name(base)) not in BUILT_IN:
                raise unknown("built-in rulebook", base, BUILT_IN)
            start = load(base, path.parent)
        own = table.pop("clauses", None)
        rulebook = replace(with_settings(start, table), name=path.name)
        if own is None:
            return rulebook
        from ruleproof.files import own_clauses

        with within("clauses"):
            clauses = own_clauses.read(own, rulebook.mechanism, path.parent)
        return replace(rulebook, clauses=clauses, path=os.path.abspath(path))


def load_all(names: Sequence[str] | None) -> list[Rulebook]:
    """The rulebooks named, or else every built-in one. Files of one name in different folders are numbered."""
    found: dict[str, Rulebook] = {}
    for name in dict.fromkeys(names or BUILT_IN):
        for rulebook in own_mechanisms.rulebooks_in(name, Path()) if _is_python(name) else [load(name)]:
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
            if most is None and each.name in vars(CENTS):
                most = MOST_DECIMALS
            notation, allowed = whole_number(least, most), f"{least} or more" if most is None else f"{least} to {most}"
        found[each.name] = Setting(
            each.name,
            notation.write(value),
            allowed,
            each.metadata.get("help", ""),
            notation,
            each.metadata.get("ceiling"),
        )
    return found


def changed_settings(rulebook: Rulebook) -> dict[str, object]:
    """Where the rulebook differs from its base, as a file spells it."""
    base = settings(rulebook.original)
    return {name: each.value for name, each in settings(rulebook).items() if each.value != base[name].value}


def with_settings(rulebook: Rulebook, changes: Mapping[str, object]) -> Rulebook:
    known = settings(rulebook)
    values = {}
    for name, value in by_keyword(changes.items()).items():
        if name not in known:
            raise unknown("setting", name, known)
        with within(name):
            values[name] = known[name].notation.read(value)
        if (ceiling := known[name].ceiling) is not None and values[name] > ceiling[0]:
            most, paragraph = ceiling
            note(f"{name} = {values[name]} is above the {most} that {paragraph} allows. It is used as given.")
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


def _is_python(name: str) -> bool:
    return name.endswith(".py") or ".py:" in name


def _plain_name(name: str) -> str:
    return keyword(name).replace("_", "-")
