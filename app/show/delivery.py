"""How every command ends: it writes its files, shows its result, and exits with the result's status."""

from collections.abc import Callable
from typing import NoReturn, Protocol, TypeVar

from ruleproof.base.errors import Status
from ruleproof.files.documents import Document
from ruleproof.show import terminal


class Result(Protocol):
    """What each job's `result.py` defines."""

    @property
    def status(self) -> Status: ...

    def document(self) -> Document: ...


Found = TypeVar("Found", bound=Result)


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
