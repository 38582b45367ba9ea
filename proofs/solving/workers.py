"""Running tasks in processes that can be killed, because a solver may overrun any limit of its own."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn, TypeVar

from ruleproof.proofs.solving.limits import PATIENCE

Result = TypeVar("Result")

DIED = "its process died"
_SECONDS_TO_SPAWN = 120.0  # on the clock, before a new interpreter's first task
# Unlike multiprocessing's own start, it does not run the user's script again.
_SPAWNED = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[4:]; "
    f"from {__name__} import _spawned; _spawned(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))"
)


@dataclass(frozen=True)
class Lost:
    """A task that gave no result: it ran out of time, raised, or its process died."""

    reason: str


@dataclass
class _Worker:
    pid: int
    line: Connection
    process: "subprocess.Popen[bytes] | None" = None  # if it was spawned
    task: int = -1
    deadline: float = 0.0

    def kill(self) -> int | None:
        """Its exit code, the first time."""
        if self.line.closed:
            return None
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)
        self.line.close()
        if self.process is not None:
            return self.process.wait()
        with suppress(ChildProcessError):
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return None


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def spawns() -> bool:
    """Whether workers are new interpreters, and not forks. That follows multiprocessing, and so they are on macOS."""
    usual = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    return not hasattr(os, "fork") or (os.environ.get("RULEPROOF_START_METHOD") or usual) == "spawn"


def run(tasks: Sequence[Callable[[], Result]], jobs: int | None, seconds: float) -> Iterator[tuple[int, Result | Lost]]:
    """Yield each task's number and result as it ends. No process outlives the iterator.

    A task may take so many `seconds` of processor time, and `PATIENCE` times as many on the clock.
    Tasks may be closures, but their results must pickle.
    """
    waiting = list(reversed(range(len(tasks))))
    busy: list[_Worker] = []
    idle: list[_Worker] = []
    start = _starter(tasks, seconds)
    try:
        while waiting or busy:
            while waiting and len(busy) < (jobs or cores()):
                worker = idle.pop() if idle else start()
                grace = _SECONDS_TO_SPAWN if worker.process and worker.task < 0 else 0.0
                worker.task, worker.deadline = waiting.pop(), time.monotonic() + seconds * PATIENCE + grace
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
        return stopped if worker.kill() == -signal.SIGPROF else Lost(DIED), False


def _starter(tasks: Sequence[Callable[[], Any]], seconds: float) -> Callable[[], _Worker]:
    """Tasks that cannot be packed are forked even so, where the system can."""
    if tasks and spawns():
        from ruleproof.proofs.solving.packing import packed

        try:
            return partial(_spawn, packed(tasks), seconds)
        except pickle.PicklingError:
            if not hasattr(os, "fork"):
                raise
    return partial(_fork, tasks, seconds)


def _fork(tasks: Sequence[Callable[[], Any]], seconds: float) -> _Worker:
    ours, theirs = Pipe()
    parent = os.getpid()
    pid = os.fork()
    if pid == 0:
        ours.close()
        _serve(lambda: tasks, theirs, parent, seconds)
    theirs.close()
    return _Worker(pid, ours)


def _spawn(data: bytes, seconds: float) -> _Worker:
    ours, theirs = Pipe()
    flags = subprocess._args_from_interpreter_flags()  # type: ignore[attr-defined]
    given = map(str, (theirs.fileno(), os.getpid(), seconds, *sys.path))
    with theirs:
        process = subprocess.Popen(
            [sys.executable, *flags, "-P", "-c", _SPAWNED, *given],
            stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            env=os.environ | {"RULEPROOF_START_METHOD": "spawn"},
        )
    with suppress(OSError):
        ours.send_bytes(data)
    return _Worker(process.pid, ours, process)


def _spawned(descriptor: int, parent: int, seconds: float) -> NoReturn:
    line, stack = Connection(descriptor), ExitStack()

    def tasks() -> Sequence[Callable[[], Any]]:
        data = line.recv_bytes()
        from ruleproof.proofs.solving.packing import unpacked

        return unpacked(data, stack)

    _serve(tasks, line, parent, seconds)


def _serve(get: Callable[[], Sequence[Callable[[], Any]]], line: Connection, parent: int, seconds: float) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl-C, and kills its workers.
        threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
        signal.signal(signal.SIGPROF, signal.SIG_DFL)  # It ends the process, even inside a solver.
        try:
            tasks = get()
        except Exception as error:
            while True:
                line.recv()
                line.send(Lost(f"its process could not start: {type(error).__name__}: {error}"))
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
