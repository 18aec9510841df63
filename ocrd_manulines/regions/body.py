"""The area of each column: its rows, each followed to its true ends."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..image import PITCH, px, runs
from ..model import Array
from .coarse import Box
from .columns import LEANS
from .rows import PageRows

FLUSH = 0.5  # share of the rows that must end at one place for the edge to count as justified
WORD_GAP = 0.9 * PITCH  # the widest gap that a line bridges beyond a ragged edge
OVERHANG = 1.5 * PITCH  # how far a last word may pass a justified edge
HALF_HEIGHT = 0.5 * PITCH


@dataclass(frozen=True)
class Edge:
    """A column's side: its x at height `y`, its lean, and whether the lines are justified to it."""

    x: float
    y: float
    lean: float
    flush: bool

    def at(self, y: float) -> float:
        return self.x + self.lean * (y - self.y)


def column_areas(columns: list[Box], rows: PageRows, shape: tuple[int, ...]) -> Array:
    """An image with the number of its column, from 1, on each pixel of a main-text line."""
    areas = np.zeros(shape, np.uint8)
    edges = [_edges(column, rows) for column in columns]
    for number, (column, (left, right)) in enumerate(zip(columns, edges, strict=True), 1):
        others = [(other, sides) for other, sides in zip(columns, edges, strict=True) if other is not column]
        for row, start, stop in _lines(column, left, right, rows):
            y = rows.y[row, (start + stop) // 2]
            for other, (near, far) in others:
                if other.top - PITCH < y < other.bottom + PITCH and column.top < y < column.bottom:
                    if other.left > column.right - PITCH:
                        stop = min(stop, int(near.at(y)) - px(0.1))
                    elif other.right < column.left + PITCH:
                        start = max(start, int(far.at(y)) + px(0.1))
            if stop > start:
                x = np.r_[start:stop:PITCH, stop - 1]
                band = np.r_[np.c_[x, rows.y[row, x] - HALF_HEIGHT], np.c_[x, rows.y[row, x] + HALF_HEIGHT][::-1]]
                cv2.fillPoly(areas, [np.round(band).astype(np.int32)], number)
    return areas


def _edges(column: Box, rows: PageRows) -> tuple[Edge, Edge]:
    """Near each side of a box, the place where most rows begin or end."""
    middle = (column.top + column.bottom) / 2
    coverages = [np.pad(rows.coverage(column, lean)[0], 3 * PITCH) for lean in LEANS]
    edges = []
    for side, outward in ((column.left, -1), (column.right, 1)):
        x = int(side) + outward * np.arange(-px(1.0), px(1.3))
        drops = np.array(
            [
                share[3 * PITCH + x - outward * px(0.5)] - share[3 * PITCH + x + outward * px(0.15)]
                for share in coverages
            ]
        )
        lean, place = np.unravel_index(drops.argmax(), drops.shape)
        flush = drops.max() > FLUSH and column.height > 4 * PITCH
        edges.append(Edge(x[place], middle, LEANS[lean], True) if flush else Edge(side, middle, 0, False))
    return edges[0], edges[1]


def _lines(column: Box, left: Edge, right: Edge, rows: PageRows) -> list[tuple[int, int, int]]:
    """The row, start and stop of each line of a column, with a short first or last line that keeps the rhythm."""
    core = rows.within(column) & rows.inked
    if not core.any():
        return []
    usual = rows.beside[core].sum() / rows.body[core].sum()
    reach = column._replace(top=column.top - 1.5 * PITCH, bottom=column.bottom + 1.5 * PITCH)
    near = rows.within(reach) & rows.inked
    inner, outer = [], []
    for row in np.flatnonzero(near.any(axis=1)):
        y = float(rows.y[row, near[row]].mean())
        span = _span(runs(rows.inked[row]), left.at(y), right.at(y), left.flush, right.flush)
        if span is None:
            continue
        written = slice(*span)
        clutter = rows.beside[row, written].sum() / max(rows.body[row, written].sum(), 1e-6)
        if column.top + 0.8 * PITCH < y < column.bottom - 0.8 * PITCH:
            inner.append((row, *span))
        elif clutter < max(1.25 * usual, usual + 0.15):
            (inner if column.top < y < column.bottom else outer).append((row, *span))
    return inner + [line for line in outer if _keeps_rhythm(line, inner, rows)]


def _keeps_rhythm(line: tuple[int, int, int], lines: list[tuple[int, int, int]], rows: PageRows) -> bool:
    row, start, stop = line
    x = (start + stop) // 2
    nearest = min((abs(rows.y[other, x] - rows.y[row, x]) for other, _, _ in lines), default=0)
    return bool(0.75 * PITCH < nearest < 1.4 * PITCH)


def _span(words: Array, left: float, right: float, flush_left: bool, flush_right: bool) -> tuple[int, int] | None:
    inside = np.flatnonzero((words[:, 1] > left + px(0.15)) & (words[:, 0] < right - px(0.15)))
    if not len(inside):
        return None
    stop = _end(words[inside[-1] :], right, flush_right)
    start = -_end(-words[inside[0] :: -1, ::-1], -left, flush_left)
    return start, stop


def _end(words: Array, edge: float, flush: bool) -> int:
    """Where a line ends, given its last word inside the column and all that follow."""
    gaps = np.r_[words[1:, 0] - words[:-1, 1], np.inf]
    end = int(words[np.argmax(gaps > (0.3 * PITCH if flush else WORD_GAP)), 1])
    if flush and end > edge + OVERHANG:
        return int(words[0, 1]) if words[0, 1] < edge + OVERHANG else int(edge)
    return end
