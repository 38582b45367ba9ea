"""Refutations as pytest tests, which need only the user's own code and icontract."""

import os
import re
from collections.abc import Container, Sequence
from itertools import count
from pathlib import Path

from ruleproof.base import disk
from ruleproof.base.errors import BadInput
from ruleproof.counterexamples.calls.contracts import Condition
from ruleproof.counterexamples.calls.replay import Witness, public_name
from ruleproof.prove.result import Claim, Results
from ruleproof.prove.targets import Target
from ruleproof.show.terminal import printable

_HEADING = '"""Calls that `ruleproof prove` found. Each test fails for as long as its call breaks the claim."""'


def files_for(place: Path, targets: Sequence[Target]) -> list[Path]:
    """Where each function's tests would go: in the one file if that is what was named, or else in one of its own.

    It refuses, before any long work, to write over a file that it did not write.
    """
    names: list[str] = []
    for each in targets:
        names.append(_unused(f"test_{_plain(Path(each.file).stem)}_{_plain(each.subject.name)}", names))
    files = [place if place.suffix == ".py" else place / f"{name}.py" for name in names]
    for file in dict.fromkeys(files):
        disk.check_file(file)
        if file.is_file() and file.stat().st_size and not disk.read_text(file).startswith(_HEADING):
            raise BadInput("--save would write over it, and did not write it. Name another place.", str(file))
    return files


def save(files: Sequence[Path], targets: Sequence[Target], results: Results) -> None:
    for file in dict.fromkeys(files):
        tests: dict[str, list[str]] = {}
        folders: dict[str, None] = {}
        for own, target, function in zip(files, targets, results.functions, strict=True):
            for position, claim in zip(target.positions, function.claims, strict=True):
                if own == file and claim.witness is not None:
                    name = _unused(f"test_{_plain(function.function)}_{_plain(claim.label)[:60]}", tests)
                    tests[name] = _test(target, position, claim, claim.witness)
                    folders[os.path.relpath(_root(target), file.parent.resolve())] = None
        if tests:
            lines = [_HEADING, "", "import sys", "from pathlib import Path", ""]
            lines += [f"sys.path.insert(0, str(Path(__file__).resolve().parent / {each!r}))" for each in folders]
            for name, body in tests.items():
                lines += ["", "", f"def {name}():", *(f"    {line}".rstrip() for line in body)]
            disk.write_text(file, "\n".join(lines) + "\n")


def _test(target: Target, position: int, claim: Claim, witness: Witness) -> list[str]:
    subject = target.subject
    outcome = f"returned {witness.returned}" if witness.returned is not None else f"raised {witness.raised}"
    lines = [f"# {printable(each)}" for each in (f"Claim: {claim.label}", f"The call {outcome}")]
    lines += [*witness.imports, ""]
    if not claim.source or not subject.ensures[position].is_off:
        return [*lines, witness.call] if witness.is_steady else [*lines, "for _ in range(1000):", f"    {witness.call}"]
    given = ", ".join(f"{name}={text}" for name, text in witness.arguments.items())
    old = ", ".join(f"{each.label!r}: eval({_expression(each)!r}, names)" for each in subject.snapshots)
    return [
        *lines,
        "# The contract is not enabled, so the test checks it.",
        f"arguments = dict({given})",
        f"names = vars(sys.modules[{public_name(subject.module.__name__)!r}]) | arguments",
        *([f"names['OLD'] = type('Old', (), {{{old}}})"] if old else []),
        f"names['result'] = eval({subject.name!r}, names)(**arguments)",
        f"assert eval({_expression(subject.ensures[position])!r}, names)",
    ]


def _expression(condition: Condition) -> str:
    is_named = condition.text == getattr(condition.function, "__name__", None)
    return condition.text + (f"({', '.join(f'{each}={each}' for each in condition.needs)})" if is_named else "")


def _root(target: Target) -> Path:
    """The folder from which the module's name starts."""
    path = Path(target.file).resolve()
    depth = public_name(target.subject.module.__name__).count(".") if (path.parent / "__init__.py").is_file() else 0
    return path.parents[depth + (path.stem == "__init__")]


def _plain(words: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", words.lower())) or "it"


def _unused(name: str, taken: Container[str]) -> str:
    return name if name not in taken else next(f"{name}_{n}" for n in count(2) if f"{name}_{n}" not in taken)
