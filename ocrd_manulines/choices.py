"""The choices of `segment`, which the Python call and the command share."""

from __future__ import annotations

import os
from pathlib import Path

from . import pipeline
from .classical.regions.mainside import MainSide
from .defaults import DIRECTIONS, METHOD_NAMES, checked_pitch
from .errors import PageError
from .formats.annotations import read_document
from .formats.content import content_of
from .records import Direction
from .tables.template import Template, templates_in


def pipeline_options(
    method: str = "auto",
    direction: Direction | None = None,
    line_pitch: float = 0,
    split_columns: bool = True,
    model: str | os.PathLike[str] | None = None,
    upright: bool = False,
    tables: bool = False,
    table_template: str | os.PathLike[str] | None = None,
) -> pipeline.Options:
    """The pipeline's options for these choices, which are checked."""
    if method not in METHOD_NAMES:
        raise ValueError(f"method must be one of {', '.join(METHOD_NAMES)}, not {method!r}")
    if direction not in (None, *DIRECTIONS):
        raise ValueError(f"direction must be None or one of {', '.join(DIRECTIONS)}, not {direction!r}")
    pitch, layout = checked_pitch(line_pitch), MainSide(split_columns=split_columns)
    templates = table_templates(table_template)
    return pipeline.Options(
        pipeline.method_named(method, model),
        pitch,
        direction=direction,
        layout=layout,
        upright=upright,
        tables=tables or bool(templates),
        templates=templates,
    )


def table_templates(path: str | os.PathLike[str] | None) -> tuple[Template, ...]:
    """The forms of the tables in a PAGE or ALTO file, or none without a path."""
    if path is None:
        return ()
    templates = templates_in(content_of(read_document(Path(path))))
    if not templates:
        raise PageError(
            f"{os.fspath(path)}: is no template, since it has no table with cells in two columns or more; "
            "make one with `manulines segment --tables`, and correct it"
        )
    return templates
