"""A job on a Dask worker: in a process of its own, and only on the code and the files that the client has."""

import hashlib
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from ruleproof import counterexamples, invariants, model, proofs
from ruleproof.base import streams, user_code
from ruleproof.base.errors import BadInput
from ruleproof.base.user_imports import is_installed
from ruleproof.proofs.solving.workers import DIED, Lost

_SAMPLE = 2**24  # of each end of a long log


def sources() -> str:
    """A digest of all of ruleproof's code, the same however it was installed."""
    rooms = {each.__name__.rpartition(".")[2]: each for each in (model, invariants, proofs, counterexamples)}
    digest = hashlib.sha256()
    top = Path(__file__).parents[1]
    for folder in (top, *(Path(str(each.__file__)).parent for each in rooms.values())):
        for path in sorted(each.relative_to(folder) for each in folder.rglob("*.py")):
            if folder != top or path.parts[0] not in rooms:
                digest.update(f"{path.as_posix()}\0".encode() + (folder / path).read_bytes())
    return digest.hexdigest()


def apart(task: bytes, version: str, folder: str) -> bytes:
    """A worker's threads share one engine, whose functions a job may swap. Raising has Dask try the job again."""
    if version != sources():
        return pickle.dumps((BadInput("a worker has another version of ruleproof", "--scheduler"), {}))
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=folder if os.path.isdir(folder) else None) as process:
        assert process.stdin is not None and process.stdout is not None
        process.stdin.write(task)
        process.stdin.flush()
        reply = process.stdout.read()
        if process.wait():
            raise ChildProcessError(DIED)
        return reply


def answer_in(reply: bytes) -> Any:
    """What a job found in another copy of a user's file would be reported of this one, so it is refused."""
    answer, read = pickle.loads(reply)
    for path, theirs in read.items():
        if theirs != _fingerprint(path):
            cause = "a Dask worker has another copy of this" if theirs else "a Dask worker cannot read this"
            return BadInput(f"{cause}. Workers must see your files at the same paths.", path)
    return answer


def _fingerprint(path: str) -> str:
    """Empty for what is not a file that can be read."""
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                digest, size = hashlib.sha256(file.read(_SAMPLE)), os.path.getsize(path)
                file.seek(max(_SAMPLE, size - _SAMPLE))
                digest.update(file.read(_SAMPLE))
                return f"{size} {digest.hexdigest()}"
    return ""


def _serve() -> None:
    """The job comes on standard input, which closes if the worker dies. Only its result goes to standard output."""

    def die_with_the_worker() -> None:
        with suppress(OSError):
            os.read(0, 1)
        os._exit(1)

    with os.fdopen(os.dup(1), "wb") as results:
        os.dup2(2, 1)
        try:
            task = pickle.load(sys.stdin.buffer)
            threading.Thread(target=die_with_the_worker, daemon=True).start()
            answer = task()
        except Exception as error:
            answer = Lost(f"{type(error).__name__}: {error}")
        read = sorted(each for each in {*streams.OPENED, *user_code.files_read()} if not is_installed(Path(each)))
        pickle.dump((answer, {path: _fingerprint(path) for path in read}), results)
    os._exit(0)  # A thread that the user's code has left running must not hold the worker.


if __name__ == "__main__":
    _serve()
