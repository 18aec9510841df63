"""Work in a process of its own, with bounds on memory and time, since a tiny PDF can ask for any amount of both."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import TypeVar

import psutil

from ...errors import ImageError

Value = TypeVar("Value")

WATCH_SECONDS = 0.02


@dataclass
class Budget:
    """Megabytes beyond those at the start, and seconds of CPU time. The work raises them for what it knows it needs."""

    megabytes: float
    seconds: float


def bounded(work: Callable[[Budget], Value], budget: Budget, name: str, remedy: str) -> Value:
    """What the work returns. Its ImageError is raised here, and one for `name` if it passes a bound or crashes."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=_work_watched, args=(work, budget, sender, name, remedy))
    with receiver:
        with sender:
            process.start()
        try:
            outcome = receiver.recv()
        except EOFError:
            process.join()
            cause = f"reading it crashed or was killed (status {process.exitcode})"
            outcome = ImageError(f"{name}: {cause}; try fewer --jobs, or {remedy}")
        finally:
            process.kill()
            process.join()
    if isinstance(outcome, ImageError):
        raise outcome
    return outcome


def _work_watched(work: Callable[[Budget], object], budget: Budget, sender: Connection, name: str, remedy: str) -> None:
    """A watch is used and no limit of the system, since PDFium leaves out an image for which it gets no memory."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    sending = threading.Lock()  # taken once and for all, by the first to have something to say

    def watch(first_bytes: int, first_seconds: float) -> None:
        excess = ""
        while not excess and (parent := multiprocessing.parent_process()) and parent.is_alive():
            time.sleep(WATCH_SECONDS)
            if own.memory_info().rss - first_bytes > budget.megabytes * 1e6:
                excess = f"{budget.megabytes:.0f} MB of memory"
            elif time.process_time() - first_seconds > budget.seconds:
                excess = f"{budget.seconds:.0f} s of computing"
        if not excess:
            os._exit(1)
        if sending.acquire(blocking=False):
            sender.send(ImageError(f"{name}: reading it takes more than the limit of {excess}; {remedy}"))
            os._exit(1)

    own = psutil.Process()
    threading.Thread(target=watch, args=(own.memory_info().rss, time.process_time()), daemon=True).start()
    try:
        outcome = work(budget)
    except ImageError as error:
        outcome = error
    sending.acquire()
    sender.send(outcome)
