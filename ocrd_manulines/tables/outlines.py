"""The outlines on the page of a table and of its cells. They tile it, and each is widened to hold its lines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..imaging.frame import Frame
from ..imaging.geometry import as_polygon, clip_outline, largest_part, polygons_in
from ..records import Array, Cell, Points
from .grid import Grid

KNOT_DISTANCE = 5.0  # line heights between the points of a column's border
PADDING = 1  # pixel; an outline is rounded, and OCR-D's validator simplifies it before it looks for its children
MAX_ROW_SLOPE = 0.13  # the slope of a row's border; a greater difference between two columns is a step, as at a fold


def cell_outlines(grid: Grid, cells: Sequence[Cell], frame: Frame) -> list[Points]:
    """The outline on the page of each of some cells, in whole pixels."""
    x = np.c_[grid.x[:-1], (grid.x[:-1] + grid.x[1:]) / 2, grid.x[1:]].ravel()
    y = _row_courses(grid)
    rings = [_ring(cell, x, y) for cell in cells]
    points = np.vstack(rings)
    points[:, 0] = grid.straightening.bent(points[:, 0], points[:, 1])
    return np.split(frame.to_page(points).round(), np.cumsum([len(ring) for ring in rings[:-1]], dtype=int))


def _row_courses(grid: Grid) -> Array:
    """The height of each row's border at the left, the middle and the right of each column."""
    widths = np.diff(grid.x)
    slopes = np.diff(grid.y, axis=1) / ((widths[:-1] + widths[1:]) / 2)
    slopes = np.where(np.abs(slopes) <= MAX_ROW_SLOPE, slopes, np.nan)
    before, after = (np.pad(slopes, ((0, 0), side), constant_values=np.nan) for side in ((1, 0), (0, 1)))
    before, after = (
        np.nan_to_num(np.where(np.isnan(own), other, own)) for own, other in ((before, after), (after, before))
    )
    y = np.stack([grid.y - before * widths / 2, grid.y, grid.y + after * widths / 2], axis=2).reshape(len(grid.y), -1)
    least = 0.15 * np.arange(len(y))[:, None]
    return np.maximum.accumulate(y - least, axis=0) + least


def _ring(cell: Cell, x: Array, y: Array) -> Points:
    along = slice(3 * cell.column, 3 * (cell.column + cell.column_span))
    x, top, bottom = x[along].tolist(), y[cell.row, along].tolist(), y[cell.row + cell.row_span, along].tolist()
    left, right = (
        [
            (x[end], KNOT_DISTANCE * knot)
            for knot in range(int(top[end] // KNOT_DISTANCE) + 1, int(bottom[end] // KNOT_DISTANCE) + 1)
        ]
        for end in (0, -1)
    )
    return np.array([*zip(x, top, strict=True), *right, *zip(x[::-1], bottom[::-1], strict=True), *left[::-1]])


def fitted(
    outlines: Sequence[Points], contents: Sequence[Sequence[Points]], area: Points, image: Points
) -> list[Points | None]:
    """Each outline cut to the area, and then widened to hold its contents; None where nothing is left of it."""
    bounds = as_polygon(area)
    shapely.prepare(bounds)
    results = []
    for shape, content in zip(shapely.simplify(list(map(as_polygon, outlines)), 0), contents, strict=True):
        whole = shape if bounds.covers(shape) else largest_part(shape & bounds)
        whole = _holding(whole, content, bounds) if content else whole
        points = shapely.get_coordinates(whole)
        is_ready = whole is shape and len(points) > 4 and not (points % 1).any()
        results.append(points[:-1].astype(int) if is_ready else _in_whole_pixels(whole, image))
    return results


def _in_whole_pixels(shape: shapely.Polygon, image: Points) -> Points | None:
    """A line may hang on its cell by a neck so thin that rounding cuts it off. Then the hull stands in."""
    is_parted = len(polygons_in(shapely.set_precision(shape & as_polygon(image), 1))) > 1
    return clip_outline(shapely.get_coordinates(shape.convex_hull if is_parted else shape.exterior), image)


def _holding(shape: shapely.Polygon, contents: Sequence[Points], bounds: shapely.Polygon) -> shapely.Polygon:
    hulls = shapely.convex_hull([shapely.linestrings(points) for points in contents])
    outside = hulls[~shapely.covers(shape, hulls)]
    if not len(outside):
        return shape
    padded = shapely.buffer(outside, PADDING, join_style="mitre", mitre_limit=2)
    beyond = ~shapely.covers(bounds, padded)
    padded[beyond] = shapely.union(shapely.intersection(padded[beyond], bounds), outside[beyond])
    whole = shapely.union_all([shape, *padded])
    return largest_part(whole if isinstance(whole, shapely.Polygon) else whole.convex_hull)
