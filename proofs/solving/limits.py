"""Limits that do not depend on what else the machine is doing.

A solver is limited by its own count of work, which is the same in every run. Limits are still given in seconds: a
second stands for a fixed amount of work. Processor time stops a solver that works without counting, as Z3 does on some
nonlinear terms. The clock stops only a process that neither works nor ends.
"""

import gc
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

Z3_WORK = 1_500_000  # in a second. A server core of 2024 does about two million.
CVC5_WORK = 150_000
SLACK = 3  # processor seconds that one question may take for each second of work
PATIENCE = 12  # seconds on the clock that a task may take for each of processor time


class Budget:
    """So many seconds of work, and no more than as many of this process's time."""

    def __init__(self, seconds: float, is_running: bool = True) -> None:
        self._work = self._processor = seconds
        self._since = time.process_time() if is_running else None

    @property
    def left(self) -> float:
        return self._work if self.processor_left > 0 else 0.0

    @property
    def processor_left(self) -> float:
        return self._processor - (0.0 if self._since is None else time.process_time() - self._since)

    def spend(self, seconds: float) -> None:
        self._work -= seconds

    def paused(self) -> AbstractContextManager[None]:
        return self._switched(False)

    def resumed(self) -> AbstractContextManager[None]:
        return self._switched(True)

    @contextmanager
    def _switched(self, runs: bool) -> Iterator[None]:
        ran = self._since is not None
        self._processor, self._since = self.processor_left, time.process_time() if runs else None
        try:
            yield
        finally:
            self._processor, self._since = self.processor_left, time.process_time() if ran else None


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Terms are many and are kept for good, so Python's search for garbage takes a tenth of the time to no purpose."""
    before = gc.get_threshold()
    gc.set_threshold(200_000, 50, 50)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@contextmanager
def interrupting(interrupt: Callable[[], object], seconds: float) -> Iterator[None]:
    """Interrupt the block, from another thread, once this process has used so much more time."""
    end, done = time.process_time() + seconds, threading.Event()

    def watch() -> None:
        while not done.wait(min(max(end - time.process_time(), 0.01), 60.0)):
            if time.process_time() >= end:
                interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
