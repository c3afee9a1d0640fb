"""Where a batch's files are judged: on this computer's cores, or on a Dask cluster."""

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from rotorlab.batch.isolation import Crew, judge_apart
from rotorlab.batch.settings import Task
from rotorlab.batch.worker import Outcome
from rotorlab.errors import OptionError, RotorlabError
from rotorlab.extras import require

_CONNECT_S = 10
_WORKERS_S = 30
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado.application", "asyncio")


@dataclass(frozen=True)
class Hands:
    """`at_once` is how many files to keep under way. It is asked again when nothing has come for
    a while, and raises if nothing ever will."""

    submit: Callable[[Task], Future[Outcome]]
    at_once: Callable[[], int]
    remote: bool = False


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def local(jobs: int, on_compile: Callable[[], None] | None) -> Iterator[Hands]:
    crew, threads = Crew(on_compile), ThreadPoolExecutor(jobs)
    try:
        yield Hands(lambda task: threads.submit(crew.judge, task), lambda: 2 * jobs)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        crew.dismiss()


@contextmanager
def borrowed(executor: Executor, jobs: int) -> Iterator[Hands]:
    yield Hands(lambda task: executor.submit(judge_apart, task), lambda: 2 * jobs)


@contextmanager
def _silenced(*names: str) -> Iterator[None]:
    """Dask logs tracebacks when a scheduler goes, and our own error says all that they do."""
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    try:
        for logger in levels:
            logger.setLevel(logging.CRITICAL + 1)
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


@contextmanager
def cluster(address: str) -> Iterator[Hands]:
    distributed = require("distributed", "dask[distributed]", "A cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OptionError(
            f"--scheduler: no Dask scheduler answers at {address} ({error}). Start one with "
            "`dask scheduler`, and give the address that it prints."
        ) from None

    def at_once() -> int:
        try:
            client.wait_for_workers(1, timeout=_WORKERS_S)
            return 4 * int(sum(client.nthreads().values())) or 1
        except Exception:
            raise RotorlabError(
                f"The cluster at {address} has no workers, or has gone. Start one with `dask "
                f"worker {address}`, and go on with --resume."
            ) from None

    def submit(task: Task) -> Future[Outcome]:
        try:
            future: Future[Outcome] = executor.submit(judge_apart, task)
        except Exception:
            at_once()
            raise
        return future

    with _silenced(*_DASK_LOGGERS), client:
        executor = client.get_executor(pure=False)
        yield Hands(submit, at_once, remote=True)
