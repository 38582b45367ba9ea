"""The same jobs on local cores or on a Dask cluster. A job is a top-level function with arguments that pickle."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from ruleproof import counterexamples, invariants, model, proofs
from ruleproof.base.caching import source_digest
from ruleproof.base.errors import BadInput
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import workers

Result = TypeVar("Result")
Job = tuple[Any, ...]

SECONDS_TO_CONNECT = 15.0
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
        try:
            client.wait_for_workers(1, timeout=SECONDS_TO_CONNECT)
        except TimeoutError:
            raise BadInput("the Dask scheduler has no workers", "--scheduler") from None
        yield client


def _on_dask(tasks: Sequence[Callable[[], Any]], scheduler: str) -> Iterator[tuple[int, Any]]:
    """Dask gives the job of a worker that dies to another."""
    with _client(scheduler) as client:
        from distributed import as_completed

        common = _sources(), os.getcwd()
        futures = {client.submit(_apart, pickle.dumps(task), *common, pure=False): n for n, task in enumerate(tasks)}
        for future in as_completed(futures, loop=client.loop):
            try:
                answer = pickle.loads(future.result())
            except Exception as error:
                answer = workers.Lost(f"{type(error).__name__}: {error}")
            yield futures[future], answer


def _sources() -> str:
    return source_digest(model, invariants, proofs, counterexamples)


def _apart(task: bytes, sources: str, folder: str) -> bytes:
    """A worker's threads share one engine, whose functions a job may swap. So each job gets a process of its own."""
    if sources != _sources():
        return pickle.dumps(BadInput("a worker has another version of ruleproof", "--scheduler"))
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=folder if os.path.isdir(folder) else None) as process:
        assert process.stdin is not None and process.stdout is not None
        process.stdin.write(task)
        process.stdin.flush()
        return process.stdout.read()


def _serve() -> None:
    """The job comes on standard input, which closes if the worker dies. Only its result goes to standard output."""

    def die_with_the_worker() -> None:
        with suppress(OSError):
            os.read(0, 1)
        os._exit(1)

    task = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb") as results:
        os.dup2(2, 1)
        threading.Thread(target=die_with_the_worker, daemon=True).start()
        pickle.dump(task(), results)


if __name__ == "__main__":
    _serve()
