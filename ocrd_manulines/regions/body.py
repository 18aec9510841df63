"""The area of each column: its rows, each followed to its true ends."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..image import PITCH, px, runs, sample_rows, weighted_quantile
from ..ink import outlines, stems
from ..model import Array
from .coarse import Box
from .edges import Edge, find_edge
from .rows import PageRows

WORD_GAP = 1.0 * PITCH  # the widest gap that a line bridges beyond a ragged side
OVERHANG = 0.6 * PITCH  # how far a last word may pass a justified side where notes stand close
FLUSH_GAP = 12
ALONE = 0.62
RUN_ON = 84
APART = 1.35
FINER = 0.88
HEAVIER = 1.45
WORD_PEN = 0.8
HALF_HEIGHT = 0.5 * PITCH


@dataclass(frozen=True, eq=False)
class Surroundings:
    """By row and pixel column: the strokes on the row, those half a pitch from it, and those a whole pitch away."""

    body: Array
    beside: Array
    around: Array
    ink: Array
    outline: Array

    @classmethod
    def of(cls, rows: PageRows, ink: Array, strokes: Array, beside: Array) -> Surroundings:
        whole_line = (cv2.blur(image, (1, px(0.6))) for image in (ink, outlines(ink)))
        return cls(*(sample_rows(image, rows.y) for image in (strokes, beside, _half_a_pitch_off(beside), *whole_line)))

    def pen(self, row: int, start: int, stop: int) -> float:
        return float(self.ink[row, start:stop].sum() / max(self.outline[row, start:stop].sum(), 1e-6))

    def clutter(self, row: int, start: int, stop: int) -> float:
        """Near 0 for a row of writing with clear lanes above and below, near 1 for ink without rows."""
        return float(self.beside[row, start:stop].sum() / max(self.body[row, start:stop].sum(), 1e-6))


def column_areas(columns: list[Box], rows: PageRows, ink: Array) -> tuple[Array, bool]:
    """An image with its column's number, from 1, on each pixel of a line; and whether the text is justified."""
    areas = np.zeros(ink.shape, np.uint8)
    if not columns or not len(rows.y):
        return areas, False
    strokes = cv2.blur(stems(ink) + 0.5 * ink, (1, px(0.25)))
    beside = _half_a_pitch_off(strokes)
    near = Surroundings.of(rows, ink, strokes, beside)
    members = [_rows_of(column, rows, near) for column in columns]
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


def _half_a_pitch_off(image: Array) -> Array:
    """The mean of the pixels half a pitch above and below."""
    padded = cv2.copyMakeBorder(image, PITCH // 2, PITCH // 2, 0, 0, cv2.BORDER_CONSTANT)
    return cv2.addWeighted(padded[:-PITCH], 0.5, padded[PITCH:], 0.5, 0)


def _rows_of(column: Box, rows: PageRows, near: Surroundings) -> Array:
    """A column's rows from the top: those in its box or keeping its rhythm, less notes above and below it."""
    reach = column._replace(top=column.top - 1.5 * PITCH, bottom=column.bottom + 1.5 * PITCH)
    written = rows.within(reach) & rows.inked
    own = np.flatnonzero(written.sum(axis=1) > 0.4 * PITCH)
    if not len(own):
        return own
    middles = rows.y[:, int(column.left + column.right) // 2]
    own = own[np.argsort(middles[own])]
    y, beside, body, ink, outline, lengths = (
        (values[own] * written[own]).sum(axis=1) + 1e-6
        for values in (rows.y, near.beside, near.body, near.ink, near.outline, rows.inked)
    )
    heights, clutter, pens = y / lengths, beside / body, ink / outline
    hand = pens / weighted_quantile(pens, lengths)
    # Interlinear words and flourishes make rows too, but those much slighter than a row do not set its rhythm.
    centres = np.argmax(written[own], axis=1) + lengths.astype(int) // 2
    apart = np.abs(rows.y[own[:, None], centres] - heights) / PITCH
    apart[(ink[:, None] < 0.4 * ink) | (apart < 0.3)] = np.inf
    spacing = apart.min(axis=0).clip(max=9)
    inner = (heights > column.top + 0.8 * PITCH) & (heights < column.bottom - 0.8 * PITCH)
    in_box = (heights > column.top) & (heights < column.bottom)
    short = lengths < 0.6 * column.width
    clear = clutter < weighted_quantile(clutter, lengths) + np.where(in_box & ~short, 0.35, 0.2)
    keep = inner | (clear & (in_box | ((spacing > 0.75) & (spacing < 1.4))))
    # Small text at the head or the foot is short, and either set apart or written with another pen.
    foreign = short & ((spacing > APART) | (hand < FINER) | (hand > HEAVIER)) | ~keep
    if not foreign.all():
        keep[: np.argmin(foreign)] = keep[len(keep) - np.argmin(foreign[::-1]) :] = False
    full = np.flatnonzero(ink > 0.45 * weighted_quantile(ink, ink))
    smaller = _smaller_hand(spacing[full], pens[full])
    if above := _leading(smaller, spacing[full]):
        keep[: full[above - 1] + 1] = False
    if below := _leading(smaller[::-1], spacing[full][::-1]):
        keep[full[-below] :] = False
    return own[keep]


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
    beyond = outward * (words - edge)
    shortest = end = int(edge if beyond[0, 1] > OVERHANG else words[0, 1])
    pen = near.pen(row, *sorted((int(edge), max(0, int(edge) - outward * 6 * PITCH))))
    for (first, last), (from_edge, _) in zip(words, beyond, strict=True):
        if outward * (last - end) <= 0:
            continue
        start, stop = sorted((int(edge) if from_edge < 0 else first, last))
        too_far = outward * (first - end) > (FLUSH_GAP if flush else WORD_GAP)
        other_pen = stop - start > 0.5 * PITCH and near.pen(row, start, stop) < WORD_PEN * pen
        # Past a justified side, only a word that stands alone is the main text's; a note has neighbours.
        crowded = flush and near.around[row, start:stop].sum() > ALONE * near.body[row, start:stop].sum()
        if too_far or other_pen or crowded or near.clutter(row, start, stop) > 0.7:
            break
        end = int(last)
    return shortest if flush and outward * (end - edge) > RUN_ON else end
