"""From the maps of one prediction to pieces of lines: the ridges of the centre-line map, cut where a line may end."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from ...imaging.image import runs
from ...records import Array, Points
from ..model.channels import CELL_SIZE, LINE_HEIGHT, CellMap, PixelMap
from .candidates import INKED_SHARE, Candidate
from .prediction import Prediction

MIN_SCORE = 0.15  # of the centre-line map on a ridge
MIN_PEAK_SCORE = 0.25  # of the same map, which a piece must reach somewhere
MIN_INK_SHARE = 0.2  # of its own contrast, under which the end of a piece lies on bare ground
CUT_PROBABILITY = 0.3  # of the end map; the pieces are joined again if they are one line after all
NOTE_RANGE = (0.3, 0.7)  # of the note map: surely main text, and surely a note
MIN_LENGTH = 3  # pixels of a piece
POINT_SPACING = 6  # pixels between the points of a piece


def pieces_in(prediction: Prediction) -> list[Candidate]:
    """Those that lie about level, in the prediction's own frame. Their `baseline` is still their centre line."""
    ends = cv2.dilate(prediction.pixel_maps[PixelMap.END], np.ones((3, 3), np.uint8))
    green = cv2.extractChannel(prediction.rgb, 1)
    contrast = cv2.morphologyEx(green, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    # Writing that runs across this frame gets a prediction of its own.
    is_across = prediction.written & (prediction.cell_maps[CellMap.AXIS_X] < -0.2)
    centres = prediction.pixel_maps[PixelMap.CENTRE] * ~is_across.repeat(CELL_SIZE, axis=0).repeat(CELL_SIZE, axis=1)
    cuts = (piece for ridge in _ridges(centres) for piece in _cut(prediction, ends, contrast, *ridge))
    return [_piece(prediction, ends, contrast, x, y) for x, y in cuts]


def _ridges(centres: Array) -> Iterator[tuple[Array, Array]]:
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
            yield x[start:stop], exact[start:stop]


def _cut(prediction: Prediction, ends: Array, contrast: Array, x: Array, y: Array) -> Iterator[tuple[Array, Array]]:
    rows, reach = np.round(y).astype(int), int(LINE_HEIGHT)
    scores, at_ends, ink = prediction.pixel_maps[PixelMap.CENTRE, rows, x], ends[rows, x], contrast[rows, x]
    is_end = at_ends > CUT_PROBABILITY
    stretches = runs(is_end) if is_end[5:-5].any() else ()
    places = {(start + stop) // 2 for start, stop in stretches if start > 2 and stop < len(x) - 2}
    for place in _note_borders(prediction.cell_maps[CellMap.NOTE, rows // CELL_SIZE, x // CELL_SIZE]):
        if all(abs(place - other) > reach for other in places):
            near = slice(max(0, place - reach), place + reach)
            places.add(near.start + int((at_ends[near] - scores[near]).argmax()))
    for start, stop in pairwise([0, *sorted(places), len(x)]):
        if stop - start >= MIN_LENGTH:
            part = _inked_part(ink[start:stop])
            yield x[start:stop][part], y[start:stop][part]


def _inked_part(ink: Array) -> slice:
    """Where the network sees no end, a ridge runs on over bare paper."""
    first, last = np.flatnonzero(ink >= MIN_INK_SHARE * np.sort(ink)[9 * len(ink) // 10])[[0, -1]]
    return slice(first, last + 1) if last - first >= MIN_LENGTH else slice(None)


def _note_borders(note: Array) -> list[int]:
    """Where a line of the main text runs on into a note that was written close to it."""
    if note.max() < NOTE_RANGE[1] or np.median(note) > NOTE_RANGE[0]:
        return []
    stretches = [(a, b) for a, b in runs(note > 0.5) if b - a > LINE_HEIGHT and note[a:b].max() > NOTE_RANGE[1]]
    return [stop if start == 0 else start for start, stop in stretches if start == 0 or stop == len(note)]


def _piece(prediction: Prediction, ends: Array, contrast: Array, x: Array, y: Array) -> Candidate:
    rows = np.round(y).astype(int)
    maps = prediction.cell_maps[:, rows[::2] // CELL_SIZE, x[::2] // CELL_SIZE].mean(axis=1)
    above, below = (LINE_HEIGHT * np.exp(maps[CellMap.ABOVE : CellMap.BELOW + 1].clip(-3, 3))).tolist()
    scores, _, gloss = prediction.pixel_maps[:, rows, x]
    at_ends, inks = ends[rows, x], np.sort(contrast[np.maximum(rows - 1, 0), x])
    ink, fit = 1.0 + float(inks[int(INKED_SHARE * len(x))]), np.exp(-0.5 * np.log((above + below) / LINE_HEIGHT) ** 2)
    return Candidate(
        _smoothed(x, y),
        above,
        below,
        score=float(scores.mean()),
        gloss=float(gloss.mean()),
        ends=(float(at_ends[:4].max()), float(at_ends[-4:].max())),
        maps=maps,
        fit=float(fit) * min(max(float(maps[CellMap.AXIS_X]), 0), 1),
        contrast=ink,
        peak=float(np.sort(scores)[4 * len(x) // 5]),
    )


def _smoothed(x: Array, y: Array) -> Points:
    """A few points of a ridge. One that is too short to show a slope is level."""
    if len(x) < LINE_HEIGHT:
        smooth = np.full(len(x), y.mean())
    else:
        mirrored = np.concatenate([2 * y[0] - y[POINT_SPACING:0:-1], y, 2 * y[-1] - y[-2 : -POINT_SPACING - 2 : -1]])
        smooth = np.convolve(mirrored, np.ones(2 * POINT_SPACING + 1), "valid") / (2 * POINT_SPACING + 1)
    return np.array([x, smooth]).T[[*range(0, max(1, len(x) - POINT_SPACING // 2 - 1), POINT_SPACING), len(x) - 1]]
