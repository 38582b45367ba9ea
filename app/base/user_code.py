"""Running a user's Python file as it is on disk now, so that the prover reads just the text that was run."""

import hashlib
import io
import linecache
import os
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from ruleproof.base.errors import BadInput
from ruleproof.base.user_imports import Imports, is_installed
from ruleproof.model.rebinding import as_written
from ruleproof.proofs.solving.addresses import REMAKE


@dataclass(frozen=True)
class Loaded:
    module: ModuleType
    modules: list[ModuleType]  # it, and each module of the user's that it has imported, directly or not
    # By absolute path, a digest of each of the user's files that it read or may yet import. Data files are among them.
    files: dict[Path, str]

    @property
    def digest(self) -> str:
        """For a cache's key. It does not cover what the code takes from elsewhere, such as the environment."""
        return hashlib.sha256(repr(sorted(self.files.items())).encode()).hexdigest()


_runs: dict[Path, tuple[object, Imports, Loaded]] = {}
_opened: list[set[Path]] = []  # a set for each run under way


def load(path: Path) -> Loaded:
    """What the file prints goes to standard error, so that JSON stays JSON. It runs again if anything has changed."""
    if path not in _runs or not _is_current(*_runs[path]):
        imports = Imports(path)
        with _watching() as opened:
            module = _run(imports, path)
        read = {Path(os.path.abspath(each)) for each in imports.texts}
        read |= {each for each in opened if not is_installed(each)}
        files = {each: _digest(each) for each in sorted(read)}
        _runs[path] = _surroundings(), imports, Loaded(module, imports.modules, files)
        _offer(imports, path, files)
    _, imports, loaded = _runs[path]
    _show_texts(imports)
    return loaded


def module_in(path: Path) -> ModuleType:
    return load(path).module


def files_read() -> set[str]:
    return {str(file) for _, _, loaded in _runs.values() for file in loaded.files}


def _show_texts(imports: Imports) -> None:
    for filename, text in imports.texts.items():
        linecache.cache[filename] = (len(text), None, [f"{line}\n" for line in text.split("\n")], filename)


def _offer(imports: Imports, path: Path, files: dict[Path, str]) -> None:
    """Leave word for a spawned worker, which inherits no module, of how to come by these."""
    setattr(sys.modules[imports.root], REMAKE, partial(_run_again, path, imports.root, imports.texts, files))


def _run_again(path: Path, root: str, texts: dict[str, str], files: dict[Path, str]) -> None:
    """The same text under the same names. What it prints has been seen already."""
    for file in files.keys() - {Path(os.path.abspath(each)) for each in texts}:
        if _digest(file) != files[file]:
            raise BadInput("it has changed since the run began", str(file))
    imports = Imports(path, root)
    imports.texts.update(texts)
    with _watching(), redirect_stderr(io.StringIO()):
        _run(imports, path)
    _offer(imports, path, files)
    _show_texts(imports)


def _run(imports: Imports, path: Path) -> ModuleType:
    try:
        with redirect_stdout(sys.stderr), as_written():
            return imports.run()
    except BadInput:
        raise
    except (Exception, SystemExit) as error:
        frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        places = [each for each in frames if each[0] in imports.texts]
        cause = re.sub(rf"{imports.root}\b\.?", "", f"{type(error).__name__}: {error}".removesuffix(": "))
        if isinstance(error, SyntaxError) and (error.filename in imports.texts or not places):
            places, cause = [(error.filename or str(path), error.lineno or 1)], f"not valid Python: {error.msg}"
        raise BadInput(cause, *((places[-1][0], f"line {places[-1][1]}") if places else (str(path),))) from None


def _is_current(surroundings: object, imports: Imports, loaded: Loaded) -> bool:
    return (
        surroundings == _surroundings()
        and all(_digest(file) == digest for file, digest in loaded.files.items())
        and not any(map(os.path.isfile, imports.absent))
    )


def _surroundings() -> object:
    return os.getcwd(), list(sys.path), dict(os.environ)


def _digest(path: Path) -> str:
    """Empty for what is not a file that can be read."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""
    except OSError:
        return ""


@contextmanager
def _watching() -> Iterator[set[Path]]:
    """Yield the files that are opened for reading. No bytecode is written, since it can outlive an edit."""
    _listen()
    _opened.append(set())
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield _opened[-1]
    finally:
        sys.dont_write_bytecode = before
        _opened.pop()


@cache
def _listen() -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if _opened and event == "open" and not isinstance(arguments[0], int) and not arguments[2] & os.O_WRONLY:
            _opened[-1].add(Path(os.path.abspath(os.fsdecode(arguments[0]))))

    sys.addaudithook(hook)
