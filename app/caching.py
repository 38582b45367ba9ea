"""Where results are kept between runs."""

import os
from pathlib import Path


def cache_folder() -> Path | None:
    """None if the user has no home to keep one in."""
    if own := os.environ.get("RULEPROOF_CACHE"):
        return Path(own)
    shared = os.environ.get("XDG_CACHE_HOME", "")
    folder = Path(shared if os.path.isabs(shared) else os.path.expanduser("~/.cache"))
    return folder / "ruleproof" if folder.is_absolute() else None
