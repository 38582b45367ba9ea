"""Where `--save` puts a witness."""

from pathlib import Path

from ruleproof.files import scenarios
from ruleproof.files.documents import Document
from ruleproof.show import terminal


def save_witness(folder: Path | None, rulebook: str, invariant: str, witness: Document | None) -> None:
    """If a folder was asked for, and there is a witness."""
    if folder is not None and witness is not None:
        save_scenario(folder_for(folder, rulebook) / f"{invariant}.json", witness)


def folder_for(folder: Path, rulebook: str) -> Path:
    return folder / rulebook.replace(".toml", "")


def save_scenario(path: Path, witness: Document) -> None:
    scenarios.save(path, witness)
    terminal.warn(f"Saved {path}")
