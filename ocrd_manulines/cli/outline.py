"""`manulines outline`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import click

from ..defaults import FORMATS
from ..threads import use_one_thread
from .batches import copy_images_option, jobs_option, line_images_option, write_pages
from .options import inputs_argument, output_option, size_limit_option


@click.command()
@inputs_argument
@output_option
@click.option("--format", type=click.Choice(FORMATS), help="PAGE 2019 or ALTO 4; that of each file if not given.")
@click.option("--only-missing", is_flag=True, help="Leave the polygons that lines have, and draw only the others.")
@line_images_option
@copy_images_option
@click.option("--overwrite", is_flag=True, help="Work on pages again that have a result already.")
@jobs_option
@size_limit_option
def outline(inputs: tuple[str, ...], output: Path, only_missing: bool, jobs: int, **settings: Any) -> None:
    """Draw new polygons round the baselines that pages have, and write DIR/<image stem>.xml for each.

    An INPUT is a PAGE or ALTO file, or a folder of them such as an unpacked export of eScriptorium or Transkribus.
    Ids, baselines, text, words and order stay as they are. Reruns and the exit status are as for `segment`.
    """
    use_one_thread()
    from ..applying.outlines import redraw_outlines
    from ..batch.page import Settings

    step = partial(redraw_outlines, only_missing=only_missing)
    write_pages(inputs, output, step, Settings(**settings), jobs, needs_annotation=True)
