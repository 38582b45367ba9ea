"""SARIF 2.1.0, which code hosts show beside the line that it names."""

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from ruleproof import counterexamples, invariants, model, proofs
from ruleproof.base.errors import Status
from ruleproof.base.versions import versions
from ruleproof.files.documents import Document

_LONGEST_ID, _LONGEST_DESCRIPTION = 255, 1000  # that GitHub takes
_LIBRARIES = {"site-packages", "dist-packages"}


@dataclass(frozen=True)
class Rule:
    """Something that was checked."""

    id: str
    sentence: str
    description: str
    help: str  # what to do about a result
    properties: Document = field(default_factory=dict)


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    function: str


@dataclass(frozen=True)
class Alert:
    """Something that fails the gate."""

    rule: str
    status: Status
    lines: Sequence[str]
    place: Place
    fingerprint: str = ""  # the same for the same fault in another run
    properties: Document = field(default_factory=dict)
    stand_ins: Sequence[Place] = ()  # for a place that is not in the user's repository


def to_sarif(rules: Iterable[Rule], alerts: Iterable[Alert]) -> str:
    listed = {each.id: _rule(each) for each in rules}
    driver = {"name": "ruleproof", "version": versions()["ruleproof"], "rules": list(listed.values())}
    document = {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "results": list(map(_result, alerts))}],
    }
    return json.dumps(document, indent=2) + "\n"


def _rule(rule: Rule) -> Document:
    return _given(
        {
            "id": _id(rule.id),
            "shortDescription": {"text": _cut(rule.sentence)},
            "fullDescription": {"text": _cut(rule.description)},
            "help": {"text": rule.help},
            "properties": rule.properties,
        }
    )


def _result(alert: Alert) -> Document:
    """A code host can show a line only in a file that it has."""
    place = next((each for each in (alert.place, *alert.stand_ins) if _in_repository(each.file)), alert.place)
    lines = list(alert.lines)
    if place != alert.place:
        lines += [f"It is decided at {_artifact(alert.place.file)['uri']}, line {alert.place.line}."]
    # In SARIF's plain text, square brackets make links.
    text = "\n".join(lines).replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return _given(
        {
            "ruleId": _id(alert.rule),
            "level": "warning" if alert.status is Status.UNDECIDED else "error",
            "message": {"text": text},
            "locations": [_location(place)],
            "partialFingerprints": alert.fingerprint and {"invariant/v1": alert.fingerprint},
            "properties": alert.properties,
        }
    )


def _location(place: Place) -> Document:
    physical = {"artifactLocation": _artifact(place.file), "region": {"startLine": max(1, place.line)}}
    return _given({"physicalLocation": physical, "logicalLocations": place.function and [{"name": place.function}]})


def _artifact(file: str) -> Document:
    """An installed file goes by its place in its package, which is the same on every machine."""
    if own := _in_repository(file):
        return {"uri": quote(own.as_posix())}
    path = Path(os.path.realpath(file))
    for room in (model, invariants, proofs, counterexamples):
        if path.is_relative_to(folder := Path(os.path.realpath(str(room.__file__))).parent):
            inside = Path(*room.__name__.split("."), path.relative_to(folder))
            return {"uri": quote(inside.as_posix()), "uriBaseId": "PACKAGES"}
    if folder_above := next((each for each in path.parents if each.name in _LIBRARIES), None):
        return {"uri": quote(path.relative_to(folder_above).as_posix()), "uriBaseId": "PACKAGES"}
    return {"uri": path.as_uri()}


def _in_repository(file: str) -> Path | None:
    """Its path from the top of the Git repository that we are in, or with none, from the working folder."""
    path, here = Path(os.path.realpath(file)), Path.cwd().resolve()
    top = next((each for each in (here, *here.parents) if os.path.exists(each / ".git")), here)
    is_inside = path.is_relative_to(top) and os.path.isfile(path) and _LIBRARIES.isdisjoint(path.relative_to(top).parts)
    return path.relative_to(top) if is_inside else None


def _id(name: str) -> str:
    ending = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
    return name if len(name) <= _LONGEST_ID else f"{name[: _LONGEST_ID - 9]}-{ending}"


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_DESCRIPTION else f"{text[: _LONGEST_DESCRIPTION - 3]}..."


def _given(fields: Document) -> Document:
    return {name: value for name, value in fields.items() if value}
