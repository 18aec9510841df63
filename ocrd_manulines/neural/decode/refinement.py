"""Further predictions for the writing that is too small, too large or too far turned for that of the page."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ...imaging.geometry import as_polygon, wrapped
from ...imaging.scan import Scan
from ...records import Array, Points
from ..model.channels import CELL_SIZE, LINE_HEIGHT, CellMap
from ..model.inference import Model
from .candidates import Candidate
from .prediction import MAX_ZOOM, Prediction, predict
from .ridges import pieces_in

HEIGHT_RANGE = (0.7, 2.0)  # of lines, over the best; others get a prediction of their own
MAX_SLOPE = 25.0  # the same for their angle, in degrees
MIN_PATCH_CELLS = 8  # of a patch
MAX_PATCHES = 40  # of one kind; a page of noise has thousands
PIXEL_BUDGET = 3.0  # of all further predictions, over those of the page's
PATCH_PADDING = 2.5  # line heights around a patch
MAX_FIGURE_PROBABILITY = 0.4


def refined_pieces(model: Model, scan: Scan, page: Prediction) -> Iterator[tuple[Prediction, list[Candidate]]]:
    """For each such patch of writing, the largest first, its prediction and the pieces of lines in that frame."""
    budget = PIXEL_BUDGET * np.prod(page.frame.shape)
    patches = [(patch, found) for patch in _patches(page) if (found := page.estimate(patch))]
    for patch, found in sorted(patches, key=lambda pair: -pair[1].area):
        height, outline = (
            max(found.height, LINE_HEIGHT / MAX_ZOOM),
            _outline_around(page, patch, PATCH_PADDING * found.height),
        )
        cost = as_polygon(outline).area * (LINE_HEIGHT / height) ** 2
        if cost <= budget:
            budget -= cost
            is_level = abs(wrapped(2 * (found.angle - page.angle))) <= MAX_SLOPE
            own = predict(model, scan, outline, height, page.angle if is_level else found.angle, page.normalization)
            yield own, list(_on_patch(own, page, patch))


def _patches(page: Prediction) -> Iterator[Array]:
    """Masks of cells that lie together and are of one size and direction."""
    x, y = (cv2.blur(plane * page.written, (3, 3)) for plane in page.cell_maps[CellMap.AXIS_X : CellMap.AXIS_Y + 1])
    slope = np.degrees(np.arctan2(y, x)) / 2
    is_turned = np.abs(slope) > MAX_SLOPE
    kinds = [~is_turned & (page.heights < HEIGHT_RANGE[0]), ~is_turned & (page.heights > HEIGHT_RANGE[1] * page.zoom)]
    kinds += [is_turned & (np.round(slope / 45) % 4 == eighth) for eighth in (1, 2, 3)]
    reach = np.ones((int(1.5 * LINE_HEIGHT / CELL_SIZE),) * 2, np.uint8)
    for kind in kinds:
        cells = kind & page.written
        count, labels = cv2.connectedComponents(cv2.dilate(cells.view(np.uint8), reach))
        sizes = np.bincount(labels[cells], minlength=count)
        largest = np.argsort(-sizes, kind="stable")[:MAX_PATCHES]
        yield from (cells & (labels == label) for label in largest if sizes[label] >= MIN_PATCH_CELLS)


def _outline_around(page: Prediction, patch: Array, room: float) -> Points:
    corners = page.cells.to_page(cv2.convexHull(cv2.findNonZero(patch.view(np.uint8)))[:, 0])
    return shapely.get_coordinates(shapely.multipoints(corners).convex_hull.buffer(room, quad_segs=2))


def _on_patch(own: Prediction, page: Prediction, patch: Array) -> Iterator[Candidate]:
    near = cv2.dilate(patch.view(np.uint8), np.ones((3, 3), np.uint8))
    for piece in pieces_in(own):
        cells = np.round(page.cells.from_page(own.frame.to_page(piece.baseline))).astype(int)
        x, y = cells.clip(0, np.array(near.shape[::-1]) - 1).T
        on_patch = np.flatnonzero(near[y, x])
        # Close up, the twigs of a border pass for letters; the page's prediction has seen what they are part of.
        is_drawn = page.cell_maps[CellMap.INITIAL : CellMap.NOTE, y, x].sum(axis=0).mean() > MAX_FIGURE_PROBABILITY
        if len(on_patch) > max(1, len(x) / 2) and not is_drawn:
            # In a turned frame the network sees the main text on its side, and a note's line may run on into it.
            trimmed = replace(piece, baseline=piece.baseline[on_patch[0] : on_patch[-1] + 1])
            yield piece if own.angle == page.angle else trimmed
