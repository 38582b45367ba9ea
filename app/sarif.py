"""Surprises as SARIF 2.1.0, which code hosts show beside the line that decided them."""

import json
import os
from pathlib import Path
from urllib.parse import quote

from ruleproof import narration, replays
from ruleproof.blame import deciding_place
from ruleproof.documents import Document
from ruleproof.errors import Status
from ruleproof.invariants.verdicts import Finding
from ruleproof.results import Results, status, verdict_words, versions


def to_sarif(results: Results) -> str:
    """Every invariant checked is a rule. Only what fails the gate is a result."""
    rules = {
        each.invariant.name: {
            "id": each.invariant.name,
            "shortDescription": {"text": each.invariant.sentence},
            "properties": {"paragraph": each.invariant.rule},
        }
        for each in results.findings
    }
    found = [_result(results, each) for each in results.findings if not each.as_expected]
    for each in (each for each in results.replays if each.surprises):
        rules["replay"] = {"id": "replay", "shortDescription": {"text": "The shipped scenarios replay."}}
        location = _location(str(replays.FOLDERS[each.kind] / each.rulebook / f"{each.name}.json"), 1)
        message = {"text": " ".join(each.surprises)}
        found.append({"ruleId": "replay", "level": "error", "message": message, "locations": [location]})
    driver = {"name": "ruleproof", "version": versions()["ruleproof"], "rules": list(rules.values())}
    document = {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "results": found}],
    }
    return json.dumps(document, indent=2) + "\n"


def _result(results: Results, finding: Finding) -> Document:
    invariant, place = finding.invariant, deciding_place(results.rulebooks[finding.rulebook], finding)
    verdict = f"{invariant.name} is {verdict_words(finding)} under {finding.rulebook}"
    lines = [f"{verdict}; expected: {invariant.expected.value}.", f"{invariant.rule}: {invariant.sentence}"]
    lines += [*filter(None, [finding.note]), *map(narration.event_sentence, finding.events or ())]
    # In SARIF's plain text, square brackets make links.
    text = "\n".join(lines).replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {
        "ruleId": invariant.name,
        "level": "warning" if status(finding) is Status.UNDECIDED else "error",
        "message": {"text": text},
        "locations": [_location(place.file, place.line) | {"logicalLocations": [{"name": place.function}]}],
        "partialFingerprints": {"invariant/v1": f"{finding.rulebook}/{invariant.name}"},
        "properties": {"rulebook": finding.rulebook, "scenario": results.witness(finding)},
    }


def _location(file: str, line: int) -> Document:
    """Relative to the working folder if it lies in that, as code hosts want."""
    path, here = Path(os.path.realpath(file)), Path.cwd().resolve()
    uri = quote(path.relative_to(here).as_posix()) if path.is_relative_to(here) else path.as_uri()
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": {"startLine": line}}}
