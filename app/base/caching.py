"""Where results are kept between runs, and how it is told that the code behind them has not changed."""

import hashlib
import os
from pathlib import Path
from types import ModuleType


def cache_folder() -> Path | None:
    """None if the user has no home to keep one in."""
    if own := os.environ.get("RULEPROOF_CACHE"):
        return Path(own)
    shared = os.environ.get("XDG_CACHE_HOME", "")
    folder = Path(shared if os.path.isabs(shared) else os.path.expanduser("~/.cache"))
    return folder / "ruleproof" if folder.is_absolute() else None


def source_digest(*packages: ModuleType) -> str:
    digest = hashlib.sha256()
    for package in packages:
        for path in sorted(Path(str(package.__file__)).parent.rglob("*.py")):
            digest.update(f"{path.name}\0".encode() + path.read_bytes())
    return digest.hexdigest()
