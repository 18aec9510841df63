"""The dashes that stand for an empty entry of a table. Lengths are in line heights.

The network has learnt that a level stroke is a rule or an underline, and misses most of them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ...imaging.image import box
from ...records import Array, Points
from ..model.channels import LINE_HEIGHT, CellMap
from .candidates import Candidate, are_entries, mean_of
from .features import usual_contrast
from .prediction import Prediction

LENGTH_RANGE = (0.3, 4.0)
MAX_THICKNESS, MAX_SLOPE, MIN_ELONGATION = 0.2, 0.2, 3.0
# Shares of the writing's contrast. A stroke is traced where it is pale too, so that a worn rule stays long.
MIN_DARKNESS, TRACED_DARKNESS = 0.2, (0.1, 0.2)
CLEARANCE = 0.3  # around a dash
MAX_CLUTTER = 0.1  # the share of that room which may be half as dark as the dash
MAX_END_DARKNESS = 0.5  # just beyond its ends, over its own; the piece of a rule goes on, or ends at another
MAX_ROW_OFFSET, MIN_IN_COLUMN = 0.5, 3
DROP, ABOVE, BELOW = 0.15, 0.5, 0.2  # of its baseline under the stroke, and its reach from there
CONFIDENCE = 0.8  # the trees know nothing of them


def dashes_in(prediction: Prediction, area: Points, lines: Sequence[Candidate]) -> list[Candidate]:
    """The short, level strokes in an outline that stand clear of the lines of a table."""
    if not are_entries(lines):
        return []
    frame, unit, contrast = prediction.frame, prediction.zoom * LINE_HEIGHT, usual_contrast(lines)
    grey = cv2.extractChannel(prediction.rgb, 1)
    grey = cv2.bitwise_not(grey) if mean_of(lines, CellMap.NEGATIVE) > 0.5 else grey
    is_free = frame.mask(area) > frame.mask(*(line.band() for line in lines))
    strokes = np.reshape(list(_lone_strokes(grey, is_free, contrast, unit)), (-1, 2, 2))
    baselines = strokes + np.array([0, DROP * unit])
    rows = frame.from_page(np.array([line.baseline.mean(axis=0) for line in lines]))[:, 1]
    maps = max(lines, key=lambda line: line.probability(CellMap.TABLE)).maps
    above, below = ABOVE * prediction.line_height, BELOW * prediction.line_height
    return [
        Candidate(frame.to_page(baseline), above, below, 1, 0, (1, 1), maps, 1, contrast, confidence=CONFIDENCE)
        for baseline in _in_rows_and_columns(baselines, rows, unit)
    ]


def _in_rows_and_columns(baselines: Array, rows: Array, unit: float) -> Array:
    """Those at the height of another entry, and in a column of dashes. A lone one may be any stroke."""
    baselines = baselines[(np.abs(baselines[:, :1, 1] - rows) < MAX_ROW_OFFSET * unit).any(axis=1)]
    left, right = baselines[..., 0].T
    return baselines[((left[:, None] < right) & (right[:, None] > left)).sum(axis=1) >= MIN_IN_COLUMN]


def _lone_strokes(grey: Array, is_free: Array, contrast: float, unit: float) -> Iterator[Points]:
    """The two ends of each. `unit` is a line's height in pixels."""
    side, room = round(2 * MAX_THICKNESS * unit), round(CLEARANCE * unit)
    ink = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, box(side, side))
    level_ink = cv2.blur(cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, box(1, side)), (3, 1))
    for share in TRACED_DARKNESS:
        _, labels, boxes, _ = cv2.connectedComponentsWithStats((level_ink > share * contrast).view(np.uint8))
        for label in np.flatnonzero(_are_flat(*(boxes[:, 2:] / (unit, unit, unit**2)).T)):
            x, y, width, height, _ = boxes[label]
            window = np.s_[max(0, y - room) : y + height + room, max(0, x - room) : x + width + room]
            own = labels[window] == label
            if is_free[window][own].mean() > 0.7 and _stands_alone(own, ink[window], MIN_DARKNESS * contrast):
                is_free[max(0, y - 2 * room) : y + height + 2 * room, window[1]] = False  # a double dash is one entry
                rows, columns = np.nonzero(labels[y : y + height, x : x + width] == label)
                ends = np.array([0, width - 1])
                yield np.c_[x + ends, y + np.polyval(np.polyfit(columns, rows, 1), ends)]


def _are_flat(width: Array, height: Array, area: Array) -> Array:
    is_thin = (area < width * np.minimum(MAX_THICKNESS, width / MIN_ELONGATION)) & (
        height < MAX_THICKNESS + MAX_SLOPE * width
    )
    return is_thin & (width > LENGTH_RANGE[0]) & (width < LENGTH_RANGE[1])


def _stands_alone(stroke: Array, ink: Array, min_darkness: float) -> bool:
    rows, columns = np.nonzero(stroke)
    darkness = np.median((ink * stroke).max(axis=0)[stroke.any(axis=0)])
    around = ink * (cv2.dilate(stroke.view(np.uint8), box(3, 3)) == 0)
    beyond = np.delete(around[rows.min() : rows.max() + 1], np.s_[columns.min() : columns.max() + 1], axis=1)
    at_ends = max(beyond.max(initial=0), np.median(ink, axis=0).max())  # the median shows a rule across it
    is_clear = np.mean(around > darkness / 2) < MAX_CLUTTER and at_ends < MAX_END_DARKNESS * darkness
    return bool(darkness > min_darkness and is_clear)
