"""Cutting the ridges of the centre-line map wherever a line may end. Pieces of one line are joined again later."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...imaging.image import runs
from ...records import Array
from ..model.channels import CELL_SIZE, LINE_HEIGHT, CellMap, PixelMap
from .prediction import Prediction

MIN_SCORE_SHARE = 0.6  # of its own greatest score, under which a ridge has ended
CUT_PROBABILITY = 0.3  # of the end map
NOTE_RANGE = (0.3, 0.7)  # of the note map: surely main text, and surely a note
MIN_LENGTH = 3  # pixels of a piece
MIN_INK_SHARE = 0.2  # of its own contrast, under which the end of a ridge lies on bare ground
MIN_EDGE_LINES = 4  # that start or stop together at the edge of a column
EDGE_REACH = (0.5, 5.0)  # line heights across and down within which they do


class Ridge(NamedTuple):
    """The row, between pixels, of each of some neighbouring columns."""

    x: Array
    y: Array

    def along(self, image: Array) -> Array:
        return image[..., np.round(self.y).astype(int), self.x]

    def part(self, start: int, stop: int) -> Ridge:
        return Ridge(self.x[start:stop], self.y[start:stop])


def cut_ridges(ridges: Sequence[Ridge], prediction: Prediction, ends: Array, contrast: Array) -> list[Ridge]:
    """The parts of the ridges, less what lies on bare ground. `ends` is the end map, and `contrast` that of the ink."""
    centres = prediction.pixel_maps[PixelMap.CENTRE]

    def cut(whole: Sequence[Ridge], places: Sequence[set[int]]) -> list[Ridge]:
        bounds = (pairwise([0, *sorted(own), len(ridge.x)]) for ridge, own in zip(whole, places, strict=True))
        parts = (ridge.part(*pair) for ridge, pairs in zip(whole, bounds, strict=True) for pair in pairs)
        return [_trimmed(part, centres, ends, contrast) for part in parts if len(part.x) >= MIN_LENGTH]

    parts = cut(ridges, [_ends_along(ridge, prediction, ends) for ridge in ridges])
    return cut(parts, _column_edges(parts, prediction, ends - contrast / np.float32(255)))


def _ends_along(ridge: Ridge, prediction: Prediction, ends: Array) -> set[int]:
    """Where the network sees the end of a line or the border of a note."""
    at_ends = ridge.along(ends)
    is_end = at_ends > CUT_PROBABILITY
    stretches = runs(is_end) if is_end[5:-5].any() else ()
    places = {(start + stop) // 2 for start, stop in stretches if start > 2 and stop < len(is_end) - 2}
    for place in _note_borders(
        prediction.cell_maps[CellMap.NOTE, ridge.y.astype(int) // CELL_SIZE, ridge.x // CELL_SIZE]
    ):
        if all(abs(place - other) > LINE_HEIGHT for other in places):
            places.add(
                _best_near(at_ends - ridge.along(prediction.pixel_maps[PixelMap.CENTRE]), place, int(LINE_HEIGHT))
            )
    return places


def _column_edges(ridges: Sequence[Ridge], prediction: Prediction, merit: Array) -> list[set[int]]:
    """Where each ridge passes the edge at which its neighbours start or stop, as it does into a note or a gutter."""
    height, places = LINE_HEIGHT * prediction.zoom, [set[int]() for _ in ridges]
    tips = np.array([np.c_[ridge.x[[0, -1]], ridge.y[[0, -1]]] for ridge in ridges]).reshape(-1, 2, 2)
    long = np.flatnonzero(tips[:, 1, 0] - tips[:, 0, 0] > 2 * height)
    reach = np.array([0.8, -2.5]) * height
    boxes = shapely.box(*(tips[long].min(axis=1) + reach).T, *(tips[long].max(axis=1) - reach).T)
    for points in (tips[long, 0], tips[long, 1]) if len(long) > MIN_EDGE_LINES else ():
        scaled = points / (height * np.array(EDGE_REACH))
        edge = points[KDTree(scaled).query_ball_point(scaled, 1, p=np.inf, return_length=True) >= MIN_EDGE_LINES]
        passing, point = shapely.STRtree(shapely.points(edge)).query(boxes)
        for index, x in zip(long[passing], edge[point, 0].astype(int), strict=True):
            place = x - ridges[index].x[0]
            if all(abs(place - other) > 1.5 * height for other in places[index]):
                places[index].add(_best_near(ridges[index].along(merit), place, int(0.6 * height)))
    return places


def _best_near(merits: Array, place: int, reach: int) -> int:
    start = max(0, min(place, len(merits) - 1) - reach)
    return start + int(merits[start : place + reach].argmax())


def _trimmed(ridge: Ridge, centres: Array, ends: Array, contrast: Array) -> Ridge:
    """Where the network sees no end, a ridge fades out over bare paper."""
    scores, ink = ridge.along(centres), ridge.along(contrast)
    is_held = (ridge.along(ends) > CUT_PROBABILITY) | (scores >= MIN_SCORE_SHARE * scores.max())
    held = np.flatnonzero(is_held & (ink >= MIN_INK_SHARE * np.sort(ink)[int(0.9 * len(ink))]))
    return ridge.part(held[0], held[-1] + 1) if len(held) and held[-1] - held[0] >= MIN_LENGTH else ridge


def _note_borders(note: Array) -> list[int]:
    """Where a line of the main text runs on into a note that was written close to it."""
    if note.max() < NOTE_RANGE[1] or np.median(note) > NOTE_RANGE[0]:
        return []
    stretches = [(a, b) for a, b in runs(note > 0.5) if b - a > LINE_HEIGHT and note[a:b].max() > NOTE_RANGE[1]]
    return [stop if start == 0 else start for start, stop in stretches if start == 0 or stop == len(note)]
