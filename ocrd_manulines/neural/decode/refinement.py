"""Further predictions for the writing that is too small, too large or too far turned for that of the page."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np
import shapely

from ...imaging.geometry import as_polygon, wrapped
from ...imaging.image import box
from ...imaging.scan import Scan
from ...records import Array, Points
from ..model.channels import LINE_HEIGHT, CellMap
from ..model.inference import Model
from .candidates import Candidate
from .prediction import MAX_ZOOM, Prediction, predict
from .ridges import pieces_in

HEIGHT_RANGE = (0.7, 2.0)  # of lines, over the best; others get a prediction of their own
MAX_SLOPE = 25.0  # the same for their angle, in degrees
MIN_PATCH_CELLS = 8  # of a patch
MAX_PATCHES = 40  # of one kind; a page of noise has thousands
PIXEL_BUDGET = 3.0  # of all further predictions, over those of the page's
GROUP_CELLS = 5  # the gap that a patch may have
MARGIN_CELLS = 121  # the length over which writing up a margin is sought, beyond where it was seen
MIN_MARGIN_AREA = 2.0  # squares of a line's height that must be seen of it
PATCH_PADDING = 2.25  # line heights around a patch


def refined_pieces(model: Model, scan: Scan, page: Prediction) -> Iterator[tuple[Prediction, list[Candidate]]]:
    """For each such patch of writing, the largest first, its prediction and the pieces of lines in that frame."""
    budget = PIXEL_BUDGET * np.prod(page.frame.shape)
    patches = [(room, found) for cells, room in _patches(page) if (found := page.estimate(cells))]
    for room, found in sorted(patches, key=lambda pair: -pair[1].area):
        height = max(found.height, LINE_HEIGHT / MAX_ZOOM)
        outline = _outline_around(page, room, PATCH_PADDING * found.height)
        cost = as_polygon(outline).area * (LINE_HEIGHT / height) ** 2
        if cost <= budget:
            budget -= cost
            is_level = abs(wrapped(2 * (found.angle - page.angle))) <= MAX_SLOPE
            own = predict(model, scan, outline, height, page.angle if is_level else found.angle, page.normalization)
            yield own, [piece for piece in pieces_in(own) if _lies_on(room, page, own.frame.to_page(piece.baseline))]


def _patches(page: Prediction) -> Iterator[tuple[Array, Array]]:
    """Cells that lie together and are of one size and direction, and those on which their lines may lie."""
    x, y = (cv2.blur(plane * page.written, (3, 3)) for plane in page.cell_maps[CellMap.AXIS_X : CellMap.AXIS_Y + 1])
    slope = np.degrees(np.arctan2(y, x)) / 2
    eighths = np.where(np.abs(slope) > MAX_SLOPE, np.round(slope / 45) % 4, 0)
    is_small, is_large = page.heights < HEIGHT_RANGE[0], page.heights > HEIGHT_RANGE[1] * page.zoom
    for kind in ((eighths == 0) & is_small, (eighths == 0) & is_large, eighths == 1, eighths == 3):
        yield from ((cells, _grown(cells, 3, 3)) for cells in _groups(kind & page.written, GROUP_CELLS))
    # The page's prediction often sees only a part of the writing that runs up a margin.
    is_text = page.written & (x > 0.5)
    for cells in _groups((eighths == 2) & page.written, MARGIN_CELLS // 2):
        is_sure = np.count_nonzero(cells) > MIN_MARGIN_AREA * page.cells_per_square
        yield cells, _grown(cells, 3, 3) | (is_sure and _grown(cells, 2 * GROUP_CELLS, MARGIN_CELLS) & ~is_text)


def _groups(cells: Array, reach_down: int) -> Iterator[Array]:
    if not cells.any():
        return
    count, labels = cv2.connectedComponents(_grown(cells, GROUP_CELLS, reach_down).view(np.uint8))
    sizes = np.bincount(labels[cells], minlength=count)
    largest = np.argsort(-sizes, kind="stable")[:MAX_PATCHES]
    yield from (cells & (labels == label) for label in largest if sizes[label] >= MIN_PATCH_CELLS)


def _grown(cells: Array, across: int, down: int) -> Array:
    return cv2.dilate(cells.view(np.uint8), box(across, down)) > 0


def _outline_around(page: Prediction, cells: Array, padding: float) -> Points:
    corners = page.cells.to_page(cv2.convexHull(cv2.findNonZero(cells.view(np.uint8)))[:, 0])
    return shapely.get_coordinates(shapely.multipoints(corners).convex_hull.buffer(padding, quad_segs=2))


def _lies_on(cells: Array, page: Prediction, points: Points) -> bool:
    """A patch's prediction also shows parts of the lines around it."""
    return bool(cells[page.cell_at(points)].mean() > 0.5)
