"""How high the writing on given baselines is, and on which side of them: from their spacing and from the ink."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
import shapely

from ...imaging.frame import Frame
from ...imaging.image import box, weighted_quantile
from ...imaging.polygons import BaselineWithReach
from ...imaging.scan import Scan
from ...records import Array, Points
from ..measure.writing import measure_page

PROBE_COUNT = 7  # places along a line from which its neighbours are sought
SAMPLE_COUNT = 96  # places along a line at which its ink is sampled
OFFSETS = np.linspace(-1.5, 1.5, 61)  # rows across a line, in units of its spacing, from above to below
COARSE_PITCH = 12  # pixels from line to line in the picture of the ink
MAX_SPACING_RATIO = 3  # times the page's spacing; a line whose neighbours are further away stands alone
HEIGHT_IN_BODIES = (2.0, 4.5)  # the least and the most room for a line, in heights of its letter bodies


def courses_along(scan: Scan, baselines: Sequence[Points], pitch: float | None = None) -> list[BaselineWithReach]:
    """A course for each baseline, which must have some length. It may be a top or centre line, and run either way.

    A known `pitch` stands for the usual spacing, which a few lines do not tell.
    """
    if not baselines:
        return []
    curves = np.array([shapely.LineString(baseline) for baseline in baselines])
    lengths, gaps = shapely.length(curves), _spacing(curves, max(scan.width, scan.height) / 6)
    known = np.isfinite(gaps)
    usual = pitch or (weighted_quantile(gaps[known], lengths[known]) if known.any() else _measured_pitch(scan, lengths))
    spacing = np.where(gaps < MAX_SPACING_RATIO * usual, gaps, usual)
    reach = np.maximum(spacing, usual)
    profiles = _profiles(scan, curves, reach, usual)
    return [_course(*line) for line in zip(baselines, profiles, reach, spacing, strict=True)]


def _course(baseline: Points, profile: Array, reach: float, spacing: float) -> BaselineWithReach:
    top, bottom = reach * _body(profile)
    least, most = (factor * (bottom - top) for factor in HEIGHT_IN_BODIES)
    height, middle = max(float(np.clip(spacing, least, most)), 4), (top + bottom) / 2
    run = baseline[-1] - baseline[0]
    if middle > 0 and run[0] < -abs(run[1]):  # some draw a baseline in the direction of reading
        baseline, middle = baseline[::-1], -middle
    middle = float(np.clip(middle, -0.45 * height, 0.45 * height))
    return BaselineWithReach(baseline, height / 2 - middle, height / 2 + middle)


def _body(profile: Array) -> Array:
    """The offsets between which the band of ink next to the baseline has half its strength."""
    peak = int((profile * np.exp(-0.5 * (OFFSETS / 0.35) ** 2)).argmax())
    floor = profile[np.abs(OFFSETS - OFFSETS[peak]) < 0.6].min()
    weak = np.r_[-1, np.flatnonzero(profile < (profile[peak] + floor) / 2), len(profile)]
    first, last = weak[weak < peak][-1] + 1, weak[weak > peak][0] - 1
    if profile[peak] < floor + 1 or OFFSETS[last] - OFFSETS[first] > 1.2:  # no ink, or none that forms a band
        return np.array([-0.35, 0])
    return OFFSETS[[first, last]] + np.array([-0.5, 0.5]) * (OFFSETS[1] - OFFSETS[0])


def _spacing(curves: Array, farthest: float) -> Array:
    """For each line, the usual distance to the nearer of its neighbours; infinite without any."""
    places, normals = (part.reshape(-1, 2) for part in _along(curves, PROBE_COUNT))
    rays = shapely.linestrings(np.stack([places - farthest * normals, places + farthest * normals], axis=1))
    ray, other = shapely.STRtree(curves).query(rays, predicate="intersects")
    ray, other = ray[ray // PROBE_COUNT != other], other[ray // PROBE_COUNT != other]
    distances = shapely.distance(shapely.points(places[ray]), curves[other])
    nearest = np.full(len(places), np.inf)
    np.minimum.at(nearest, ray, np.where(distances > 2, distances, np.inf))  # a line may have been entered twice
    # A gloss comes between two lines at some places only, and a short line is a neighbour at some only.
    ranked = np.sort(nearest.reshape(-1, PROBE_COUNT), axis=1)
    return ranked[np.arange(len(curves)), (np.isfinite(ranked).sum(axis=1) * 0.6).astype(int)]


def _measured_pitch(scan: Scan, lengths: Array) -> float:
    return measure_page(scan, scan.area, scan.orientation or 0).pitch.value or max(float(lengths.max()) / 10, 8)


def _profiles(scan: Scan, curves: Array, reach: Array, pitch: float) -> Array:
    """The mean darkness of the strokes at each offset from each line."""
    places, normals = _along(curves, SAMPLE_COUNT)
    frame = Frame.around(places.reshape(-1, 2), min(1, COARSE_PITCH / pitch), 0, 2 * COARSE_PITCH)
    strokes = cv2.morphologyEx(scan.view(frame), cv2.MORPH_BLACKHAT, box(7, 7))
    steps = (frame.scale * reach[:, None, None] * normals).astype(np.float32)
    grids = frame.from_page(places).astype(np.float32)[:, None] + OFFSETS.astype("f")[:, None, None] * steps[:, None]
    return np.array([cv2.remap(strokes, grid, None, cv2.INTER_LINEAR).mean(axis=1) for grid in grids])


def _along(curves: Array, count: int) -> tuple[Array, Array]:
    """Evenly spaced places on each curve, and the unit vectors that point from them to below the line."""
    stops = shapely.line_interpolate_point(curves[:, None], np.linspace(0, 1, count + 1), normalized=True)
    points = shapely.get_coordinates(stops).reshape(len(curves), count + 1, 2)
    runs = np.diff(points, axis=1)
    runs /= np.maximum(np.linalg.norm(runs, axis=2, keepdims=True), 1e-9)
    return (points[:, 1:] + points[:, :-1]) / 2, runs[..., ::-1] * (-1, 1)
