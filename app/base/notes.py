"""Remarks on input that is accepted. They go to standard error, or to whoever listens to the logger `ruleproof`."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOGGER = logging.getLogger("ruleproof")


def note(words: str) -> None:
    _LOGGER.warning("Note: %s", words)


class _OnceEach(logging.Handler):
    def __init__(self, tell: Callable[[str], None]) -> None:
        super().__init__(logging.WARNING)
        self._tell, self._told = tell, set[str]()

    def emit(self, record: logging.LogRecord) -> None:
        if (words := record.getMessage()) not in self._told:
            self._told.add(words)
            self._tell(words)


@contextmanager
def told_to(tell: Callable[[str], None]) -> Iterator[None]:
    """A command may read a file more than once, so each note is told only the first time."""
    _LOGGER.addHandler(handler := _OnceEach(tell))
    try:
        yield
    finally:
        _LOGGER.removeHandler(handler)
