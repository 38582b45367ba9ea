"""Solvers' answers on disk, under a hash of the question and of who was asked."""

import hashlib
import json
import os
from contextlib import suppress
from functools import cache
from pathlib import Path


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()


@cache
def _prover() -> str:
    """Any change to the prover may change what a question means."""
    return _digest(*(path.read_text("utf-8") for path in sorted(Path(__file__).parents[1].rglob("*.py"))))


class Cache:
    """Each entry carries a checksum that covers its key, so a damaged or misplaced one reads as absent."""

    def __init__(self, directory: Path | None) -> None:
        self._directory = directory

    def get(self, solver: str, question: str) -> str | None:
        if self._directory is None:
            return None
        key = _digest(_prover(), solver, question)
        with suppress(OSError, ValueError, TypeError, RecursionError):
            answer, checksum = json.loads((self._directory / key).read_bytes())
            if checksum == _digest(key, answer):
                return str(answer)
        return None

    def put(self, solver: str, question: str, answer: str) -> None:
        """A cache that cannot be written only costs time."""
        if self._directory is not None:
            key = _digest(_prover(), solver, question)
            draft = self._directory / f"{key}.{os.getpid()}"
            with suppress(OSError):
                self._directory.mkdir(parents=True, exist_ok=True)
                draft.write_text(json.dumps([answer, _digest(key, answer)]))
                draft.replace(self._directory / key)
