"""The area of each column: its rows, each followed to its true ends."""

from __future__ import annotations

import cv2
import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import PITCH, box_mean, px, runs, sample_rows
from ...imaging.ink import edge_magnitude, vertical_edges
from ...records import Array
from .column_rows import rows_of
from .column_sides import ColumnSide, find_side
from .rows import PageRows

MAX_RAGGED_GAP, MAX_FLUSH_GAP = 1.0 * PITCH, 0.43 * PITCH  # the widest gaps that a line bridges past its column's side
MAX_WORD_OVERHANG = 0.6 * PITCH  # how far any last word may pass the side
MAX_LINE_OVERHANG = 3 * PITCH  # what passes a justified side by more than this is a note
MIN_WORD_INSET = px(0.15)  # how far a word must reach into the column to be its own
MAX_LONE_WORD_CROWDING = 0.62  # strokes around a word over its own: 0.5 without a line above or below, 1 between two


def column_areas(columns: list[Box], rows: PageRows, ink: Array) -> tuple[Array, bool]:
    """An image with its column's number, from 1, on each pixel of a line; and whether the text is justified."""
    areas, justified = np.zeros(ink.shape, np.uint8), False
    if not len(rows.y):
        return areas, justified
    strokes = box_mean(cv2.scaleAdd(ink, 0.5, vertical_edges(ink)), 1, px(0.25))
    lanes = _half_a_pitch_off(strokes)
    crowding = sample_rows(_half_a_pitch_off(lanes) - MAX_LONE_WORD_CROWDING * strokes, rows.y)
    amount, edges = (sample_rows(box_mean(image, 1, px(0.6)), rows.y) for image in (ink, edge_magnitude(ink)))
    relief = strokes - lanes
    for number, column in enumerate(columns, 1):
        own = rows_of(column, rows, amount, edges)
        left, right = (find_side(column, outward, rows.y[own], relief) for outward in (-1, 1))
        justified |= left.flush and right.flush
        for row in own:
            y, words = rows.y[row, int(column.left + column.right) // 2], runs(rows.inked[row])
            inside = np.flatnonzero(
                (words[:, 1] > left.at(y) + MIN_WORD_INSET) & (words[:, 0] < right.at(y) - MIN_WORD_INSET)
            )
            if len(inside):
                start = _line_end(words[inside[0] :: -1, ::-1], left, y, -1, crowding[row])
                stop = _line_end(words[inside[-1] :], right, y, 1, crowding[row])
                x = np.r_[start:stop:PITCH, stop - 1].clip(0, ink.shape[1] - 1)
                band: Array = np.r_[np.c_[x, rows.y[row, x] - PITCH / 2], np.c_[x, rows.y[row, x] + PITCH / 2][::-1]]
                cv2.fillPoly(areas, [np.round(band).astype(np.int32)], (number,))
    return areas, justified


def _line_end(words: Array, side: ColumnSide, y: float, outward: int, crowding: Array) -> int:
    """Where a line ends, given its last word inside the column and all further ones, each as (near end, far end).

    `crowding` is positive at the pixel columns where the row has lines above or below.
    """
    edge = int(side.at(y))
    shortest = end = edge if outward * (words[0, 1] - edge) > MAX_WORD_OVERHANG else int(words[0, 1])
    for first, last in words[outward * (words[:, 1] - end) > 0]:
        span = slice(*sorted((edge if outward * (first - edge) < 0 else first, last)))
        too_far = outward * (first - end) > (MAX_FLUSH_GAP if side.flush else MAX_RAGGED_GAP)
        # Past a justified side, only a word that stands alone is the main text's; a note has lines above and below.
        if too_far or (side.flush and crowding[span].sum() > 0):
            break
        end = int(last)
    return shortest if side.flush and outward * (end - edge) > MAX_LINE_OVERHANG else end


def _half_a_pitch_off(image: Array) -> Array:
    """The mean of the pixels half a pitch above and below."""
    padded = cv2.copyMakeBorder(image, PITCH // 2, PITCH // 2, 0, 0, cv2.BORDER_CONSTANT)
    return cv2.addWeighted(padded[:-PITCH], 0.5, padded[PITCH:], 0.5, 0)
