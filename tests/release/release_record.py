"""The record of what has been released: under each subject, facts that may be added to and never taken away.

To record a new release, run these tests on it with RULEPROOF_RECORD=1. That only adds to `record/`.
"""

import json
import os
from pathlib import Path

STORED = Path(__file__).parent / "stored"
_RECORD = Path(__file__).parent / "record"
_JSON_TYPES = {bool: "bool", int: "int", float: "number", str: "text", list: "list", dict: "object", type(None): ""}


def recorded(name):
    return json.loads((_RECORD / f"{name}.json").read_text())


def assert_kept(name, present):
    """Each recorded fact is among those `present`, which maps a subject to its facts."""
    if os.environ.get("RULEPROOF_RECORD"):
        _add(name, present)
    record = recorded(name)
    lost = [f"{key}: {fact}" for key, facts in record.items() for fact in facts if fact not in present.get(key, ())]
    assert record
    assert not lost, "Released, and now gone or changed:\n" + "\n".join(lost)


def _add(name, present):
    path = _RECORD / f"{name}.json"
    record = recorded(name) if path.exists() else {}
    for key, facts in present.items():
        record[key] = sorted({*record.get(key, ()), *facts})
    path.write_text("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(record[key])}" for key in record) + "\n}\n")


def shape(*documents, opaque=()):
    """For each path to an object, its fields and their types. What an `opaque` field holds varies by run."""
    found = {}

    def visit(path, value):
        if isinstance(value, list):
            for each in value:
                visit(f"{path}[]", each)
        elif isinstance(value, dict):
            facts = found.setdefault(path, set())
            for name, each in value.items():
                facts.update([name, f"{name} {_JSON_TYPES[type(each)]}".strip()])
                if name not in opaque:
                    if isinstance(each, list) and any(isinstance(item, str) for item in each):
                        facts.add(f"{name} list of text")
                    visit(f"{path}.{name}", each)

    for document in documents:
        visit("$", document)
    return found
