"""Worker processes for the server. Each does one job at a time, and is killed, solvers and all, to cancel it.

They are started afresh and not forked, since the server has threads. One that ends its job is kept for the next.
"""

import os
import secrets
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Pipe
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from time import monotonic

from ruleproof.files.documents import Document

MOST_JOBS = 6
MOST_IDLE = 2
SECONDS_UNWATCHED = 120  # after which a job is taken to have lost its page
_LONGEST_LINE = 300


class Busy(Exception):
    """No more work can be taken for now."""


class _Worker:
    def __init__(self) -> None:
        self.line, theirs = Pipe()
        self._said = TemporaryFile("a+b")  # noqa: SIM115
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "ruleproof.serve.tasks", str(theirs.fileno())],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=self._said,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def begin(self, task: str, body: bytes, folder: Path) -> None:
        self._said.truncate(0)
        with suppress(OSError):  # A dead worker shows when its line is read.
            self.line.send((task, body, folder))

    def last_words(self) -> str:
        """A job tells its progress on standard error, as it does in a terminal."""
        file = self._said.fileno()
        tail = os.pread(file, _LONGEST_LINE, max(0, os.fstat(file).st_size - _LONGEST_LINE))
        return tail.decode(errors="replace").strip().rpartition("\n")[2]

    def kill(self) -> None:
        if self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._process.communicate()
        self.line.close()
        self._said.close()


@dataclass
class _Job:
    worker: _Worker
    folder: Path  # of its uploads
    watched: float = field(default_factory=monotonic)
    reading: threading.Lock = field(default_factory=threading.Lock)


class Workers:
    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="ruleproof-", ignore_cleanup_errors=True)
        self._lock = threading.Lock()
        self._idle = [_Worker()]
        self._jobs: dict[str, _Job] = {}

    def start(self, task: str, body: bytes, keep: Callable[[Path], None] = lambda _: None) -> str:
        """The new job's name. `keep` puts its uploads in a folder that lasts as long as it does."""
        for name, job in list(self._jobs.items()):
            if monotonic() - job.watched > SECONDS_UNWATCHED:
                self.cancel(name)
        name = secrets.token_hex(8)
        with self._lock:
            if len(self._jobs) >= MOST_JOBS:
                raise Busy("Too much is under way at once. Cancel something, or wait for it to end.")
            job = self._jobs[name] = _Job(self._free(), Path(self._folder.name, name))
        try:
            job.folder.mkdir()
            keep(job.folder)
        except OSError as error:
            self.cancel(name)
            raise Busy(f"There is nowhere to keep this work: {error.strerror}.") from None
        job.worker.begin(task, body, job.folder)
        return name

    def wait(self, name: str, seconds: float) -> Document | None:
        """The job's reply, which is given once, or else its progress. None if there is no such job."""
        if (job := self._jobs.get(name)) is None:
            return None
        with job.reading:
            if name not in self._jobs:
                return None
            job.watched = monotonic()
            try:
                if not job.worker.line.poll(seconds):
                    return {"job": name, "progress": job.worker.last_words().replace(f"{job.folder}{os.sep}", "")}
                reply: Document = job.worker.line.recv()
                is_sound = True
            except (EOFError, OSError):
                reply, is_sound = {"error": f"The work ended without an answer. {job.worker.last_words()}"}, False
            with self._lock:
                if self._jobs.pop(name, None) is None:
                    return None
                if is_kept := is_sound and len(self._idle) < MOST_IDLE:
                    self._idle.append(job.worker)
            if not is_kept:
                job.worker.close()
            shutil.rmtree(job.folder, ignore_errors=True)
            return reply

    def cancel(self, name: str) -> bool:
        """Whether there was such a job."""
        with self._lock:
            job = self._jobs.pop(name, None)
        if job is None:
            return False
        job.worker.kill()
        with job.reading:
            job.worker.close()
        shutil.rmtree(job.folder, ignore_errors=True)
        return True

    def close(self) -> None:
        for name in list(self._jobs):
            self.cancel(name)
        with self._lock:
            while self._idle:
                self._idle.pop().close()
        self._folder.cleanup()

    def _free(self) -> _Worker:
        while self._idle:
            if (worker := self._idle.pop()).is_alive:
                return worker
            worker.close()
        return _Worker()
