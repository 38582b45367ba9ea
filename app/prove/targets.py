"""From `FILE.py[:FUNCTION]` to the functions and claims that are meant."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ruleproof.base import user_code
from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.counterexamples.calls.contracts import all_kept
from ruleproof.counterexamples.calls.subjects import RAISES, Subject, subjects_in

RAISES_NOTHING = "raises nothing"


@dataclass(frozen=True)
class Target:
    file: str  # as it was given
    loaded: user_code.Loaded
    subject: Subject
    positions: tuple[int, ...]  # of the claims that are asked for

    def label(self, position: int) -> str:
        return RAISES_NOTHING if position == RAISES else self.subject.ensures[position].label


def targets(names: Sequence[str], only: Sequence[str] = ()) -> list[Target]:
    if not names:
        raise BadInput("name a Python file, as FILE.py or FILE.py:FUNCTION")
    found = list({each.subject.function: each for name in names for each in _named(name)}.values())
    labels = dict.fromkeys(each.label(position) for each in found for position in each.positions)
    for name in only:
        if name not in labels:
            with within("--only"):
                raise _unknown("claim", name, list(labels))
    kept = [replace(t, positions=tuple(p for p in t.positions if not only or t.label(p) in only)) for t in found]
    return [each for each in kept if each.positions]


def _named(name: str) -> list[Target]:
    parts = None if os.path.exists(name) else re.fullmatch(r"(.+?)::?([^:/\\]+)", name)
    file, function = parts.groups() if parts else (name, None)
    if os.path.isdir(file):
        raise BadInput(f"it is a folder. Name the files in it, as in {os.path.join(file, '*.py')}", file)
    with all_kept():
        loaded = user_code.load(Path(file))
    subjects = subjects_in(loaded.module)
    own = [each for each in subjects if each.function.__module__ == loaded.module.__name__]
    own = [each for each in own if each.ensures or not each.is_constructor]  # Those only say which objects exist.
    with within(file):
        chosen = own if function is None else [each for each in subjects if function in (each.name, _class_of(each))]
        if not chosen:
            raise _nothing_in(loaded, function, subjects)
    for each in chosen:
        _check_names(each)
    return [Target(file, loaded, each, (*range(len(each.ensures)), RAISES)) for each in chosen]


def _class_of(subject: Subject) -> str:
    return subject.name.rpartition(".")[0]


def _nothing_in(loaded: user_code.Loaded, function: str | None, subjects: list[Subject]) -> BadInput:
    advice = "Give it icontract's @require and @ensure, as in `@ensure(lambda result: result >= 0)`."
    subjects = [each for each in subjects if not each.is_constructor]
    if function is None and subjects:
        names = ", ".join(each.name for each in subjects)
        return BadInput(f"it only imports functions with contracts: {names}. Name one, as FILE.py:{subjects[0].name}")
    if function is not None and callable(vars(loaded.module).get(function)):
        return BadInput(f"{function} has no contracts. {advice}")
    if function is not None and subjects:
        return _unknown("function", function, [each.name for each in subjects])
    return BadInput(f"no function in it has contracts. {advice.replace('it', 'one', 1)}")


def _unknown(what: str, name: str, known: list[str]) -> BadInput:
    cause = unknown(what, name, known).cause
    return BadInput(cause.replace("`ruleproof list` shows them all.", f"Choose from: {', '.join(known)}."))


def _check_names(subject: Subject) -> None:
    """icontract would refuse every call of a function whose contract takes a name that it does not have."""
    given = {each.name for each in subject.parameters} | {"_ARGS", "_KWARGS"}
    if any(each.kind is each.VAR_KEYWORD for each in subject.parameters):
        return
    after = {"result", *(["OLD"] if subject.snapshots else [])}
    for condition in subject.conditions:
        known = given | after if condition in subject.ensures else given
        for name in (each for each in condition.needs if each not in known):
            advice = {"OLD": " OLD needs a @snapshot, and an @ensure.", "result": " Only @ensure may take it."}
            cause = f"the contract takes `{name}`, which is not a parameter of {subject.name}.{advice.get(name, '')}"
            raise BadInput(cause, condition.file, f"line {condition.line}")
