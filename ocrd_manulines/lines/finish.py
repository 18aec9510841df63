"""From a method's rows to lines: trimmed to the ink, with a baseline and a polygon, in order."""

from __future__ import annotations

import cv2
import numpy as np

from ..image import PITCH, box, px, runs, sample_rows
from ..ink import INKED
from ..model import Array, Line, Points
from .baseline import BODY, HALF, foot_of_letters
from .block import Block, Rows, continued
from .doubt import Traits, are_writing

MOST_POINTS = 40  # on each long side of a polygon
ROOM = px(0.15)  # before the first letter and after the last


def finish(block: Block, rows: Rows) -> list[Line]:
    """The lines of a block in its own pixels, top to bottom."""
    lines = []
    for middle, top, bottom in zip(rows.middle, rows.top, rows.bottom, strict=True):
        along = np.flatnonzero(np.isfinite(middle))
        if len(along) < 2:
            continue
        span = slice(along[0], along[-1] + 1)
        line = _finish_row(block, span, middle[span], top[span], bottom[span])
        if line is not None:
            lines.append(line)
    if not lines:
        return []
    return _in_order(
        [line for (line, _), keep in zip(lines, are_writing([traits for _, traits in lines]), strict=True) if keep]
    )


def _finish_row(block: Block, span: slice, middle: Array, top: Array, bottom: Array) -> tuple[Line, Traits] | None:
    present = np.isfinite(middle)
    middle = _smooth(continued(middle[None])[0], PITCH)
    y = middle + np.arange(-HALF, HALF + 1, dtype=np.float32)[:, None]
    whole = sample_rows(block.ink[:, span], y)
    band = whole * ((y >= top) & (y <= bottom) & present)
    written = written_part(band * (1 - sample_rows(block.ornament[:, span], middle, nearest=True)))
    if written is None:
        return None
    band, middle, top, bottom = band[:, written], middle[written], top[written], bottom[written]
    x = np.arange(span.start, span.stop)[written]
    foot = middle if block.direction == "top-to-bottom" else middle + foot_of_letters(band)
    upper, lower = _envelope(band)
    top = np.minimum(np.maximum(top, middle + upper), foot - BODY)
    bottom = np.maximum(np.minimum(bottom, middle + lower), foot + px(0.1))
    outline = np.vstack([_simplify(x, top, 0.04 * PITCH), _simplify(x, bottom, 0.04 * PITCH)[::-1]])
    outline[outline[:, 0] == x[0], 0] -= ROOM
    outline[outline[:, 0] == x[-1], 0] += ROOM
    baseline = _simplify(x, foot, 0.03 * PITCH)
    baseline[[0, -1], 0] += (-ROOM + 0.5, ROOM - 0.5)
    return Line(outline, baseline), Traits.of(whole[:, written])


def written_part(band: Array) -> slice | None:
    """The columns from a line's first word to its last, or None if it holds no writing."""
    body = band[HALF - BODY : HALF + BODY + 1]
    strongest = body.max(axis=0)
    threshold = INKED * max(0.6, float(np.quantile(strongest, 0.9)))
    inked = strongest > threshold
    words = runs(cv2.morphologyEx(inked.astype(np.uint8)[None], cv2.MORPH_CLOSE, box(px(0.4), 1))[0] > 0)
    if not len(words):
        return None
    strokes = np.r_[0, np.cumsum(np.abs(np.diff(body, axis=1, prepend=0)).mean(axis=0) * inked)]
    weights = strokes[words[:, 1]] - strokes[words[:, 0]]
    gaps = (words[1:, 0] - words[:-1, 1]) / PITCH
    first, last = _best_stretch(weights, 0.8 * gaps)
    if weights[first : last + 1].sum() < 2.5 or words[last, 1] - words[first, 0] < 0.5 * PITCH:
        return None
    return slice(words[first, 0], words[last, 1])


def _best_stretch(gains: Array, tolls: Array) -> tuple[int, int]:
    """The run of words whose gains most exceed the tolls for the gaps between them."""
    after = np.cumsum(gains - np.r_[0, tolls])
    before = after - gains
    last = int((after - np.minimum.accumulate(before)).argmax())
    return int(before[: last + 1].argmin()), last


def _envelope(band: Array) -> tuple[Array, Array]:
    """How far above and below the middle the line's ink reaches, with some room and without deep notches."""
    near = cv2.dilate((band > 0.6 * INKED).astype(np.uint8), box(px(1.0), px(0.2)))
    near[HALF - BODY : HALF + BODY + 1] = 1
    return near.argmax(axis=0) - HALF, HALF - near[::-1].argmax(axis=0)


def _smooth(curve: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(curve[None].astype(np.float32), (0, 1), sigma / 2, borderType=cv2.BORDER_REPLICATE)[0]


def _simplify(x: Array, y: Array, tolerance: float) -> Points:
    curve = np.c_[x, y].astype(np.float32)
    while len(points := cv2.approxPolyDP(curve, tolerance, False)) > MOST_POINTS:
        tolerance *= 1.25
    return points[:, 0].astype(float)


def _in_order(lines: list[Line]) -> list[Line]:
    """Sort by height against the longest line near by, so that a short line on a slope keeps its place."""
    heights = [float(np.interp(np.mean(l.baseline[[0, -1], 0]), *l.baseline.T)) for l in lines]
    return [lines[i] for i in np.argsort(heights)]
