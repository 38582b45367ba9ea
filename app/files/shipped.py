"""The scenarios that come with a rulebook: the filings' worked examples, saved witnesses, and drills of the session."""

from pathlib import Path

from ruleproof.invariants.claims import Mechanism
from ruleproof.invariants.parts import imported
from ruleproof.invariants.rulebooks import BUILT_IN


def shipped(base: str, mechanism: Mechanism | None = None) -> list[tuple[str, Path]]:
    """The kind and the file of each scenario that ships with a rulebook. A built-in one needs only its name."""
    found = folders(mechanism or BUILT_IN[base].mechanism).items()
    return [(kind, path) for kind, folder in found for path in sorted((folder / base).glob("*.json"))]


def saved_witnesses(mechanism: Mechanism, invariant: str) -> list[Path]:
    """Those of any of its rulebooks."""
    folder = folders(mechanism).get("witness")
    paths = [folder / each.name / f"{invariant}.json" for each in mechanism.rulebooks] if folder else []
    return sorted(path for path in paths if path.is_file())


def folders(mechanism: Mechanism) -> dict[str, Path]:
    """By the kind of scenario that is in them."""
    named = {"example": mechanism.examples, "witness": mechanism.witnesses, "drill": mechanism.drills}
    return {kind: _located(*name.split(":")) for kind, name in named.items() if name}


def _located(package: str, folder: str) -> Path:
    return Path(imported(f"{package}:__file__")).parent / folder
