"""Standard output and error that a closed pipe or a full disk cannot stop a command at."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from ruleproof.base.errors import BadInput


class _Outlet:
    """After its first fault it takes everything and keeps nothing."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream: TextIO = stream or io.StringIO()
        self.fault: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._failing():
            self._stream.write(text)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        with self._failing():
            self._stream.flush()

    @contextmanager
    def _failing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.fault = self.fault or error
            # Python flushes once more as it exits, and would complain.
            with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded_output() -> Iterator[None]:
    """A reader that leaves early, as `head` does, has all that it wants. Any other loss is told at the end."""
    outlet = _Outlet(sys.stdout)
    try:
        with redirect_stdout(outlet):
            yield
    finally:
        outlet.flush()
        if outlet.fault is not None and not isinstance(outlet.fault, BrokenPipeError):
            cause = (outlet.fault.strerror or str(outlet.fault)).lower()
            raise BadInput(f"cannot be written: {cause}", "standard output")


@contextmanager
def guarded_errors() -> Iterator[None]:
    """There is nowhere to tell of a loss here."""
    with redirect_stderr(_Outlet(sys.stderr)):
        yield
