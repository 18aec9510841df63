"""From a rough stroke to the baseline of the writing under it. Lengths are in pitches."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
import shapely

from ...imaging.frame import Frame
from ...imaging.image import PITCH, blur, px, runs, sample_rows
from ...imaging.ink import vertical_edges, writing_map
from ...imaging.scan import Scan
from ...records import Array, Points

OFFSETS = np.arange(-PITCH, PITCH + 1, dtype=np.float32)  # rows of the strip along a stroke
# Where the middle of the letters lies from a stroke, and the deviation of that.
BODY_OFFSET, BODY_OFFSET_SIGMA = -0.08, 0.4
BODY_HEIGHT = 0.4
MAX_END_DISTANCE = 3  # the writing may end this far beyond the stroke
MAX_WORD_GAP = 0.6
LENGTH_PER_BEND = 7  # a stroke's finer wobble is the hand's, not the line's
MAX_ROW_DISTANCE = 1.7
MIN_ROW_PROMINENCE = 0.3  # share of the strongest row by which another must stand out
MIN_CONTRAST = 0.01  # mean edge strength along the letters, under which there are none


def snap_to_ink(
    scan: Scan, stroke: Points, pitch: float, others: Sequence[Points], is_vertical: bool = False
) -> Points:
    """The baseline that a stroke means, or its centre line for vertical script. Without ink, the smoothed stroke.

    The stroke runs from left to right when the line is upright. The ink on the `others` baselines is passed over.
    """
    frame = _frame_along(stroke, pitch)
    path, start, stop = _smoothed(frame.from_page(stroke), frame.shape[1])
    edges = _free_edges(scan, frame, stroke, others, is_vertical)
    profile = blur(_strip(edges, path)[:, start:stop].mean(axis=1, keepdims=True), 0.1, 0.1 * PITCH)[:, 0]
    if profile.max() >= MIN_CONTRAST:
        aim = 0 if is_vertical else BODY_OFFSET
        path += OFFSETS[(profile * _bell(OFFSETS / PITCH - aim, BODY_OFFSET_SIGMA)).argmax()]
        path = _centred(edges, path, start, stop)
        start, stop = _ends(_strip(edges, path), start, stop)
        path = _centred(edges, path, start, stop)
        path += 0 if is_vertical else _foot(_strip(edges, path)[:, start:stop].mean(axis=1))
    curve = np.c_[np.arange(len(path)), path][start:stop].astype(np.float32)
    return frame.to_page(cv2.approxPolyDP(curve, 0.05 * PITCH, False)[:, 0])


def pitch_at(scan: Scan, stroke: Points, pitch: float) -> float:
    """The page's pitch, or the smaller one of the writing at a stroke, as in a note."""
    return min([pitch, *(float(np.hypot(*(row[0] - stroke[0]))) for row in rows_beside(scan, stroke, pitch, ()))])


def rows_beside(scan: Scan, line: Points, pitch: float, others: Sequence[Points]) -> list[Points]:
    """A stroke or baseline shifted to the rows of writing above and below it, if they are none of the `others`."""
    frame = _frame_along(line, pitch)
    path, start, stop = _smoothed(points := frame.from_page(line), frame.shape[1])
    offsets = np.arange(-px(MAX_ROW_DISTANCE), px(MAX_ROW_DISTANCE) + 1, dtype=np.float32)
    strip = sample_rows(_free_edges(scan, frame, line, (), False), path + offsets[:, None])
    profile = blur(strip[:, start:stop].mean(axis=1, keepdims=True), 0.1, 0.08 * PITCH)[:, 0]
    peaks = offsets[_peaks(profile)]
    if not len(peaks) or abs(own := peaks[np.abs(peaks - BODY_OFFSET * PITCH).argmin()]) > BODY_HEIGHT * PITCH:
        return []
    steps = [*(peaks[peaks < own][-1:] - own), *(peaks[peaks > own][:1] - own)]
    known = shapely.multilinestrings([shapely.linestrings(other) for other in others]) if others else None
    rows = [frame.to_page(points + np.array([0, step])) for step in steps if abs(step) > BODY_HEIGHT * PITCH]
    middles = [shapely.linestrings(row).interpolate(0.5, normalized=True) for row in rows]
    return [
        row
        for row, middle in zip(rows, middles, strict=True)
        if not shapely.dwithin(known, middle, BODY_HEIGHT * pitch)
    ]


def _peaks(profile: Array) -> Array:
    """The indices of the rows of writing: the profile falls plainly on both sides of each."""
    reach = px(0.5)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(profile, reach, "edge"), 2 * reach + 1)
    fall = profile - np.maximum(around[:, :reach].min(axis=1), around[:, reach:].min(axis=1))
    is_highest = around[:, reach // 2 : -reach // 2].argmax(axis=1) == reach - reach // 2
    return np.flatnonzero(is_highest & (fall > max(MIN_ROW_PROMINENCE * profile.max(), MIN_CONTRAST)))


def _frame_along(line: Points, pitch: float) -> Frame:
    run = line[-1] - line[0]
    return Frame.around(line, PITCH / pitch, -np.degrees(np.arctan2(run[1], run[0])), px(MAX_END_DISTANCE + 1))


def _smoothed(stroke: Points, width: int) -> tuple[Array, int, int]:
    """The stroke's row at each column, level beyond its ends, and the columns that it spans."""
    x, y = shapely.get_coordinates(shapely.segmentize(shapely.linestrings(stroke), 2)).T
    degree = min(1 + int(np.ptp(x) / px(LENGTH_PER_BEND)), 6)
    rows = np.polynomial.Polynomial.fit(x, y, degree)(np.arange(width).clip(x.min(), x.max()))
    return rows, int(x.min()), int(x.max()) + 2


def _free_edges(scan: Scan, frame: Frame, stroke: Points, others: Sequence[Points], is_vertical: bool) -> Array:
    """The sides of the pen's strokes, where they are in no known line's letter bodies."""
    grey = scan.view(frame)
    near, free = np.zeros(frame.shape, np.uint8), np.ones(frame.shape, np.uint8)
    cv2.polylines(near, [frame.from_page(stroke).astype(np.int32)], False, 1, PITCH)
    lift = (0, 0 if is_vertical else BODY_HEIGHT * PITCH * 0.4)
    for baseline in others:  # thin strokes side by side, since a thick one has round ends
        for row in range(-px(BODY_HEIGHT * 0.7), px(BODY_HEIGHT * 0.7) + 1):
            cv2.polylines(free, [(frame.from_page(baseline) - lift + (0, row)).astype(np.int32)], False, 0, 2)
    return vertical_edges(writing_map(grey, np.ones_like(near), near)) * free


def _strip(image: Array, path: Array) -> Array:
    return sample_rows(image, path + OFFSETS[:, None])


def _bell(values: Array, deviation: float) -> Array:
    return np.exp(-0.5 * (values / deviation) ** 2)


def _centred(edges: Array, path: Array, start: int, stop: int) -> Array:
    """The path moved to the middle of the letter bodies, by mean shift."""
    window = _bell(OFFSETS / PITCH, BODY_HEIGHT / 2)[:, None]
    for _ in range(4):
        weights = _strip(edges, path) * window
        weights[:, :start] = weights[:, stop:] = 0
        moment, mass = blur(np.array([OFFSETS @ weights, weights.sum(axis=0)], np.float32), 1.5 * PITCH, 0.1)
        path = path + 1.3 * moment / (mass + 0.1 * mass.max() + 1e-6)
    return path


def _ends(strip: Array, start: int, stop: int) -> tuple[int, int]:
    """The columns at which the writing ends. Where it goes on out of reach, the stroke is meant to end there."""
    body = strip[np.abs(OFFSETS) <= BODY_HEIGHT * PITCH / 2].mean(axis=0)
    is_inked = (body > 0.3 * np.quantile(body[start:stop], 0.9)).view(np.uint8)[None]
    words = runs(cv2.morphologyEx(is_inked, cv2.MORPH_CLOSE, np.ones((1, px(MAX_WORD_GAP) | 1), np.uint8))[0] > 0)
    touched = words[(words[:, 1] > start) & (words[:, 0] < stop) & (words[:, 1] - words[:, 0] > px(0.15))]
    if not len(touched):
        return start, stop
    first, last = int(touched[0, 0]) - 1, int(touched[-1, 1]) + 1
    return first if start - first < px(MAX_END_DISTANCE) else start, last if last - stop < px(
        MAX_END_DISTANCE
    ) else stop


def _foot(profile: Array) -> float:
    """The offset under the middle at which the writing thins out most."""
    fall = -np.gradient(blur(profile[:, None].astype(np.float32), 0.1, 1)[:, 0])
    return float(OFFSETS[np.where((OFFSETS > 0) & (OFFSETS <= BODY_HEIGHT * PITCH), fall, -np.inf).argmax()])
