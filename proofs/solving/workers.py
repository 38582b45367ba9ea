"""Running tasks in forked processes that can be killed, because a solver may overrun any limit of its own."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn, TypeVar

from ruleproof.proofs.solving.limits import PATIENCE

Result = TypeVar("Result")


@dataclass(frozen=True)
class Lost:
    """A task that gave no result: it ran out of time, raised, or its process died."""

    reason: str


@dataclass
class _Worker:
    pid: int
    line: Connection
    task: int = -1
    deadline: float = 0.0

    def kill(self) -> int | None:
        """Its exit code, the first time."""
        if self.line.closed:
            return None
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)
        self.line.close()
        with suppress(ChildProcessError):
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return None


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run(tasks: Sequence[Callable[[], Result]], jobs: int | None, seconds: float) -> Iterator[tuple[int, Result | Lost]]:
    """Yield each task's number and result as it ends. No process outlives the iterator.

    A task may take so many `seconds` of processor time, and `PATIENCE` times as many on the clock.
    The tasks are inherited through the fork, so only their results need to pickle.
    """
    waiting = list(reversed(range(len(tasks))))
    busy: list[_Worker] = []
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < (jobs or cores()):
                worker = idle.pop() if idle else _start(tasks, seconds)
                worker.task, worker.deadline = waiting.pop(), time.monotonic() + seconds * PATIENCE
                busy.append(worker)
                with suppress(OSError):  # A dead worker shows when its line is read.
                    worker.line.send(worker.task)
            pause = min(max(0.0, min(each.deadline for each in busy) - time.monotonic()), 3600.0)
            ready = wait([each.line for each in busy], pause)
            for worker in [each for each in busy if each.line in ready or each.deadline <= time.monotonic()]:
                result, alive = _collect(worker, seconds)
                busy.remove(worker)
                if alive:
                    idle.append(worker)
                else:
                    worker.kill()
                yield worker.task, result
    finally:
        for worker in busy + idle:
            worker.kill()


def _collect(worker: _Worker, seconds: float) -> tuple[Any, bool]:
    """The worker's result, and whether it can take another task."""
    stopped = Lost(f"it was stopped at the time limit of {seconds:g} s")
    try:
        return (worker.line.recv(), True) if worker.line.poll() else (stopped, False)
    except (EOFError, OSError):
        return stopped if worker.kill() == -signal.SIGPROF else Lost("its process died"), False


def _start(tasks: Sequence[Callable[[], Any]], seconds: float) -> _Worker:
    ours, theirs = Pipe()
    parent = os.getpid()
    pid = os.fork()
    if pid == 0:
        ours.close()
        _serve(tasks, theirs, parent, seconds)
    theirs.close()
    return _Worker(pid, ours)


def _serve(tasks: Sequence[Callable[[], Any]], line: Connection, parent: int, seconds: float) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl-C, and kills its workers.
        threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
        signal.signal(signal.SIGPROF, signal.SIG_DFL)  # It ends the process, even inside a solver.
        while True:
            task = tasks[line.recv()]
            signal.setitimer(signal.ITIMER_PROF, min(seconds, 1e8))
            try:
                line.send(task())
            except Exception as error:
                line.send(Lost(f"{type(error).__name__}: {error}"))
    finally:
        os._exit(0)


def _die_with(parent: int) -> None:
    """A parent that is killed outright cannot tidy up."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
