"""SARIF 2.1.0, which code hosts show beside the line that it names."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from ruleproof.base.errors import Status
from ruleproof.base.versions import versions
from ruleproof.files.documents import Document


@dataclass(frozen=True)
class Rule:
    """Something that was checked."""

    id: str
    sentence: str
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


def to_sarif(rules: Iterable[Rule], alerts: Iterable[Alert]) -> str:
    listed = {
        each.id: _given({"id": each.id, "shortDescription": {"text": each.sentence}, "properties": each.properties})
        for each in rules
    }
    driver = {"name": "ruleproof", "version": versions()["ruleproof"], "rules": list(listed.values())}
    document = {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "results": list(map(_result, alerts))}],
    }
    return json.dumps(document, indent=2) + "\n"


def _result(alert: Alert) -> Document:
    # In SARIF's plain text, square brackets make links.
    text = "\n".join(alert.lines).replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return _given(
        {
            "ruleId": alert.rule,
            "level": "warning" if alert.status is Status.UNDECIDED else "error",
            "message": {"text": text},
            "locations": [_location(alert.place)],
            "partialFingerprints": alert.fingerprint and {"invariant/v1": alert.fingerprint},
            "properties": alert.properties,
        }
    )


def _location(place: Place) -> Document:
    """Relative to the working folder if it lies in that, as code hosts want."""
    path, here = Path(os.path.realpath(place.file)), Path.cwd().resolve()
    uri = quote(path.relative_to(here).as_posix()) if path.is_relative_to(here) else path.as_uri()
    physical = {"artifactLocation": {"uri": uri}, "region": {"startLine": place.line}}
    return _given({"physicalLocation": physical, "logicalLocations": place.function and [{"name": place.function}]})


def _given(fields: Document) -> Document:
    return {name: value for name, value in fields.items() if value}
