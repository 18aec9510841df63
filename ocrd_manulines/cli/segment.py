"""`manulines segment`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..defaults import DIRECTIONS, FORMATS, METHOD_NAMES
from ..threads import use_one_thread
from .batches import copy_images_option, jobs_option, line_images_option, write_pages
from .options import LinePitch, inputs_argument, model_option, output_option, pages_option, size_limit_option


@click.command()
@inputs_argument
@output_option
@click.option("--format", type=click.Choice(FORMATS), default="page", show_default=True, help="PAGE 2019 or ALTO 4.")
@pages_option
@click.option(
    "--method",
    type=click.Choice(METHOD_NAMES),
    default="auto",
    show_default=True,
    help="auto is the network; the others are the papers' line methods.",
)
@model_option
@click.option(
    "--direction",
    type=click.Choice(DIRECTIONS),
    help="Direction of writing; if not given, what a PAGE or ALTO file implies, or else what auto sees in the image.",
)
@click.option("--upright", is_flag=True, help="The pages are the right way up: never give them a quarter or half turn.")
@click.option(
    "--line-pitch",
    metavar="PIXELS",
    type=LinePitch(),
    default=0,
    help="Distance from line to line; measured if not given.",
)
@click.option(
    "--split-columns/--no-split-columns",
    default=True,
    help="Make each column a region (the default). Turn it off for text that reads across a gap.",
)
@click.option("--tables", is_flag=True, help="Write tables with their rows, columns and cells.")
@click.option(
    "--table-template",
    metavar="FILE",
    type=click.Path(path_type=Path, readable=False),
    help="A corrected page whose table's columns are fitted to each page. It implies --tables.",
)
@line_images_option
@copy_images_option
@click.option("--overwrite", is_flag=True, help="Segment pages again that have a result, except checked ones.")
@click.option("--overwrite-checked", is_flag=True, help="The same, also for pages that are marked as checked.")
@click.option("--overwrite-regions", is_flag=True, help="Drop the text regions of given files, with lines and text.")
@click.option("--overwrite-lines", is_flag=True, help="Drop the lines of given files, with their text.")
@jobs_option
@size_limit_option
def segment(
    inputs: tuple[str, ...],
    output: Path,
    pages: tuple[range, ...],
    overwrite_regions: bool,
    overwrite_lines: bool,
    jobs: int,
    **choices: Any,
) -> None:
    """Find regions and lines, and write DIR/<image stem>.xml for each page.

    An INPUT is an image; a book as a PDF, a multi-page TIFF or a IIIF manifest (a file or an address); a PAGE or ALTO
    file; or a folder of images, books and such files, as an unpacked export of eScriptorium or Transkribus is. The
    pages of a book are saved in DIR. In a given file, empty regions get lines, and existing lines and text stay.

    Pages that have a result are skipped, so an interrupted run can be started again. A bad page is reported and the
    others go on. The exit status is 1 if a page failed, and 130 if the run was interrupted.
    """
    use_one_thread()
    from dataclasses import fields

    from ..batch.page import Settings
    from ..batch.segmenting import SegmentStep
    from ..choices import pipeline_options
    from ..pipeline import weights_checksum

    choices["overwrite"] |= choices["overwrite_checked"]
    settings = Settings(**{field.name: choices.pop(field.name) for field in fields(Settings)})
    weights = weights_checksum(pipeline_options(**choices).method)  # bad ones are refused before any page is touched
    write_pages(
        inputs, output, SegmentStep(choices, overwrite_regions, overwrite_lines), settings, jobs, pages, weights=weights
    )
