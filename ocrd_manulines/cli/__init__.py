"""The `manulines` command. Subcommands import what they need when they run, so that help comes at once."""

import io
import sys
from typing import Any

import click

from ..errors import InputError
from ..formats.tables import printable
from ..version import VERSION
from . import demo, evaluate, export, import_text, outline, report, review, segment, survey, train

COMMANDS = [
    demo.demo,
    evaluate.evaluate,
    export.export,
    import_text.import_text,
    outline.outline,
    report.report,
    review.review,
    segment.segment,
    survey.survey,
    train.train,
]


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(printable(str(error))) from error


@click.group(cls=_Commands, commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="manulines")
def main() -> None:
    """Find the text lines, main text and side notes of manuscript scans, and see how well that went."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a code page, as in a pipe on Windows, cannot spell every file name
        sys.stdout.reconfigure(errors="backslashreplace")
