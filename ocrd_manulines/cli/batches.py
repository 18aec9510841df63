"""What the subcommands that write a file for each page have in common."""

from __future__ import annotations

import hashlib
import os
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..batch.signals import INTERRUPTED, on_signal
from ..errors import InputError
from ..formats.files import output_folder
from ..formats.tables import printable

if TYPE_CHECKING:
    from ..batch.page import Settings
    from ..formats.pagexml.document import Document
    from ..formats.pagexml.provenance import ProcessingStep
    from ..imaging.scan import Scan

MAX_DEFAULT_JOBS = 8  # each may take half a gigabyte, and large machines are usually shared
# These do not change what is found on a page. The model is recorded by its checksum.
UNRECORDED_OPTIONS = {
    "inputs",
    "output",
    "pages",
    "format",
    "overwrite",
    "overwrite_checked",
    "line_images",
    "jobs",
    "max_megapixels",
    "model",
}


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_DEFAULT_JOBS)


jobs_option = click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(min=1),
    default=default_jobs,
    show_default=f"one for each core, {MAX_DEFAULT_JOBS} at most",
    help="Pages to work on at once.",
)
line_images_option = click.option(
    "--line-images", is_flag=True, help="Also write each line, straightened and masked, to DIR/<stem>.lines/."
)
copy_images_option = click.option(
    "--copy-images",
    is_flag=True,
    help="Copy each image to DIR, so that its result gives the bare name by which eScriptorium finds it.",
)


def end_on_signal() -> None:
    """From here on, Ctrl-C and SIGTERM end the command at once, after it has cleared up."""
    click.get_current_context().with_resource(on_signal(lambda: sys.exit(INTERRUPTED)))


def hold_output(folder: Path) -> None:
    """Make the folder that a command writes to, and keep other runs out of it until the command ends."""
    end_on_signal()
    try:
        held = output_folder(folder, lambda message: click.echo(printable(message), err=True))
        click.get_current_context().with_resource(held)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}); choose another folder") from error


def this_step(weights: str | None) -> ProcessingStep:
    """The running command as its results record it. A file counts by its content, since paths say little."""
    from ..formats.pagexml.provenance import ProcessingStep

    def spelled(value: object) -> str:
        if isinstance(value, Path):
            return hashlib.sha256(value.read_bytes()).hexdigest()
        return f"{value:g}" if isinstance(value, float) else str(value).lower()

    context = click.get_current_context()
    given = sorted(item for item in context.params.items() if item[0] not in UNRECORDED_OPTIONS and item[1] is not None)
    options = {name.replace("_", "-"): spelled(value) for name, value in given}
    return ProcessingStep(f"manulines {context.command.name}", options, weights)


def write_pages(
    inputs: Sequence[str],
    output: Path,
    step: Callable[[Document, Scan], None],
    settings: Settings,
    workers: int,
    pages: Sequence[range] = (),
    needs_annotation: bool = False,
    weights: str | None = None,
) -> None:
    """Take the step on each page of the inputs, and exit with the status of the batch.

    `weights` is the checksum of those that the step uses.
    """
    from ..batch.books import BookOpener, NamedPage
    from ..batch.naming import result_paths
    from ..batch.page import PageJob
    from ..batch.run import run_batch, say
    from ..batch.sources import ImageInput, find_annotated, find_sources

    opener = BookOpener(output, pages, say, threading.Event())
    hold_output(output)
    try:
        sources, errors = (find_annotated if needs_annotation else find_sources)(inputs, opener)
        results = result_paths([source.path for source in sources if isinstance(source, ImageInput)], output)
    except OSError as error:
        raise click.ClickException(f"{output}: cannot be used for the results ({error.strerror})") from error
    if not sources and not errors:
        wanted = "PAGE or ALTO files" if needs_annotation else "images"
        raise InputError(f"no {wanted} in {', '.join(inputs)}; folders within are not searched")
    record = this_step(weights)
    jobs = [
        PageJob(
            source,
            source.stem.with_suffix(".xml") if isinstance(source, NamedPage) else results[source.path],
            step,
            settings,
            record,
        )
        for source in sources
    ]
    sys.exit(run_batch(jobs, workers, list(errors.values()), opener.stop))
