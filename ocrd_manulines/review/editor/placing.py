"""Where a line belongs: its region, its place in that, and a new region's place in the reading order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...defaults import MIN_PITCH
from ...evaluation.baselines import median_spacing
from ...imaging.geometry import Box, as_polygon, turn_for
from ...imaging.order import reading_order
from ...records import Array, Direction, Line, Points, Region, Segmentation
from ...tables.layout import MAIN_TYPES

MIN_PARALLEL_COSINE = 0.8  # cosine of two lines that run the same way
MAX_ROW_OFFSET = 0.4  # pitches between the baselines of two lines that stand side by side
MAX_ROW_DISTANCE = 1.7  # pitches from a line within which another continues its block
MAX_MEASURED_LINES = 30
MAIN_OR_UNTYPED = (None, *MAIN_TYPES)


def unit_vector(turn: float, direction: Direction | None = None) -> Array:
    """The way in which the baselines run in text that needs this clockwise turn."""
    angle = np.radians(turn + turn_for(direction))
    return np.array([np.cos(angle), -np.sin(angle)])


def run_of(points: Points) -> Array:
    """The unit vector from the first point to the last."""
    run = points[-1] - points[0]
    return run / max(float(np.hypot(*run)), 1e-9)


def aligned(points: Points, along: Array) -> Array:
    """Points as distances along a unit vector, and across it towards the next line."""
    return points @ np.array([along, (-along[1], along[0])]).T


def axis_of(line: Line) -> Points:
    """A line's baseline, or else the long middle of its polygon. No points if it has neither."""
    if np.diff(line.baseline, axis=0).any():
        return line.baseline
    if (shape := as_polygon(line.polygon)).is_empty:
        return np.empty((0, 2))
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    middles = (corners[:4] + corners[1:]) / 2
    ends = max(middles[::2], middles[1::2], key=lambda pair: np.hypot(*(pair[1] - pair[0])))
    return ends if (ends[1] - ends[0]).sum() > 0 else ends[::-1]


def nearest_lines(lines: Sequence[Line], points: Points, reach: float) -> list[Line]:
    """The lines within reach of a polyline, the nearest first."""
    low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
    near = _meeting([line.baseline if len(line.baseline) > 1 else line.polygon for line in lines], low, high)
    axes = {lines[at]: axis for at in near if len(axis := axis_of(lines[at]))}
    distances = shapely.distance(shapely.linestrings(points), [shapely.linestrings(axis) for axis in axes.values()])
    return [
        line
        for distance, line in sorted(zip(distances, axes, strict=True), key=lambda pair: pair[0])
        if distance < reach
    ]


def region_at(page: Segmentation, points: Points) -> Region | None:
    """The region that holds the most of a polyline, if that is half of it or more; of equals, the smallest."""
    curve, low, high = shapely.linestrings(points), points.min(axis=0), points.max(axis=0)
    near = _meeting([region.polygon for region in page.regions], low, high)
    shapes = {page.regions[at]: as_polygon(page.regions[at].polygon) for at in near}
    shares = {region: round(curve.intersection(shape).length / curve.length, 1) for region, shape in shapes.items()}
    best = max(shares, key=lambda region: (shares[region], -shapes[region].area), default=None)
    return best if best and shares[best] >= 0.5 else None


def pitch_of(page: Segmentation, region: Region | None) -> float | None:
    """The stored pitch of a region or its page, or else the spacing of their lines, or the height of those."""
    stored = (region and region.pitch and region.pitch.value) or page.pitch.value
    if stored:
        return stored
    blocks = [*([region] if region else []), *sorted(page.regions, key=lambda other: -len(other.lines))[:1]]
    samples = ([axis for line in block.lines[:MAX_MEASURED_LINES] if len(axis := axis_of(line))] for block in blocks)
    return next(filter(None, map(median_spacing, samples)), None) or _usual_height(page.lines[:MAX_MEASURED_LINES])


def region_for(page: Segmentation, baseline: Points, pitch: float) -> Region | None:
    """The region around a new line, or else the one whose block it continues."""
    if around := region_at(page, baseline):
        return around
    along = run_of(baseline)
    own = aligned(baseline, along)[:, 0]
    for line in nearest_lines(page.lines, baseline, MAX_ROW_DISTANCE * pitch):
        region = next(region for region in page.regions if line in region.lines)
        block = aligned(np.vstack([axis_of(other) for other in region.lines]), along)[:, 0]
        shared = min(own.max(), block.max()) - max(own.min(), block.min())
        is_block = region.type in (None, "paragraph", "marginalia") and not region.cell
        if is_block and abs(run_of(axis_of(line)) @ along) > MIN_PARALLEL_COSINE and shared > np.ptp(own) / 2:
            return region
    return None


def line_before(lines: Sequence[Line], new: Line, along: Array, pitch: float, from_right: bool) -> Line | None:
    """The line that a new one follows: the place at which the fewest lines are on the wrong side of it."""
    own = _left_to_right(axis_of(new), along)
    if new.type == "InterlinearLine":  # a gloss follows the line under it
        own = own + np.array([0, 0.9 * pitch])
    votes = [_vote(_left_to_right(axis_of(line), along), own, pitch, from_right) for line in lines]
    place = int(np.argmax(np.cumsum([0, *votes])))
    return lines[place - 1] if place else None


def type_for(page: Segmentation, outline: Points, along: Array) -> str:
    """The type of a new region: a note if it is much narrower than the main text."""
    main = [region.polygon for region in page.regions if region.type in MAIN_OR_UNTYPED and len(region.polygon)]
    widths = [np.ptp(aligned(points, along)[:, 0]) for points in (outline, *main)]
    return "marginalia" if widths[0] < max(widths) / 2 else "paragraph"


def region_before(page: Segmentation, new: Region, along: Array, from_right: bool) -> Region | None:
    """The region that a new one follows. The main text comes first, and the notes after it."""
    is_main = new.type in MAIN_OR_UNTYPED
    peers = [
        item for item in page.regions if (item.type in MAIN_OR_UNTYPED) == is_main and as_polygon(item.polygon).area
    ]
    if not peers:
        return None if is_main or not page.regions else page.regions[-1]
    upright = [aligned(region.polygon, along) for region in (*peers, new)]
    order = reading_order([Box.around(points) for points in upright], from_right)
    if place := order.index(len(peers)):
        return peers[order[place - 1]]
    first = page.regions.index(peers[0])
    return page.regions[first - 1] if first and not is_main else None


def _usual_height(lines: Sequence[Line]) -> float | None:
    shapes = ((as_polygon(line.polygon), axis_of(line)) for line in lines)
    heights = [shape.area / shapely.linestrings(axis).length for shape, axis in shapes if shape.area]
    return float(np.median(heights)) if heights and np.median(heights) > 2 * MIN_PITCH else None


def _meeting(shapes: Sequence[Points], low: Array, high: Array) -> Array:
    """The indices of the shapes whose boxes meet a box."""
    counts = np.array([len(points) for points in shapes], int)
    if not len(present := np.flatnonzero(counts)):
        return present
    points, starts = np.concatenate(shapes), (np.cumsum(counts) - counts)[present]
    meets = (np.maximum.reduceat(points, starts) >= low) & (np.minimum.reduceat(points, starts) <= high)
    return present[meets.all(axis=1)]


def _left_to_right(points: Points, along: Array) -> Array:
    upright = aligned(points, along)
    return upright[np.argsort(upright[:, 0])]


def _vote(other: Array, own: Array, pitch: float, from_right: bool) -> int:
    """1 for a line that is read before the new one, and -1 for one that is read after it."""
    if not (len(other) and len(own)):
        return 1
    start, end = max(other[0, 0], own[0, 0]), min(other[-1, 0], own[-1, 0])
    drop = np.interp((start + end) / 2, *own.T) - np.interp((start + end) / 2, *other.T)
    if abs(drop) < MAX_ROW_OFFSET * pitch and end - start < pitch:
        return 1 if (other[:, 0].mean() < own[:, 0].mean()) != from_right else -1
    return 1 if drop > 0 else -1
