"""The controls that the page draws, read off a rulebook's events, settings and words. Every value is text."""

from dataclasses import MISSING
from enum import Enum
from functools import cache
from typing import get_args, get_type_hints

from ruleproof.files import rows, rulebooks, scenarios
from ruleproof.files.documents import Document
from ruleproof.files.rows import Layout
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.vocabulary.words import Field, Word
from ruleproof.model.units import CENTS
from ruleproof.readings import switches_of
from ruleproof.serve.result import Start

_EVENTS = {
    "away": "Other markets' prices",
    "market": "Trading conditions",
    "security": "Choice of algorithm",
    "solicit": "Agency Order, paired",
    "tick": "Time passes",
}
_TERMS = {
    "aon": "all-or-none",
    "ask": "offer",
    "capacity": "account",
    "closes_at": "closing time",
    "dna": "do not auction",
    "id": "name",
    "min_qty": "minimum size",
    "mini": "mini options",
    "notice": "customer was notified",
    "short": "short sale",
    "tif": "time in force",
}
_VALUES = {
    "broker_dealer": "Broker-dealer",
    "false": "No",
    "fok": "Fill or kill",
    "gtc": "Good till cancelled",
    "ioc": "Immediate or cancel",
    "true": "Yes",
}


def bench(start: Start) -> Document:
    """The rows of the table, what each kind of row can hold, and the settings that can be switched."""
    rulebook, events = start.outcome.scenario.rulebook, start.outcome.scenario.events
    layouts = rows.layouts(rulebook.mechanism, rulebook.units)
    remedy = start.answer.inquiry.probe.remedy if start.answer else {}
    kin = [each for each in BUILT_IN.values() if each.mechanism is rulebook.mechanism and each.rules != rulebook.rules]
    return {
        "events": [_texts(row) for row in scenarios.to_document(rulebook, events)["events"]],
        "kinds": {name: _kind(each, rows.has_series(layouts)) for name, each in layouts.items()},
        "switches": _switches(rulebook),
        "switched": _texts(dict(remedy)),
        "kin": [{"title": each.title, "settings": _settings(each)} for each in kin if each.units == rulebook.units],
    }


def vocabularies(rulebook: Rulebook) -> list[Document]:
    return [
        {
            "label": _plain(each.name.replace("-", " ")),
            "subject": each.subject,
            "words": [_word(word) for word in each.words.values()],
            "fields": [_word(field) | {"choices": _choices(field.choices)} for field in each.fields.values()],
            "paragraphs": sorted(each.paragraphs),
        }
        for each in rulebook.mechanism.vocabularies
    ]


def _word(word: Word | Field) -> Document:
    kind = word.kind.name.lower()
    label = _TERMS.get(word.name) or " ".join(_TERMS[each] if each == "aon" else each for each in word.name.split("_"))
    return {"name": word.name, "label": label, "meaning": word.meaning, "kind": kind, "optional": word.may_be_missing}


def _kind(layout: Layout, has_series: bool) -> Document:
    """A list keeps the order of its terms, which JSON's objects need not."""
    names = [name for name in layout.notations if name in layout.defaults and (has_series or name != "series")]
    label = _EVENTS.get(layout.name) or _plain(layout.name)
    return {"label": label, "terms": [_term(layout, name) for name in names]}


def _term(layout: Layout, name: str) -> Document:
    notation, default, hint = layout.notations[name], layout.defaults[name], get_type_hints(layout.event)[name]
    held, own = next(iter(get_args(hint)), hint), name.removeprefix("contra_")
    words = ("Solicited Order's " if own != name else "") + _TERMS.get(own, own.replace("_", " "))
    options = ("true", "false") if held is bool else tuple(e.value for e in held) if issubclass(held, Enum) else ()
    return {
        "name": name,
        "label": words[0].upper() + words[1:] + {"price": " ($)", "time": " (ms)"}.get(notation.kind, ""),
        "kind": notation.kind,
        "choices": _choices(options),
        "default": _text(notation.write(default)) if options and default not in (MISSING, None) else "",
        "required": name in layout.required,
    }


def _switches(rulebook: Rulebook) -> list[Document]:
    readings, probes = _readings(rulebook.base), rulebook.mechanism.probes
    found = []
    for name, each in rulebooks.settings(rulebook).items():
        mended = [probe.title for probe in probes if name in probe.remedy and rulebook.base in probe.rulebooks]
        options = tuple(each.allowed.split(", ")) if each.notation.kind == "word" else ()
        group = "remedies" if mended else "readings" if name in readings else "others"
        about = f"Remedy for: {'; '.join(mended)}." if mended else ""
        if name not in vars(CENTS):
            control = {"label": each.help.replace("`", ""), "choices": _choices(options), "default": _text(each.value)}
            found.append(control | {"name": name, "kind": each.notation.kind, "group": group, "about": about})
    return found


@cache
def _readings(base: str) -> set[str]:
    return {each.setting for each in switches_of(BUILT_IN[base])}


def _settings(rulebook: Rulebook) -> dict[str, str]:
    return _texts({name: each.value for name, each in rulebooks.settings(rulebook).items()})


def _choices(options: tuple[str, ...]) -> list[tuple[str, str]]:
    return [(each, _VALUES.get(each) or _plain(each)) for each in options]


def _plain(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _texts(values: Document) -> dict[str, str]:
    return {name: _text(value) for name, value in values.items()}


def _text(value: object) -> str:
    """JavaScript would round a long number."""
    return str(value).lower() if isinstance(value, bool) else str(value)
