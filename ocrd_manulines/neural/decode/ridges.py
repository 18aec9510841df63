"""From the maps of one prediction to pieces of lines: the ridges of the centre-line map, cut where a line may end."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from ...imaging.image import runs
from ...records import Array
from ..model.channels import CELL, HEIGHT, Coarse, Fine
from .candidates import Candidate
from .prediction import Prediction

LEAST_SCORE = 0.15  # of the centre-line map on a ridge
LEAST_PEAK = 0.25  # of the same map, which a piece must reach somewhere
TAIL_SHARE = 0.6  # of its own greatest score, under which a ridge has ended
CUT_PROBABILITY = 0.3  # of the end map; the pieces are joined again if they are one line after all
NOTE_RANGE = (0.3, 0.7)  # of the note map: surely main text, and surely a note
LEAST_LENGTH = 3  # pixels of a piece
STEP = 6  # pixels between the points of a piece


def pieces_in(prediction: Prediction) -> list[Candidate]:
    """Those that lie about level, in the prediction's own frame. Their `baseline` is still their centre line."""
    ends = cv2.dilate(prediction.fine[Fine.END], np.ones((3, 3), np.uint8))
    green = cv2.extractChannel(prediction.rgb, 1)
    contrast = cv2.morphologyEx(green, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    # Writing that runs across this frame gets a prediction of its own.
    is_across = prediction.written & (prediction.coarse[Coarse.AXIS_X] < -0.2)
    centres = prediction.fine[Fine.CENTRE] * ~is_across.repeat(CELL, axis=0).repeat(CELL, axis=1)
    cuts = (piece for ridge in _ridges(centres) for piece in _cut(prediction, ends, *ridge))
    return [_piece(prediction, ends, contrast, x, y) for x, y in cuts]


def _ridges(centres: Array) -> Iterator[tuple[Array, Array]]:
    """Following each column's peaks keeps a gloss apart from the line that its blur touches."""
    smooth = cv2.GaussianBlur(centres, (5, 3), 0)
    peaks = (smooth >= cv2.dilate(smooth, np.ones((5, 1), np.uint8))) & (smooth > LEAST_SCORE)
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
        if stop - start >= LEAST_LENGTH and on[start:stop].max() > LEAST_PEAK:
            yield x[start:stop], exact[start:stop]


def _cut(prediction: Prediction, ends: Array, x: Array, y: Array) -> Iterator[tuple[Array, Array]]:
    rows = np.round(y).astype(int)
    scores, at_ends = prediction.fine[Fine.CENTRE, rows, x], ends[rows, x]
    is_end = at_ends > CUT_PROBABILITY
    stretches = runs(is_end) if is_end[5:-5].any() else ()
    places = {(start + stop) // 2 for start, stop in stretches if start > 2 and stop < len(x) - 2}
    for place in _note_borders(prediction.coarse[Coarse.NOTE, rows // CELL, x // CELL]):
        if all(abs(place - other) > HEIGHT for other in places):
            near = slice(max(0, place - int(HEIGHT)), place + int(HEIGHT))
            places.add(near.start + int((at_ends[near] - scores[near]).argmax()))
    for start, stop in pairwise([0, *sorted(places), len(x)]):
        if stop - start >= LEAST_LENGTH:
            part = _without_tails(scores[start:stop], is_end[start:stop])
            yield x[start:stop][part], y[start:stop][part]


def _without_tails(scores: Array, is_end: Array) -> slice:
    """Where the network sees no end, a ridge fades out over bare paper."""
    first, last = np.flatnonzero(is_end | (scores >= TAIL_SHARE * scores.max()))[[0, -1]]
    return slice(first, last + 1) if last - first >= LEAST_LENGTH else slice(None)


def _note_borders(note: Array) -> list[int]:
    """Where a line of the main text runs on into a note that was written close to it."""
    if note.max() < NOTE_RANGE[1] or np.median(note) > NOTE_RANGE[0]:
        return []
    stretches = [(a, b) for a, b in runs(note > 0.5) if b - a > HEIGHT and note[a:b].max() > NOTE_RANGE[1]]
    return [stop if start == 0 else start for start, stop in stretches if start == 0 or stop == len(note)]


def _piece(prediction: Prediction, ends: Array, contrast: Array, x: Array, y: Array) -> Candidate:
    rows = np.round(y).astype(int)
    maps = prediction.coarse[:, rows[::2] // CELL, x[::2] // CELL].mean(axis=1)
    above, below = HEIGHT * np.exp(maps[Coarse.ABOVE : Coarse.BELOW + 1].clip(-3, 3))
    if len(x) < HEIGHT:  # too short to show a slope of its own
        smooth = y.mean() + (x - x.mean()) * np.clip(maps[Coarse.AXIS_Y] / 2, -0.5, 0.5)
    else:
        mirrored = np.concatenate([2 * y[0] - y[STEP:0:-1], y, 2 * y[-1] - y[-2 : -STEP - 2 : -1]])
        smooth = np.convolve(mirrored, np.ones(2 * STEP + 1), "valid") / (2 * STEP + 1)
    points = np.array([x, smooth]).T[[*range(0, max(1, len(x) - STEP // 2 - 1), STEP), len(x) - 1]]
    score, _, gloss = prediction.fine[:, rows, x].mean(axis=1).tolist()
    at_ends = ends[rows, x]
    ended = float(at_ends[:4].max()), float(at_ends[-4:].max())
    fit = float(np.exp(-0.5 * np.log((above + below) / HEIGHT) ** 2)) * min(max(float(maps[Coarse.AXIS_X]), 0), 1)
    ink = 1.0 + np.sort(contrast[np.maximum(rows - 1, 0), x])[3 * len(x) // 4]
    return Candidate(points, float(above), float(below), score, gloss, ended, maps, fit, float(ink))
