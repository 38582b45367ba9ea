"""Running a user's code where it can do the run no harm: in a process of its own, unheard, and within limits."""

import gc
import mmap
import os
import pickle
import resource
import signal
import sys
import tempfile
import time
import traceback
import weakref
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

from ruleproof.counterexamples.calls.contracts import briefly_told
from ruleproof.proofs.solving import workers

Result = TypeVar("Result")

MEMORY = 2**30  # that a search may take, beyond what it starts with
_SLOT = 2**24
_TICK = 0.01
_SECONDS_UNHEARD = 1.5  # of processor time, after which a call that cannot be interrupted costs its process
_SECONDS_ASLEEP = 2.0  # on the clock, beyond twelve times a call's limit


class Overrun(BaseException):
    """A call was given up. The message finishes the sentence "The call ..."."""


def apart(task: Callable[[], Result], seconds: float) -> Result | workers.Lost:
    """Whatever the task does to the user's modules is forgotten with its process."""

    def unheard() -> Result:
        gc.freeze()  # A collection over all that was inherited would look like a slow call.
        nowhere = os.open(os.devnull, os.O_RDWR)
        for descriptor in (0, 1, 2):
            os.dup2(nowhere, descriptor)
        sys.stdin = sys.stdout = sys.stderr = open(nowhere, "r+", errors="replace", closefd=False)  # noqa: SIM115
        with briefly_told():
            return task()

    ((_, result),) = workers.run([unheard], 1, seconds)
    return result


class Slot:
    """One value, in memory that is shared with workers, so that it outlives one that is killed."""

    def __init__(self, path: str = "") -> None:
        if not path and workers.spawns():  # Only a fork can share memory that has no name.
            descriptor, path = tempfile.mkstemp(prefix="ruleproof-")
            os.ftruncate(descriptor, _SLOT)
            os.close(descriptor)
            weakref.finalize(self, Path(path).unlink, missing_ok=True)
        self._path = path
        with open(path, "r+b") if path else nullcontext() as file:
            self._memory = mmap.mmap(file.fileno() if file else -1, _SLOT)

    def __reduce__(self) -> tuple[Any, ...]:
        return Slot, (self._path,)

    def put(self, value: object) -> None:
        if len(data := pickle.dumps(value)) <= len(self._memory):
            self._memory[: len(data)] = data

    def get(self, default: Any = None) -> Any:
        try:
            return pickle.loads(self._memory)
        except Exception:  # It is empty, or its writer died half way.
            return default


class Watch:
    """Limits each call's time and memory. Make one only inside `apart`, whose process it takes over."""

    def __init__(self) -> None:
        self._ends: tuple[float, float] | None = None  # by the processor, and by the clock
        self._is_late = False
        with suppress(OSError, ValueError):
            most = int(Path("/proc/self/statm").read_text().split()[0]) * mmap.PAGESIZE + MEMORY
            resource.setrlimit(resource.RLIMIT_AS, (most, resource.getrlimit(resource.RLIMIT_AS)[1]))
        signal.signal(signal.SIGALRM, self._tick)
        signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)

    def run(self, task: Callable[[], Result], seconds: float) -> Result:
        """It raises `Overrun`, even if the user's code has caught that."""
        self._is_late = False
        try:
            try:
                self._ends = time.process_time() + seconds, time.monotonic() + 12 * seconds + _SECONDS_ASLEEP
                result = task()
            finally:
                self._ends = None
        except MemoryError:
            raise Overrun(f"took more than {MEMORY // 2**30} GB of memory") from None
        except Overrun:
            self._is_late = True
        if self._is_late:
            raise Overrun(f"did not return within {seconds:g} s")
        return result

    def _tick(self, _: int, frame: FrameType | None) -> None:
        ends = self._ends
        if ends is not None and (time.process_time() > ends[0] or time.monotonic() > ends[1]):
            # An import that is cut short leaves a broken module behind, so it gets more time.
            if not any("importlib._bootstrap" in each.f_code.co_filename for each, _ in traceback.walk_stack(frame)):
                self._is_late = True
                raise Overrun
            self._ends = time.process_time() + 0.1, time.monotonic() + _SECONDS_ASLEEP
        signal.setitimer(signal.ITIMER_PROF, _SECONDS_UNHEARD)
