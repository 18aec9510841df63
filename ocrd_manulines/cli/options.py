"""Arguments and options that several subcommands have."""

from __future__ import annotations

import math
import re
import sys
from pathlib import Path
from typing import Any

import click

from ..defaults import MAX_MEGAPIXELS, checked_pitch


class PositiveNumber(click.FloatRange):
    """A number above 0. Click's own range lets "nan" through, which would switch a limit off."""

    def __init__(self, most: float | None = None, allows_zero: bool = False) -> None:
        super().__init__(0, most, min_open=not allows_zero)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number: float = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value} is not a number.", param, ctx)
        return number


class LinePitch(click.ParamType):
    """A type of its own, since older click drops the reason that a plain function gives."""

    name = "pixels"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            return checked_pitch(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class PageRanges(click.ParamType):
    """Page numbers from 1, as in "3-10,15,20-"."""

    name = "pages"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[range, ...]:
        ranges = []
        for part in value.split(",") if value else ():
            match = re.fullmatch(r"([0-9]*)(-?)([0-9]*)", part.replace(" ", "").replace("\u2013", "-"))
            first, dash, last = match.groups() if match else ("", "", "")
            span = range(int(first or 1), 1 + int(last or (sys.maxsize - 1 if dash else first or 0)))
            if not (first or last) or not span or span.start < 1:
                self.fail(f"{part!r} is no page or range; count from 1, as in 3-10,15,20-", param, ctx)
            ranges.append(span)
        return tuple(ranges)


inputs_argument = click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
pages_option = click.option(
    "--pages",
    metavar="RANGES",
    type=PageRanges(),
    default="",
    help="The pages to take of each book, as in 3-10,15,20-.",
)
output_option = click.option(
    "-o",
    "--output",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    help="Folder to write to; made if missing.",
)
model_option = click.option(
    "--model",
    metavar="FILE",
    type=click.Path(path_type=Path, readable=False),
    help="Weights from `manulines train`, instead of the shipped ones.",
)
size_limit_option = click.option(
    "--max-megapixels",
    metavar="N",
    type=PositiveNumber(),
    default=MAX_MEGAPIXELS,
    show_default=True,
    help="Refuse larger images, before decoding them.",
)
