"""Pictures, stamps, music and large initials, from the maps of the page's prediction."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np
import shapely

from ...imaging.geometry import clip_outline, polygons_in
from ...imaging.image import fill
from ...records import Array, Figure, Points
from ..model.channels import CellMap
from .prediction import Prediction

INITIAL = "initial"
KINDS = {CellMap.INITIAL: INITIAL, CellMap.PICTURE: "image", CellMap.STAMP: "stamp", CellMap.MUSIC: "music"}
# Squares of a line's height. An initial that indents two lines belongs to neither, and would be lost without a region.
MIN_AREAS = {INITIAL: 2.5, "image": 6.0, "stamp": 2.5, "music": 5.0}
FRAMED_AREA = 12.0  # the same for writing within a figure that is more than its caption
KIND_WINDOW = 21  # cells over which the kind of a figure is judged
MIN_PROBABILITY, MIN_INITIAL_PROBABILITY = 0.4, 0.55  # throughout a figure, and on average in an initial
CLAIMED_PROBABILITY = 0.7  # the probability from which an initial keeps a cell that a line claims too


def figures_in(prediction: Prediction, area: Points, line_mask: Array) -> list[Figure]:
    """The figures in an outline, where lines take the cells of `line_mask`. The caller makes a region of an INITIAL."""
    probabilities = np.array([cv2.GaussianBlur(prediction.cell_maps[kind], (0, 0), 1) for kind in KINDS])
    total = probabilities.sum(axis=0)
    # One thing is often half initial and half picture, so its kind is judged over a wider field.
    kinds = np.argmax([cv2.blur(probability, (KIND_WINDOW, KIND_WINDOW)) for probability in probabilities], axis=0)
    figures = []
    for index, name in enumerate(KINDS.values()):
        cells = (total > MIN_PROBABILITY) & (kinds == index)
        if name == INITIAL:  # it spreads over the first letters of the lines beside it, which they must keep
            cells &= total > np.where(line_mask, CLAIMED_PROBABILITY, MIN_PROBABILITY)
        for part in _parts(cells, MIN_AREAS[name] * prediction.cells_per_square):
            kind = _checked_initial(probabilities[:, part].mean(axis=1)) if name == INITIAL else name
            if part.sum() > MIN_AREAS[kind] * prediction.cells_per_square:
                outlines = (clip_outline(prediction.cells.to_page(n), area) for n in _outlines(part, prediction))
                figures += [Figure(outline, kind) for outline in outlines if outline is not None]
    return figures


def _parts(cells: Array, smallest: float) -> Iterator[Array]:
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(cells.view(np.uint8))
    is_large = boxes[1:, cv2.CC_STAT_AREA] > smallest
    return (labels == label + 1 for label in np.flatnonzero(is_large))


def _checked_initial(probabilities: Array) -> str:
    """An initial gets a line and ends others, so it takes more to be one."""
    initial, picture, stamp, _ = probabilities
    if initial > MIN_INITIAL_PROBABILITY:
        return INITIAL
    return "stamp" if stamp > picture else "image"


def _outlines(cells: Array, prediction: Prediction) -> list[Points]:
    """A border that runs around text is cut into two halves, since PAGE knows no holes."""
    contours = list(cv2.findContours(cells.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0])
    rows = np.nonzero((fill(cells.shape, *contours) > cells) & prediction.written)[0]
    if len(rows) > FRAMED_AREA * prediction.cells_per_square:
        middle = int(np.median(rows))
        halves = ((cells[: middle + 1], 0), (cells[middle:], middle))
        modes = cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
        contours = [
            part for half, top in halves for part in cv2.findContours(half.view(np.uint8), *modes, offset=(0, top))[0]
        ]
    # An outline touches itself at a thin bridge, as between two staves, and each of its loops counts.
    rings = (cv2.approxPolyDP(contour, 0.8, True)[:, 0] for contour in contours)
    loops = (loop for ring in rings if len(ring) > 2 for loop in polygons_in(shapely.make_valid(shapely.Polygon(ring))))
    return [shapely.get_coordinates(loop.exterior) for loop in loops if loop.area > prediction.cells_per_square]
