"""The choices of `segment`, which the Python call and the command share."""

from __future__ import annotations

import os

from . import pipeline
from .classical.regions.mainside import MainSide
from .defaults import DIRECTIONS, METHOD_NAMES, checked_pitch
from .records import Direction


def pipeline_options(
    method: str = "auto",
    direction: Direction | None = None,
    line_pitch: float = 0,
    split_columns: bool = True,
    model: str | os.PathLike[str] | None = None,
    upright: bool = False,
) -> pipeline.Options:
    """The pipeline's options for these choices, which are checked."""
    if method not in METHOD_NAMES:
        raise ValueError(f"method must be one of {', '.join(METHOD_NAMES)}, not {method!r}")
    if direction not in (None, *DIRECTIONS):
        raise ValueError(f"direction must be None or one of {', '.join(DIRECTIONS)}, not {direction!r}")
    pitch, layout = checked_pitch(line_pitch), MainSide(split_columns=split_columns)
    return pipeline.Options(
        pipeline.method_named(method, model), pitch, direction=direction, layout=layout, upright=upright
    )
