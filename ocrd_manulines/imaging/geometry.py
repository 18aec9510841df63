"""Outlines that validators and line extractors accept: whole pixels, simple, inside their parent."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ..records import Array, Direction, Line, Points

LOG = logging.getLogger("ocrd.manulines.geometry")
MIN_BASELINE_LENGTH = 5  # pixels; kraken's line extraction refuses less
VALIDATOR_SLACK = 1.5  # pixels by which OCR-D's validator lets a child leave its parent
MAX_LEVEL_SLOPE = 0.5  # degrees; lines that slope less count as level, and do not contradict a stated 0.0
BAND_HALF_HEIGHT = 4  # pixels on each side of a baseline whose outline is unusable


class Box(NamedTuple):
    """An upright rectangle."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Points) -> Box:
        return cls(*points.min(axis=0), *points.max(axis=0))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def corners(self) -> Points:
        return np.array([self[:2], (self.right, self.top), self[2:], (self.left, self.bottom)])

    def shared_width(self, other: Box) -> float:
        """Negative for boxes that stand apart: then it is the gap."""
        return min(self.right, other.right) - max(self.left, other.left)

    def shared_height(self, other: Box) -> float:
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def grown(self, by: float) -> Box:
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def union(self, other: Box) -> Box:
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))


def transform(points: Points, matrix: Array) -> Points:
    """Apply a 2x3 or 3x3 affine matrix."""
    return np.asarray(points, float) @ matrix[:2, :2].T + matrix[:2, 2]


def wrapped(angle: float) -> float:
    """Degrees as PAGE wants them: above -180 and up to 180."""
    return round(180 - (180 - float(angle)) % 360, 2)


def nearest_quarter_turn(angle: float | None) -> int:
    """An angle without its skew: 0, 90, 180 or 270."""
    return round((angle or 0) / 90) % 4 * 90


def turn_for(direction: Direction | None) -> float:
    """Vertical script is worked on turned anticlockwise, which puts its first column on top."""
    return -90.0 if direction == "top-to-bottom" else 0.0


def image_outline(width: int, height: int) -> Points:
    """The corner pixels of an image."""
    return np.array([(0, 0), (width - 1, 0), (width - 1, height - 1), (0, height - 1)])


def polygons_in(shape: BaseGeometry) -> list[Polygon]:
    """The parts of any geometry that have an area."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and part.area > 0]


def polylines_in(shape: BaseGeometry) -> list[LineString]:
    """The parts of any geometry that have a length, joined where one goes on from the end of another."""
    pieces = [part for part in shapely.get_parts(shape) if part.length > 0]
    return (
        list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pieces), directed=True))) if pieces else []
    )


def largest_part(shape: BaseGeometry) -> Polygon:
    """The largest polygon in a geometry, without holes, which PAGE cannot express. It may be empty."""
    parts = [shape] if isinstance(shape, Polygon) and shape.area > 0 else polygons_in(shape)
    return shapely.polygons(max(parts, key=lambda part: part.area).exterior) if parts else Polygon()


def as_polygon(points: Points) -> Polygon:
    """A valid polygon for any points: one that crosses itself keeps its largest loop, one without area is empty."""
    if len(points) < 3:
        return Polygon()
    polygon = shapely.polygons(np.asarray(points, float))
    return polygon if polygon.is_valid else largest_part(shapely.make_valid(polygon))


def united(outlines: Iterable[Points]) -> BaseGeometry:
    """The area that some outlines cover."""
    return shapely.union_all([as_polygon(outline) for outline in outlines])


def hull_of(shapes: Sequence[Points], room: float) -> Points:
    """The convex outline around some points, with so many pixels of room."""
    hull = shapely.multipoints(np.vstack(shapes)).convex_hull
    return shapely.get_coordinates(hull.buffer(room, cap_style="square", join_style="mitre"))


def clip_outline(points: Points, parent: Points) -> Points | None:
    """The part of an outline inside its parent, valid, in whole pixels and with four points or more; or None."""
    inside = largest_part(as_polygon(points).intersection(as_polygon(parent)))
    return _whole_pixels(inside)


def arc_lengths(polyline: Points) -> Array:
    """The distance of each of its points from its start."""
    return np.concatenate([[0], np.hypot(*(polyline[1:] - polyline[:-1]).T).cumsum()])


def points_at(polyline: Points, distances: Array) -> Points:
    """Its points at these distances from its start. Beyond its ends they stay at those."""
    known = arc_lengths(polyline)
    return np.array([np.interp(distances, known, values) for values in polyline.T]).T


def clip_line(line: Line, parent: Points) -> Line | None:
    """The line inside its parent with the baseline inside its polygon, or None if only a sliver is left."""
    return next(clip_lines([line], parent), None)


def clip_lines(lines: Iterable[Line], parent: Points) -> Iterator[Line]:
    """Each line inside the parent, less those of which only a sliver is left."""
    bounds = as_polygon(parent)
    shapely.prepare(bounds)
    for line in lines:
        baseline = LineString(line.baseline)
        fitted = _fitted(as_polygon(line.polygon), baseline, bounds)
        # An outline that has collapsed must not cost the line, so a band stands in for it.
        if fitted is None and (
            fitted := _fitted(baseline.buffer(BAND_HALF_HEIGHT, cap_style="square"), baseline, bounds)
        ):
            LOG.info("The line from %s has no usable outline and gets a band", fitted.baseline[0])
        if fitted:
            yield replace(line, polygon=fitted.polygon, baseline=fitted.baseline)


def _fitted(shape: Polygon, baseline: LineString, bounds: Polygon) -> Line | None:
    outline = _whole_pixels(_part_along(shape, baseline, bounds))
    inside = None if outline is None else _longest_run(baseline, Polygon(outline))
    return None if outline is None or inside is None else Line(outline, inside)


def _part_along(shape: Polygon, baseline: LineString, bounds: Polygon) -> Polygon:
    """The shape, widened to hold the baseline and cut to the bounds; of several parts, the one with most of it."""
    widened = shape if shape.covers(baseline) else shape.union(baseline.buffer(2, quad_segs=1))
    if isinstance(widened, Polygon) and bounds.covers(widened):
        return widened
    parts = polygons_in(widened.intersection(bounds))
    return max(parts, key=lambda part: part.intersection(baseline).length, default=Polygon())


def _whole_pixels(polygon: Polygon) -> Points | None:
    # Rounding point by point can make an outline cross itself. Snapping cannot, but is several times as slow.
    rounded = shapely.set_precision(polygon, 1, mode="pointwise")
    snapped = largest_part(
        shapely.remove_repeated_points(rounded) if rounded.is_valid else shapely.set_precision(polygon, 1)
    )
    # OCR-D's validator simplifies by a pixel before it judges an outline.
    if snapped.is_empty or not snapped.simplify(1).is_valid:
        return None
    points = shapely.get_coordinates(snapped)[:-1].astype(int)
    if len(points) > 3:
        return points
    longest = int(np.hypot(*(np.roll(points, -1, axis=0) - points).T).argmax())
    middle = (points[longest] + points[(longest + 1) % 3]) // 2
    points = np.insert(points, longest + 1, middle, axis=0)
    return points if len(np.unique(points, axis=0)) == 4 and Polygon(points).is_valid else None


def _longest_run(baseline: LineString, outline: Polygon) -> Points | None:
    """The longest stretch of a baseline inside an outline, in whole pixels and in the baseline's direction."""
    if not outline.covers(baseline):
        if not (runs := polylines_in(baseline.intersection(outline))):
            return None
        baseline = max(runs, key=lambda run: run.length)
    points = np.round(shapely.get_coordinates(baseline)).astype(int)
    steps = np.hypot(*(points[1:] - points[:-1]).T)
    return points[np.concatenate([[True], steps > 0])] if steps.sum() >= MIN_BASELINE_LENGTH else None
