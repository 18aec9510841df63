"""From a method's rows to lines: trimmed to the ink, with a baseline and a polygon, in order."""

from __future__ import annotations

from itertools import compress

import cv2
import numpy as np

from ...imaging.image import PITCH, box, px, sample_rows, weighted_quantile
from ...imaging.polygons import BODY_HALF_HEIGHT, MAX_SIDE_POINTS, MIN_MARK_DARKNESS
from ...records import Array, Line, Points
from .baseline import BAND_REACH, foot_of_letters
from .block import Block, Rows, continued
from .false_lines import LineFeatures, are_writing
from .trim import written_part

END_PADDING = px(0.15)  # before the first letter and after the last
MIN_LENGTH_FOR_SLOPE = 3 * PITCH  # the length from which a baseline's slope is more than the shape of its letters
OFFSETS = np.arange(-BAND_REACH, BAND_REACH + 1, dtype=np.float32)[:, None]


def finish(block: Block, rows: Rows) -> list[Line]:
    """The lines of a block in its own pixels, top to bottom."""
    found = [line for row in zip(rows.middle, rows.top, rows.bottom, strict=True) if (line := _line_in(block, *row))]
    if not found:
        return []
    lines, features = zip(*found, strict=True)
    return _in_order(list(compress(lines, are_writing(list(features)))))


def slope_of(lines: list[Line]) -> float:
    """The degrees by which most of the lines fall to the right; 0 if all are too short to tell."""
    chords = np.array([line.baseline[-1] - line.baseline[0] for line in lines]).reshape(-1, 2)
    along, across = chords[chords[:, 0] > MIN_LENGTH_FOR_SLOPE].T
    return weighted_quantile(np.degrees(np.arctan2(across, along)), along) if len(along) else 0.0


def _line_in(block: Block, middle: Array, top: Array, bottom: Array) -> tuple[Line, LineFeatures] | None:
    present = np.isfinite(middle)
    if present.sum() < 3:
        return None
    span = slice(int(present.argmax()), len(present) - int(present[::-1].argmax()))
    present, top, bottom = present[span], top[span], bottom[span]
    middle = cv2.GaussianBlur(continued(middle[None, span]), (0, 1), PITCH / 2, borderType=cv2.BORDER_REPLICATE)[0]
    y = middle + OFFSETS
    around = sample_rows(block.ink[:, span], y)
    band = around * ((y >= top) & (y <= bottom) & present)
    adorned = sample_rows(
        block.ornament[:, span], y[[BAND_REACH // 2, BAND_REACH, BAND_REACH + BAND_REACH // 2]], nearest=True
    )
    part = written_part(band[BAND_REACH - BODY_HALF_HEIGHT : BAND_REACH + BODY_HALF_HEIGHT + 1] * (1 - adorned[1]))
    if part is None:
        return None
    band, middle = band[:, part], middle[part]
    foot = middle if block.direction == "top-to-bottom" else middle + foot_of_letters(band)
    upper, lower = _envelope(band)
    top = np.minimum(np.maximum(top[part], middle + upper), foot - BODY_HALF_HEIGHT)
    bottom = np.maximum(np.minimum(bottom[part], middle + lower), foot + px(0.16))
    x = span.start + np.arange(part.start, part.stop, dtype=float)
    x[0], x[-1] = x[0] - END_PADDING, x[-1] + END_PADDING
    outline = np.vstack([_simplify(x, top), _simplify(x, bottom)[::-1]])
    line = Line(outline, _simplify(x.clip(x[0] + 1, x[-1] - 1), foot))
    return line, LineFeatures.of(around[:, part], adorned[:, part].any(axis=0).mean())


def _envelope(band: Array) -> tuple[Array, Array]:
    """How far above and below the middle the line's ink reaches, with some room and without deep notches."""
    near = cv2.dilate((band > MIN_MARK_DARKNESS).view(np.uint8), box(px(1.0), px(0.2)))
    near[BAND_REACH - BODY_HALF_HEIGHT : BAND_REACH + BODY_HALF_HEIGHT + 1] = 1
    return near.argmax(axis=0) - BAND_REACH, BAND_REACH - near[::-1].argmax(axis=0)


def _simplify(x: Array, y: Array) -> Points:
    curve, tolerance = np.stack([x, y], axis=1).astype(np.float32), 0.035 * PITCH
    while len(points := cv2.approxPolyDP(curve, tolerance, False)) > MAX_SIDE_POINTS:
        tolerance *= 1.2
    return points[:, 0].astype(float)


def _in_order(lines: list[Line]) -> list[Line]:
    """Sort from the top. A line is placed against the nearest long one, so that it keeps its place on a slope."""
    if not lines:
        return lines
    ends = np.array([line.baseline[[0, -1], 0] for line in lines])
    lengths, middles = ends[:, 1] - ends[:, 0], ends.mean(axis=1)
    heights = np.array([np.interp(middles, *line.baseline.T) for line in lines])  # of each line at each one's middle
    guides = heights[lengths >= 0.7 * lengths.max()]
    below_guides = heights.diagonal() - guides
    nearest = np.abs(below_guides).argmin(axis=0)
    places = guides[nearest, lengths.argmax()] + below_guides[nearest, np.arange(len(lines))]
    return [lines[i] for i in np.argsort(places)]
