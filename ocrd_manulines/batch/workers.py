"""Running jobs in worker processes, any of which may fail or be killed without harm to the others."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from logging.handlers import BufferingHandler
from typing import Any, Generic, TypeVar

from ..memory import reuse_freed_memory
from ..threads import use_one_thread

Job = TypeVar("Job", bound=Callable[[], Any])
Value = TypeVar("Value")
ValueAndWarnings = tuple[Any, tuple[str, ...]]

MAX_ATTEMPTS = 2  # a kill may have had nothing to do with the page, but a second one has
MAX_WARNINGS = 1000  # of one job
KEPT_MEGABYTES = 112  # about what the network needs; more would raise the peak


@dataclass(frozen=True)
class Outcome(Generic[Job, Value]):
    """What a job returned and the warnings it logged, or the error that ended it."""

    job: Job
    value: Value | None = None
    warnings: tuple[str, ...] = ()
    error: BaseException | None = None


def run_jobs(
    jobs: Iterable[Job | Outcome[Job, Value]], workers: int, stop: threading.Event
) -> Iterator[Outcome[Job, Value]]:
    """The outcomes as they come. Once `stop` is set, the running jobs finish and no other starts.

    A job is taken only when a worker is free for it. One that has failed beforehand comes as its outcome.
    """
    fresh: Iterator[tuple[Job | Outcome[Job, Value], int]] = ((job, 1) for job in jobs)
    again: deque[tuple[Job, int]] = deque()
    everyone: list[_Worker] = []
    idle: list[_Worker] = []
    running: dict[Future[ValueAndWarnings], tuple[_Worker, Job, int]] = {}
    try:
        while True:
            while (
                len(running) < workers and not stop.is_set() and (task := again.pop() if again else next(fresh, None))
            ):
                job, attempt = task
                if isinstance(job, Outcome):
                    yield job
                    continue
                if not idle:
                    everyone.append(_Worker())
                worker = idle.pop() if idle else everyone[-1]
                running[worker.submit(job)] = worker, job, attempt
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                worker, job, attempt = running.pop(future)
                idle.append(worker)
                error = future.exception()
                if isinstance(error, BrokenProcessPool) and attempt < MAX_ATTEMPTS:
                    again.append((job, attempt + 1))
                else:
                    yield Outcome(job, error=error) if error else Outcome(job, *future.result())
    finally:
        for worker in everyone:
            worker.pool.shutdown()


class _Worker:
    """One process in a pool of its own, since a killed process breaks its whole pool."""

    def __init__(self) -> None:
        self.pool = ProcessPoolExecutor(1, initializer=_prepare)

    def submit(self, job: Callable[[], Any]) -> Future[ValueAndWarnings]:
        try:
            return self.pool.submit(_run, job)
        except BrokenProcessPool:
            self.pool.shutdown()
            self.pool = ProcessPoolExecutor(1, initializer=_prepare)
            return self.pool.submit(_run, job)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches all processes, and the parent decides
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    use_one_thread()
    reuse_freed_memory(KEPT_MEGABYTES)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(job: Callable[[], Any]) -> ValueAndWarnings:
    """Warnings go back with the result, so that they can name their page and do not tear the progress bar."""
    handler = BufferingHandler(sys.maxsize)  # when it is full, it drops all that it has
    handler.setLevel(logging.WARNING)
    logging.root.handlers = [handler]
    logging.captureWarnings(True)
    value, warnings = job(), [record.getMessage().strip() for record in handler.buffer]
    rest = [f"{len(warnings) - MAX_WARNINGS} more warnings are not shown"] * (len(warnings) > MAX_WARNINGS)
    return value, (*warnings[:MAX_WARNINGS], *rest)
