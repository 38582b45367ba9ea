"""The scenarios that come with a rulebook: the filings' worked examples, and the saved witnesses."""

from pathlib import Path

from ruleproof import counterexamples

FOLDERS = {
    "example": Path(__file__).parents[1] / "examples",
    "witness": Path(counterexamples.__file__).parent / "witnesses",
}


def shipped(base: str) -> list[tuple[str, Path]]:
    """The kind and the file of each scenario that ships with a built-in rulebook."""
    return [(kind, path) for kind, folder in FOLDERS.items() for path in sorted((folder / base).glob("*.json"))]
