"""The same jobs on local cores or on a Dask cluster. A job is a top-level function with arguments that pickle."""

import os
import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import Any, TypeVar

from ruleproof.base.errors import BadInput
from ruleproof.base.notes import note
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import workers

Result = TypeVar("Result")
Job = tuple[Any, ...]

SECONDS_TO_CONNECT = 15.0
RETRIES = 2
_FOREVER = 1e9


def each(function: Callable[..., Result], jobs: Sequence[Job], options: Options) -> Iterator[tuple[int, Result]]:
    """Yield each job's number and result as it ends. Bad input that a job meets is raised here."""
    processes, scheduler = options.jobs, options.scheduler
    if scheduler is None and (len(jobs) <= 1 or processes == 1):
        yield from ((number, function(*job)) for number, job in enumerate(jobs))
        return
    tasks = [partial(_answered, function, job) for job in jobs]
    for number, answer in workers.run(tasks, processes, _FOREVER) if scheduler is None else _on_dask(tasks, scheduler):
        if isinstance(answer, workers.Lost):
            raise BadInput(f"a part of the work gave no result: {answer.reason}")
        if isinstance(answer, BadInput):
            raise answer
        yield number, answer


def width(options: Options) -> int:
    """How many jobs run at once."""
    if options.scheduler is None:
        return options.jobs or workers.cores()
    with _client(options.scheduler) as client:
        return max(1, sum(client.nthreads().values()))


def _answered(function: Callable[..., Result], job: Job) -> Result | BadInput:
    try:
        return function(*job)
    except BadInput as error:
        return error


@contextmanager
def _client(scheduler: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise BadInput('this needs Dask. Install it with `pip install "dask[distributed]"`.', "--scheduler") from None
    try:
        client = Client(scheduler, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"no Dask scheduler answers at {scheduler!r}: {error}", "--scheduler") from None
    with client:
        _await_a_worker(client)
        yield client


def _await_a_worker(client: Any) -> None:
    """Dask itself would wait for ever."""
    deadline = time.monotonic() + SECONDS_TO_CONNECT
    try:
        if not client.nthreads():
            note(f"the Dask scheduler has no workers. Waiting {SECONDS_TO_CONNECT:g} s for one.")
        while not client.nthreads():
            if time.monotonic() > deadline:
                raise BadInput("the Dask scheduler has no workers", "--scheduler")
            time.sleep(0.2)
    except (OSError, RuntimeError, AttributeError):  # The last comes of a client that has given up its scheduler.
        raise BadInput("the Dask scheduler no longer answers", "--scheduler") from None


def _on_dask(tasks: Sequence[Callable[[], Any]], scheduler: str) -> Iterator[tuple[int, Any]]:
    """Dask gives the job of a worker that dies to another, and tries again one whose own process dies."""
    from ruleproof.base import remote

    with _client(scheduler) as client:
        submit = partial(client.submit, remote.apart, version=remote.sources(), folder=os.getcwd())
        waiting = {n: submit(pickle.dumps(task), pure=False, retries=RETRIES) for n, task in enumerate(tasks)}
        for tick in count(1):
            for number in [n for n, future in waiting.items() if future.done()]:
                try:
                    answer = remote.answer_in(waiting.pop(number).result(timeout=4 * SECONDS_TO_CONNECT))
                except Exception as error:
                    answer = workers.Lost(f"{type(error).__name__}: {error}")
                yield number, answer
            if not waiting:
                return
            time.sleep(0.05)
            if tick % 20 == 0:
                _await_a_worker(client)
