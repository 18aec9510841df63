"""The area of each column: its rows, each followed to its true ends."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..image import PITCH, px, runs, sample_rows
from ..ink import stems
from ..model import Array
from .coarse import Box
from .edges import Edge, find_edge
from .rows import PageRows

WORD_GAP = 1.0 * PITCH  # the widest gap that a line bridges beyond a ragged side
OVERHANG = 0.6 * PITCH  # how far a last word may pass a justified side where notes stand close
HALF_HEIGHT = 0.5 * PITCH


@dataclass(frozen=True, eq=False)
class Surroundings:
    """By row and pixel column: the strokes on the row, those half a pitch from it, and those a whole pitch away."""

    body: Array
    beside: Array
    around: Array

    def clutter(self, row: int, start: int, stop: int) -> float:
        """Near 0 for a row of writing with clear lanes above and below, near 1 for ink without rows."""
        return float(self.beside[row, start:stop].sum() / max(self.body[row, start:stop].sum(), 1e-6))


def column_areas(columns: list[Box], rows: PageRows, ink: Array) -> tuple[Array, bool]:
    """An image with its column's number, from 1, on each pixel of a line; and whether the text is justified."""
    areas = np.zeros(ink.shape, np.uint8)
    if not columns or not len(rows.y):
        return areas, False
    strokes = cv2.blur(stems(ink) + 0.5 * ink, (1, px(0.25)))
    lanes = np.zeros((PITCH + 1, 1), np.float32)
    lanes[[0, -1]] = 0.5
    beside = cv2.filter2D(strokes, -1, lanes)
    near = Surroundings(*(sample_rows(image, rows.y) for image in (strokes, beside, cv2.filter2D(beside, -1, lanes))))
    members = [_rows_of(column, rows, near, ink) for column in columns]
    relief = strokes - beside
    edges = [
        [find_edge(column, outward, rows.y[own], relief) for outward in (-1, 1)] if len(own) else []
        for column, own in zip(columns, members, strict=True)
    ]
    for number, (column, own, sides) in enumerate(zip(columns, members, edges, strict=True), 1):
        for row in own:
            y = float(rows.y[row, int(column.left + column.right) // 2])
            span = _span(row, y, *sides, rows, near)
            if span is None:
                continue
            start, stop = span
            for other, limits in zip(columns, edges, strict=True):
                if limits and other.top - PITCH < y < other.bottom + PITCH:
                    if other.left > column.right - PITCH:
                        stop = min(stop, int(limits[0].at(y)) - px(0.1))
                    elif other.right < column.left + PITCH:
                        start = max(start, int(limits[1].at(y)) + px(0.1))
            if stop > start:
                x = np.r_[start:stop:PITCH, stop - 1]
                band = np.r_[np.c_[x, rows.y[row, x] - HALF_HEIGHT], np.c_[x, rows.y[row, x] + HALF_HEIGHT][::-1]]
                cv2.fillPoly(areas, [np.round(band).astype(np.int32)], number)
    return areas, any(sides and all(side.flush for side in sides) for sides in edges)


def _rows_of(column: Box, rows: PageRows, near: Surroundings, ink: Array) -> Array:
    """A column's rows from the top: those in its box or keeping its rhythm, less notes above and below it."""
    written = (
        rows.within(column._replace(top=column.top - 1.5 * PITCH, bottom=column.bottom + 1.5 * PITCH)) & rows.inked
    )
    own = np.flatnonzero(written.sum(axis=1) > 0.4 * PITCH)
    if not len(own):
        return own
    own = own[np.argsort(rows.y[own, int(column.left + column.right) // 2])]
    written, y = written[own], rows.y[own]
    lengths = written.sum(axis=1)
    heights = (y * written).sum(axis=1) / lengths
    steps = (np.diff(y, axis=0) * (written[1:] | written[:-1])).sum(axis=1) / (written[1:] | written[:-1]).sum(axis=1)
    spacing = np.minimum(np.r_[np.inf, steps], np.r_[steps, np.inf]) / PITCH
    clutter = (near.beside[own] * written).sum(axis=1) / ((near.body[own] * written).sum(axis=1) + 1e-6)
    usual = np.median(clutter)
    inner = (heights > column.top + 0.8 * PITCH) & (heights < column.bottom - 0.8 * PITCH)
    in_box = (heights > column.top) & (heights < column.bottom)
    in_rhythm = (spacing > 0.75) & (spacing < 1.4)
    whole = (lengths > 0.6 * column.width) & in_box
    keep = inner | ((clutter < usual + np.where(whole, 0.35, 0.2)) & (in_box | in_rhythm))
    smaller = _smaller_hand(spacing, _pen_widths(ink, y, written))
    keep[: _leading(smaller, spacing)] = False
    keep[len(keep) - _leading(smaller[::-1], spacing[::-1]) :] = False
    return own[keep]


def _pen_widths(ink: Array, y: Array, written: Array) -> Array:
    """The ink of each row over the length of its strokes' outlines."""
    outline = cv2.magnitude(cv2.Sobel(ink, cv2.CV_32F, 1, 0, ksize=1), cv2.Sobel(ink, cv2.CV_32F, 0, 1, ksize=1))
    amount, length = ((sample_rows(cv2.blur(image, (1, px(0.6))), y) * written).sum(axis=1) for image in (ink, outline))
    return amount / (length + 1e-6)


def _smaller_hand(spacing: Array, pens: Array) -> Array:
    """For each row, positive evidence that it is both closer set and finer than the column's usual row."""
    if len(pens) < 8:
        return -np.ones(len(pens))
    inner = slice(len(pens) // 4, -(len(pens) // 4))
    usual = np.median(pens[inner])
    scatter = max(0.02, 1.5 * float(np.median(np.abs(pens[inner] / usual - 1))))
    finer = (1 - pens / usual) / (1.5 * scatter)
    closer = (np.median(spacing[inner]) - spacing) / 0.1
    return np.clip(finer - 1, -1, 1) + np.clip(closer - 1, -1, 1) - (np.minimum(finer, closer) < 0.3) * 0.5


def _leading(evidence: Array, spacing: Array) -> int:
    """How many of the first rows make a note."""
    total = np.cumsum(evidence[: len(evidence) // 2 + 1])
    count = int(total.argmax()) + 1
    return count if total.max() > 2.2 and np.median(spacing[:count]) < 0.88 else 0


def _span(row: int, y: float, left: Edge, right: Edge, rows: PageRows, near: Surroundings) -> tuple[int, int] | None:
    """From where to where a row is a line of the column between two sides."""
    words = runs(rows.inked[row])
    inside = np.flatnonzero((words[:, 1] > left.at(y) + px(0.15)) & (words[:, 0] < right.at(y) - px(0.15)))
    if not len(inside):
        return None
    start = _end(row, words[inside[0] :: -1, ::-1], left.at(y), left.flush, -1, near)
    return start, _end(row, words[inside[-1] :], right.at(y), right.flush, 1, near)


def _end(row: int, words: Array, edge: float, flush: bool, outward: int, near: Surroundings) -> int:
    """Where a line ends, given its last word inside the column and all further ones, each as (near end, far end)."""
    end = words[0, 0] if outward * (words[0, 1] - edge) > OVERHANG else words[0, 1]
    for first, last in words:
        if outward * (last - end) <= 0:
            continue
        start, stop = sorted((int(edge) if outward * (first - edge) < 0 else first, last))
        # Past a justified side, only a line that runs on alone is the main text's; a note has neighbours.
        alone = near.around[row, start:stop].sum() < 0.62 * near.body[row, start:stop].sum()
        if (
            outward * (first - end) > (0.35 * PITCH if flush else WORD_GAP)
            or (flush and not alone)
            or near.clutter(row, start, stop) > 0.7
        ):
            return int(edge) if outward * (first - edge) < 0 else int(end)
        end = last
    return int(end)
