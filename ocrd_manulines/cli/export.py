"""`manulines export`."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from ..formats.labels import LINE_TYPE_OF_LABEL, TYPE_OF_LABEL
from ..threads import use_one_thread
from .batches import copy_images_option, hold_output, jobs_option
from .options import PositiveNumber, output_option, size_limit_option

XML_FORMATS = ("page", "alto", "transkribus")
FORMATS = (*XML_FORMATS, "text", "csv", "lines")
FORMATS_OF_OPTION = {
    "height": ("lines",),
    "copy_images": XML_FORMATS,
    **dict.fromkeys(("types", "skipped_types", "min_confidence"), ("lines", "text")),
}
TYPES = click.Choice(
    ["DefaultLine", *LINE_TYPE_OF_LABEL.values(), *sorted(set(TYPE_OF_LABEL.values()))], case_sensitive=False
)
MAX_HEIGHT = 2048  # pixels; recognizers take up to 384

results_argument = click.argument("results", type=click.Path(exists=True, path_type=Path))


@click.command()
@results_argument
@output_option
@click.option("--format", type=click.Choice(FORMATS), required=True, help="What to write.")
@click.option(
    "--height", metavar="PIXELS", type=click.IntRange(1, MAX_HEIGHT), help="Scale each line's image to this height."
)
@click.option(
    "--type",
    "types",
    metavar="TYPE",
    type=TYPES,
    multiple=True,
    help="Take only the lines of this type, such as DefaultLine, or in regions of this type, such as paragraph. "
    "It may be given several times.",
)
@click.option(
    "--skip-type",
    "skipped_types",
    metavar="TYPE",
    type=TYPES,
    multiple=True,
    help="Leave those out, such as DropCapitalLine (initials), InterlinearLine (glosses) or marginalia.",
)
@click.option(
    "--min-confidence",
    metavar="SHARE",
    type=PositiveNumber(1, allows_zero=True),
    default=0,
    help="Leave out the lines with a lower confidence. Lines that have none are taken.",
)
@copy_images_option
@click.option("--overwrite", is_flag=True, help="Also replace files in DIR that have other content.")
@jobs_option
@size_limit_option
def export(
    results: Path,
    output: Path,
    format: str,
    height: int | None,
    types: tuple[str, ...],
    skipped_types: tuple[str, ...],
    min_confidence: float,
    copy_images: bool,
    overwrite: bool,
    jobs: int,
    max_megapixels: float,
) -> None:
    """Write line images, text, tables, or another XML format.

    RESULTS is a folder of PAGE or ALTO files from any program, such as a file group of an OCR-D workspace, or one such
    file. It is not changed.

    \b
    lines        DIR/<stem>.lines/ with an image of each line and its text as
                 .gt.txt, and DIR/lines.csv, which lists them in reading order
    text         DIR/<stem>.txt, the text in reading order
    csv          DIR/<stem>.table-N.csv with the text of each table's cells, and
                 DIR/tables.csv with all their rows
    page, alto   DIR/<stem>.xml as PAGE 2019 or ALTO 4, with baselines
    transkribus  DIR/<stem>.xml as the PAGE that Transkribus imports

    A bad page is reported and the others go on. The exit status is 1 if a page failed, and 130 if the run was
    interrupted.
    """
    _refuse_idle_options(format)
    use_one_thread()
    from ..batch.export.choice import LineChoice
    from ..batch.export.documents import ConversionJob, TextJob
    from ..batch.export.lines import LinesJob, export_lines
    from ..batch.export.results import find_results
    from ..batch.export.run import run_export
    from ..batch.export.tables import TablesJob, export_tables

    pages, choice = find_results(results), LineChoice(types, skipped_types, min_confidence)
    hold_output(output)
    if format == "lines":
        status = export_lines(
            [LinesJob(page, output, choice, height, max_megapixels, overwrite) for page in pages], output, jobs
        )
    elif format == "csv":
        status = export_tables([TablesJob(page, output, overwrite) for page in pages], output, jobs, overwrite)
    elif format == "text":
        status = run_export([TextJob(page, output, choice, overwrite) for page in pages], jobs)
    else:
        status = run_export([ConversionJob(page, output, format, copy_images, overwrite) for page in pages], jobs)
    sys.exit(status)


def _refuse_idle_options(format: str) -> None:
    context = click.get_current_context()
    for option in context.command.params:
        formats = FORMATS_OF_OPTION.get(option.name or "", FORMATS)
        if format not in formats and context.params[option.name or ""]:
            raise click.UsageError(f"{option.opts[0]} is only for --format {' or '.join(formats)}")
