"""How every command ends: it writes its files, shows its result, and exits with the result's status."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn, Protocol, TypeVar

from ruleproof.base import disk
from ruleproof.base.errors import Status
from ruleproof.files.documents import Document
from ruleproof.show import terminal


class Result(Protocol):
    """What each job's `result.py` defines."""

    @property
    def status(self) -> Status: ...

    def document(self) -> Document: ...


Found = TypeVar("Found", bound=Result)


def writer(
    formats: Sequence[tuple[Path | None, Callable[[Found], str]]], folders: Sequence[Path | None]
) -> Callable[[Found], None]:
    """What writes a result in each format that was given a path. A bad place is refused now, before the long work."""
    wanted = [(path, as_text) for path, as_text in formats if path]
    disk.check_outputs([path for path, _ in wanted], folders)

    def write(result: Found) -> None:
        for path, as_text in wanted:
            disk.write_text(path, as_text(result))

    return write


def deliver(
    result: Found, as_json: bool, show: Callable[[Found], None], write: Callable[[], None] = lambda: None
) -> NoReturn:
    """A file that cannot be written does not cost the result, nor a closed pipe the files."""
    try:
        write()
    finally:
        if as_json:
            terminal.emit(result.document())
        else:
            show(result)
    raise SystemExit(result.status)
