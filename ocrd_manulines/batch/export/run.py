"""An export as the user sees it: progress, messages, Ctrl-C and the final count."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from tqdm import tqdm

from ...formats.tables import printable
from ..run import explained, final_status, say, stop_on_signal
from ..workers import Outcome, run_jobs
from .results import ResultFile


class Exported(NamedTuple):
    """Whether anything was written for a page, its `rows` for a file of all pages, and what went wrong in a part."""

    did_work: bool
    rows: Sequence[Any] = ()
    errors: Sequence[str] = ()


class ExportJob(Protocol):
    """The work on one file, which is written to `folder`."""

    @property
    def result(self) -> ResultFile: ...

    @property
    def folder(self) -> Path: ...

    def __call__(self) -> Exported: ...


def run_export(
    jobs: Sequence[ExportJob],
    workers: int,
    take_rows: Callable[[Sequence[Any]], object] = lambda rows: None,
    errors: Sequence[str] = (),
) -> int:
    """Do the jobs, tell what became of them, and return the exit status.

    `take_rows` gets the rows of each page, in the order of the jobs. `errors` are of inputs that gave no job.
    """
    say(*(f"Error: {error}" for error in errors))
    counts: Counter[str] = Counter()
    waiting: dict[ResultFile, Sequence[Any]] = {}
    taken = 0
    with stop_on_signal(threading.Event()) as stop:
        for outcome in tqdm(run_jobs(jobs, workers, stop), total=len(jobs), unit="page", disable=None, leave=False):
            counts[_reported(outcome)] += 1
            waiting[outcome.job.result] = outcome.value.rows if outcome.value else ()
            while taken < len(jobs) and jobs[taken].result in waiting:
                take_rows(waiting.pop(jobs[taken].result))
                taken += 1
    return final_status(counts, len(jobs), len(errors))


def _reported(outcome: Outcome[ExportJob, Exported]) -> str:
    """Say a page's messages, and return its state."""
    name = str(outcome.job.result.path)
    for warning in dict.fromkeys(outcome.warnings):
        say(f"Warning: {warning}" if warning.startswith(name) else f"Warning: {name}: {warning}")
    if outcome.error:
        say(*f"Error: {explained(outcome.error, printable(name), outcome.job.folder)}".split("\n"))
    if outcome.value is None:
        return "failed"
    say(*(f"Error: {error}" for error in outcome.value.errors))
    return "failed" if outcome.value.errors else "done" if outcome.value.did_work else "skipped"
