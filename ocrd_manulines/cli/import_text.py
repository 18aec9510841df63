"""`manulines import-text`."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from ..threads import use_one_thread
from .batches import hold_output, jobs_option
from .export import results_argument
from .options import output_option


@click.command("import-text")
@results_argument
@click.argument("texts", type=click.Path(exists=True, path_type=Path))
@output_option
@click.option("--overwrite", is_flag=True, help="Replace existing text: that of lines, and that of files in DIR.")
@jobs_option
def import_text(results: Path, texts: Path, output: Path, overwrite: bool, jobs: int) -> None:
    """Put recognized text into the lines, and write DIR/<stem>.xml for each page.

    RESULTS holds the PAGE or ALTO files whose lines `manulines export --format lines` wrote. They keep their format.
    TEXTS is the folder of that export, with a .txt beside each image that was read. Or it is a CSV file such as that
    folder's lines.csv, with the column `text` filled in, and `text_confidence` if the recognizer gives one.

    Lines without text are named. The exit status is 1 if a text has no line or cannot be used, or if the lines of a
    page have changed since the export. Such a page is not written.
    """
    use_one_thread()
    from ..batch.export.importing import ImportJob, rows_by_page
    from ..batch.export.results import find_results
    from ..batch.export.run import run_export

    rows, errors = rows_by_page(texts, find_results(results))
    hold_output(output)
    sys.exit(run_export([ImportJob(page, output, texts, rows[page], overwrite) for page in rows], jobs, errors=errors))
