"""Cutting lines at outlines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from ...imaging.geometry import as_polygon, polylines_in, united
from ...records import Points
from .candidates import Candidate

MIN_REST_LENGTH = 0.8  # line heights that must be left of a line that was cut


def outside(lines: Sequence[Candidate], outlines: Sequence[Points]) -> list[Candidate]:
    """The parts of the lines that some outlines leave."""
    if not outlines:
        return list(lines)
    shape = united(outlines)
    shapely.prepare(shape)
    parts: list[Candidate] = []
    for line in lines:
        baseline = LineString(line.baseline)
        parts += _parts(line, baseline.difference(shape)) if shape.intersects(baseline) else [line]
    return parts


def inside(lines: Sequence[Candidate], outline: Points) -> list[Candidate]:
    """The parts of the lines within an outline."""
    shape = as_polygon(outline)
    shapely.prepare(shape)
    parts: list[Candidate] = []
    for line in lines:
        baseline = LineString(line.baseline)
        parts += [line] if shape.covers(baseline) else _parts(line, baseline.intersection(shape))
    return parts


def _parts(line: Candidate, rest: BaseGeometry) -> Iterator[Candidate]:
    for part in polylines_in(rest):
        if part.length > min(MIN_REST_LENGTH * line.height, 0.5 * line.length):
            yield replace(line, baseline=shapely.get_coordinates(part))
