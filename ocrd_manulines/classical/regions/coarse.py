"""Where the main text roughly is: Asi et al., section III.A, and the rectangles of section III.B.

Departures: the filter is tuned to the measured pitch instead of the components' height; it must answer to the
strokes' sides as well as to the ink, which rules and page edges do not; and there may be several rectangles.
"""

from __future__ import annotations

import cv2
import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import PITCH, gabor_filter, pool, weighted_quantile
from ...imaging.ink import vertical_edges
from ...records import Array

CELL_SIDE = PITCH // 4  # pixels a side of a cell of the response
LOW_THRESHOLD, HIGH_THRESHOLD = 0.42, 0.7  # the hysteresis thresholds, as shares of the main text's response
SIGMA_ALONG, SIGMA_ACROSS = 0.7, 1.1  # the Gaussian envelope, in pitches
MAX_RESPONSE_RATIO = 1.3  # times the answer to the strokes' sides that a response may reach; a rule has ink alone
MIN_RECTANGLE_AREA = 2.5  # square pitches; a smaller rectangle is not taken
MAX_RECTANGLES = 40


def gabor_response(ink: Array) -> Array:
    """The response of each cell, with 1 for the usual main text."""
    on_ink, on_stems = (
        np.abs(
            gabor_filter(
                pool(image, CELL_SIDE, 2), PITCH / 2, SIGMA_ALONG * PITCH / CELL_SIDE, SIGMA_ACROSS * PITCH / 2
            )
        )
        for image in (ink, vertical_edges(ink))
    )
    shape = (-(-ink.shape[1] // CELL_SIDE), -(-ink.shape[0] // CELL_SIDE))
    response = cv2.resize(
        np.minimum(_relative(on_stems) * MAX_RESPONSE_RATIO, np.sqrt(_relative(on_ink) * _relative(on_stems))), shape
    )
    return _relative(response)


def _relative(response: Array) -> Array:
    sample = response[::3, ::2].ravel()
    return response / max(weighted_quantile(sample, sample**2), 1e-6)


def hysteresis(response: Array) -> Array:
    """Cells above LOW_THRESHOLD that are connected to a cell above HIGH_THRESHOLD."""
    count, labels = cv2.connectedComponents((response > LOW_THRESHOLD).astype(np.uint8))
    return (np.bincount(labels[response > HIGH_THRESHOLD], minlength=count) > 0)[labels.astype(int)]


def rectangles(mask: Array) -> list[Box]:
    """The rectangle with the most foreground less background, then the best beside it, until little is left."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8))
    found: list[Box] = []
    for label in 1 + np.argsort(-stats[1:, cv2.CC_STAT_AREA])[:MAX_RECTANGLES]:
        x, y, width, height, _ = stats[label]
        # Coarser cells on a large block keep the search, which is cubic, in proportion to the page.
        step = 1 + int(min(width, height) // 100)
        gain = 2 * pool((labels[y : y + height, x : x + width] == label).astype(np.float32), step, step) - 1
        while len(found) < MAX_RECTANGLES:
            total, (left, top, right, bottom) = _best_rectangle(gain)
            if total * (step * CELL_SIDE / PITCH) ** 2 < MIN_RECTANGLE_AREA:
                break
            gain[top:bottom, left:right] = -gain.size
            found.append(Box(*(CELL_SIDE * (np.array([left, top, right, bottom]) * step + (x, y, x, y))).tolist()))
    return found


def _best_rectangle(gain: Array) -> tuple[float, tuple[int, int, int, int]]:
    """Kadane's maximum-sum search, for all right edges at once."""
    if gain.shape[1] > gain.shape[0]:
        total, (top, left, bottom, right) = _best_rectangle(gain.T)
        return total, (left, top, right, bottom)
    sums = np.pad(gain.astype(float).cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    best = 0.0, (0, 0, 0, 0)
    for left in range(gain.shape[1]):
        down = sums[:, left + 1 :] - sums[:, left : left + 1]
        totals = down - np.minimum.accumulate(down)
        bottom, right = map(int, np.unravel_index(totals.argmax(), totals.shape))
        if totals[bottom, right] > best[0]:
            best = float(totals[bottom, right]), (left, int(down[:bottom, right].argmin()), left + 1 + right, bottom)
    return best
