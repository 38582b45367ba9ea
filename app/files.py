"""Reading text as editors save it, and writing it so that no file is ever left half done."""

import codecs
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from ruleproof.errors import BadInput

LARGEST_FILE = 64 * 2**20

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """The file's text, with any line ends turned into newlines."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot be read: {_reason(error)}", str(path)) from None
    if len(data) > LARGEST_FILE:
        raise BadInput(f"it is larger than the limit of {LARGEST_FILE // 2**20} MB", str(path))
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"this is not {encoding.upper()} text. Save the file as UTF-8."
        raise BadInput(cause, str(path), f"line {line}") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def write_text(path: Path, text: str) -> None:
    """Replace the file in one step, making its folder if need be. A failure leaves the old file as it was."""
    try:
        if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
            path.write_text(text, encoding="utf-8")
        else:
            _replace(Path(os.path.realpath(path)), text)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot be written: {_reason(error)}", str(path)) from None


def check_folder(path: Path) -> None:
    """Refuse, before any long work, a folder in which nothing could be written. Nothing is created."""
    try:
        nearest = next(each for each in (path, *path.absolute().parents) if each.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot be written to: {_reason(error)}", str(path)) from None


def check_file(path: Path) -> None:
    """The same for a file."""
    if os.path.isdir(path):
        raise BadInput("cannot be written: it is a folder", str(path))
    if not os.path.exists(path):
        check_folder(path.parent)


def _replace(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".ruleproof-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _encoding(data: bytes) -> str:
    """A byte-order mark tells. Without one, the zero half of a first ASCII character gives UTF-16 away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if data[1:2] == b"\0" else "utf-8"


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
