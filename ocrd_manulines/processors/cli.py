"""The executables, each with the command line that OCR-D specifies."""

from typing import Any

import click
from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor

from ..threads import use_one_thread
from .base import PageProcessor
from .deskew import Deskew
from .line_outline import LineOutline
from .lines import LineAthena, LineGa, LineLpp, LineSeam
from .region_mainside import RegionMainSide
from .region_table import RegionTable
from .segment import Segment
from .text_height import TextHeight


def _command(processor: type[PageProcessor]) -> click.Command:
    @click.command(processor.executable)
    @ocrd_cli_options
    def command(*args: Any, **kwargs: Any) -> None:
        use_one_thread()
        ocrd_cli_wrap_processor(processor, *args, **kwargs)

    return command


text_height = _command(TextHeight)
deskew = _command(Deskew)
region_mainside = _command(RegionMainSide)
region_table = _command(RegionTable)
line_seam = _command(LineSeam)
line_lpp = _command(LineLpp)
line_ga = _command(LineGa)
line_athena = _command(LineAthena)
line_outline = _command(LineOutline)
segment = _command(Segment)
