"""From the maps of one prediction to pieces of lines: the ridges of the centre-line map, cut where a line may end."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from ...records import Array
from ..model.channels import CELL_SIZE, LINE_HEIGHT, CellMap, PixelMap
from .candidates import Candidate
from .cuts import MIN_LENGTH, Ridge, cut_ridges
from .prediction import Prediction

MIN_SCORE = 0.15  # of the centre-line map on a ridge
MIN_PEAK_SCORE = 0.25  # of the same map, which a piece must reach somewhere
POINT_SPACING = 6  # pixels between the points of a piece


def pieces_in(prediction: Prediction) -> list[Candidate]:
    """Those that lie about level, in the prediction's own frame. Their `baseline` is still their centre line."""
    ends = cv2.dilate(prediction.pixel_maps[PixelMap.END], np.ones((3, 3), np.uint8))
    green = cv2.extractChannel(prediction.rgb, 1)
    contrast = cv2.morphologyEx(green, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    # Writing that runs across this frame gets a prediction of its own.
    is_across = prediction.written & (prediction.cell_maps[CellMap.AXIS_X] < -0.2)
    centres = prediction.pixel_maps[PixelMap.CENTRE] * ~is_across.repeat(CELL_SIZE, axis=0).repeat(CELL_SIZE, axis=1)

    ridges = cut_ridges(list(_ridges(centres)), prediction, ends, contrast)
    return [_piece(prediction, ends, contrast, ridge) for ridge in ridges]


def _ridges(centres: Array) -> Iterator[Ridge]:
    """Following each column's peaks keeps a gloss apart from the line that its blur touches."""
    smooth = cv2.GaussianBlur(centres, (5, 3), 0)
    peaks = (smooth >= cv2.dilate(smooth, np.ones((5, 1), np.uint8))) & (smooth > MIN_SCORE)
    _, labels = cv2.connectedComponents(cv2.dilate(peaks.view(np.uint8), np.ones((2, 1), np.uint8)))
    peaks[[0, -1]] = False
    y, x = np.nonzero(peaks)
    order = np.lexsort((-smooth[y, x], x, labels[y, x]))
    y, x = y[order], x[order]
    is_first = (np.diff(labels[y, x], prepend=-1) != 0) | (np.diff(x, prepend=-1) != 0)
    y, x = y[is_first], x[is_first]
    over, on, under = (smooth[y + offset, x] for offset in (-1, 0, 1))
    exact = y + 1.5 * (under - over) / (over + on + under)
    breaks = np.flatnonzero((np.diff(labels[y, x]) != 0) | (np.abs(np.diff(y)) > 2)) + 1
    for start, stop in pairwise([0, *breaks.tolist(), len(x)]):
        if stop - start >= MIN_LENGTH and on[start:stop].max() > MIN_PEAK_SCORE:
            yield Ridge(x[start:stop], exact[start:stop])


def _piece(prediction: Prediction, ends: Array, contrast: Array, ridge: Ridge) -> Candidate:
    x, y = ridge
    rows = np.round(y).astype(int)
    maps = prediction.cell_maps[:, rows[::2] // CELL_SIZE, x[::2] // CELL_SIZE].mean(axis=1)
    above, below = LINE_HEIGHT * np.exp(maps[CellMap.ABOVE : CellMap.BELOW + 1].clip(-3, 3))
    if len(x) < LINE_HEIGHT:  # too short to show a slope of its own
        smooth = y.mean() + (x - x.mean()) * np.clip(maps[CellMap.AXIS_Y] / 2, -0.5, 0.5)
    else:
        mirrored = np.concatenate([2 * y[0] - y[POINT_SPACING:0:-1], y, 2 * y[-1] - y[-2 : -POINT_SPACING - 2 : -1]])
        smooth = np.convolve(mirrored, np.ones(2 * POINT_SPACING + 1), "valid") / (2 * POINT_SPACING + 1)
    points = np.array([x, smooth]).T[[*range(0, max(1, len(x) - POINT_SPACING // 2 - 1), POINT_SPACING), len(x) - 1]]
    pixel_maps = prediction.pixel_maps[:, rows, x]
    score, _, gloss = pixel_maps.mean(axis=1).tolist()
    at_ends = ends[rows, x]
    ended = float(at_ends[:4].max()), float(at_ends[-4:].max())
    fit = float(np.exp(-0.5 * np.log((above + below) / LINE_HEIGHT) ** 2)) * min(max(float(maps[CellMap.AXIS_X]), 0), 1)
    inks, peak = np.sort(contrast[np.maximum(rows - 1, 0), x]), np.sort(pixel_maps[PixelMap.CENTRE])[4 * len(x) // 5]
    ink = 1.0 + inks[3 * len(x) // 4]
    inked = float(np.mean(inks > 0.5 * ink))
    return Candidate(points, float(above), float(below), score, gloss, ended, maps, fit, float(ink), float(peak), inked)
