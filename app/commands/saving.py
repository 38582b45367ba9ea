"""Where `--save` puts a witness."""

from pathlib import Path

from ruleproof import scenarios, terminal
from ruleproof.documents import Document


def save_witness(folder: Path, rulebook: str, invariant: str, witness: Document) -> None:
    path = folder / rulebook.replace(".toml", "") / f"{invariant}.json"
    scenarios.save(path, witness)
    terminal.warn(f"Saved {path}")
