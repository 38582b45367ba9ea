"""Reading text as editors save it, and writing it so that no file is ever left half done."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ruleproof.base import streams
from ruleproof.base.errors import BadInput, within
from ruleproof.base.streams import reason

LARGEST_FILE = 64 * 2**20


def read_text(path: Path) -> str:
    """The file's text, with any line ends turned into newlines."""
    with within(str(path)):
        return "".join(streams.text(at_most(LARGEST_FILE, streams.binary(path))))


def at_most(limit: int, pieces: Iterator[bytes]) -> Iterator[bytes]:
    size = 0
    for piece in pieces:
        size += len(piece)
        if size > limit:
            raise BadInput(f"it is larger than the limit of {limit // 2**20} MB")
        yield piece


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Replace the file in one step, making its folder if need be. A failure leaves the old file as it was."""
    try:
        is_device = path.exists() and not path.is_file()  # A device or a pipe cannot be replaced.
        with path.open("wb") if is_device else _draft(Path(os.path.realpath(path))) as file:
            yield file
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot be written: {reason(error)}", str(path)) from None


def check_outputs(files: Iterable[Path | None] = (), folders: Iterable[Path | None] = ()) -> None:
    """Check those that were asked for."""
    for path in filter(None, files):
        check_file(path)
    for path in filter(None, folders):
        check_folder(path)


def check_folder(path: Path) -> None:
    """Refuse, before any long work, a folder in which nothing could be written. Nothing is created."""
    try:
        nearest = next(each for each in (path, *path.absolute().parents) if each.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot be written to: {reason(error)}", str(path)) from None


def check_file(path: Path) -> None:
    """The same for a file."""
    if os.path.isdir(path):
        raise BadInput("cannot be written: it is a folder", str(path))
    if not os.path.exists(path):
        check_folder(path.parent)


@contextmanager
def _draft(path: Path) -> Iterator[BinaryIO]:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".ruleproof-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
