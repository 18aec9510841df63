"""`manulines report`."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from ..formats.tables import printable
from .batches import hold_output
from .options import output_option

doubtful_first_option = click.option(
    "--doubtful-first", is_flag=True, help="Open the overview with the doubtful pages first."
)


@click.command()
@click.argument("results", type=click.Path(exists=True, path_type=Path))
@output_option
@doubtful_first_option
def report(results: Path, output: Path, doubtful_first: bool = False) -> None:
    """Show results in a browser: write DIR/index.html, which needs no server and no network.

    RESULTS is a folder of PAGE or ALTO files, such as a file group of an OCR-D workspace, or one such file. A file
    or image that cannot be read gets a warning in the report, and the exit status is 1.
    """
    from ..review.site import write_report

    hold_output(output)
    index, problems = write_report(results, output, doubtful_first)
    for problem in problems:
        click.echo(f"Error: {printable(problem)}", err=True)
    click.echo(f"The report is at {printable(str(index.resolve()))}")
    sys.exit(1 if problems else 0)
