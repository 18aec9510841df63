"""A whole batch as the user sees it: progress, messages, Ctrl-C, the least sure pages and the final count."""

from __future__ import annotations

import sys
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from ..errors import InputError, PitchError
from ..formats.tables import printable
from ..progress import with_progress
from .books import NamedPage
from .page import PageJob, PageResult, Turn
from .signals import INTERRUPTED, on_signal
from .sources import ImageInput
from .workers import Outcome, run_jobs

MAX_NAMED_PAGES = 5  # of the least sure pages


def run_batch(
    jobs: Sequence[PageJob], workers: int, errors: Sequence[InputError] = (), stop: threading.Event | None = None
) -> int:
    """Do the jobs, tell what became of them, and return the exit status. `errors` are of inputs that gave no job."""
    counts: Counter[str] = Counter()
    finished: dict[Path, PageResult] = {}
    said: set[str] = set()
    for error in errors:
        say(f"Error: {error}")
    with stop_on_signal(stop or threading.Event()) as stopped:
        outcomes = run_jobs(_with_fetched_images(jobs), workers, stopped)
        for outcome in with_progress(outcomes, total=len(jobs)):
            done = outcome.value
            counts["failed" if done is None else "done" if done.did_work else "skipped"] += 1
            if done:
                finished[outcome.job.result] = done
            for message in _messages(outcome):
                if message not in said:  # a server that is gone fails all its pages alike
                    say(*message.split("\n"))  # it may hold a traceback
                said.add(message)
    _name_least_sure({result: done.confidence for result, done in finished.items() if done.confidence is not None})
    _name_turned({job.result: done.turn for job in jobs if (done := finished.get(job.result)) and done.turn})
    _tell_of_other_options([done.differences for done in finished.values() if done.differences])
    return final_status(counts, len(jobs), len(errors))


def final_status(counts: Counter[str], jobs: int, unusable_inputs: int) -> int:
    """Print how many of so many jobs were done, skipped and failed, and return the exit status."""
    if left := jobs - counts.total():
        say(f"Interrupted with {left} of {jobs} pages left; the same command goes on from here.")
    failed = counts["failed"] + unusable_inputs
    print(f"{counts['done']} done, {counts['skipped']} skipped, {failed} failed")
    return INTERRUPTED if left else 1 if failed else 0


def say(*lines: str) -> None:
    """Write to the terminal without tearing a progress bar."""
    for line in lines:
        tqdm.write(printable(line), sys.stderr)


def _with_fetched_images(jobs: Sequence[PageJob]) -> Iterator[PageJob | Outcome[PageJob, PageResult]]:
    """Fetching is done here and not by the workers, so that a server sees one request at a time."""
    for job in jobs:
        if not (isinstance(job.source, NamedPage) and job.source.is_remote):
            yield job
            continue
        try:
            image = job.source.image(job.settings.max_megapixels, lambda warning: say(f"Warning: {warning}"))
            yield replace(job, source=ImageInput(image, canvas=job.source.canvas))
        except InterruptedError:
            return
        except (InputError, OSError) as error:
            yield Outcome(job, error=error)


@contextmanager
def stop_on_signal(stop: threading.Event) -> Iterator[threading.Event]:
    """Within the block, Ctrl-C and SIGTERM only set the event."""
    with on_signal(stop.set):
        yield stop


def _name_least_sure(confidences: dict[Path, float]) -> None:
    if len(confidences) > 1:
        ranked = sorted(confidences, key=lambda result: (confidences[result], result))
        named = ranked[: min(MAX_NAMED_PAGES, (len(ranked) + 1) // 2)]
        say("The least sure pages, with the share of their lines expected to be right:")
        say(*(f"  {confidences[result]:.2f}  {result}" for result in named))


def _name_turned(turns: dict[Path, Turn]) -> None:
    if turns:
        say("The pages that were taken to lie on their side or upside down, with their clockwise turn in degrees:")
        say(*(f"  {t.degrees:3}  {result}{' (by its rotation tag)' * t.is_from_tag}" for result, t in turns.items()))
        say("If they are the right way up as they are, segment them again with --upright --overwrite.")


def _tell_of_other_options(pages: Sequence[Sequence[str]]) -> None:
    if pages:
        differences = "; ".join(dict.fromkeys(difference for page in pages for difference in page))
        count = "1 skipped page was" if len(pages) == 1 else f"{len(pages)} skipped pages were"
        say(f"Warning: {count} made with different options ({differences}). --overwrite replaces them.")


def _messages(outcome: Outcome[PageJob, PageResult]) -> Iterator[str]:
    source, result = outcome.job.source, outcome.job.result
    for warning in outcome.warnings:
        yield printable(
            f"Warning: {warning}" if warning.startswith(source.name) else f"Warning: {source.name}: {warning}"
        )
    if outcome.error:
        yield f"Error: {explained(outcome.error, source.name, result)}"
    elif (
        outcome.value and outcome.value.did_work and isinstance(source, ImageInput) and result.stem != source.path.stem
    ):
        yield printable(f"Note: {source.name}: written to {result}, since another image has the same stem")


def explained(error: BaseException, name: str, result: Path) -> str:
    """The message for what ended the work on a page."""
    if isinstance(error, PitchError):
        return f"{name}: {error}"
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, BrokenProcessPool | MemoryError):
        return f"{name}: its worker was killed or ran out of memory; try fewer --jobs or a smaller image"
    if isinstance(error, OSError):
        return f"{name}: cannot write {result} ({error.strerror or error}); check space and permissions"
    return f"{name}: a fault in manulines, please report it with this image: {error!r}{error.__cause__ or ''}"
