"""Pictures, borders, stamps and large initials, told from writing by how they cover the page."""

from __future__ import annotations

import cv2
import numpy as np

from ..records import Array
from .image import PITCH, blur, box, pool, px
from .ink import vertical_edges

CELL_WIDTH, CELL_HEIGHT = 4, 2  # pixels of a cell
# How much fuller than between lines an ornament's lanes are, as shares of the mean ink.
MIN_LANE_EXCESS, MIN_SOLID_LANE_EXCESS = 0.35, 0.6
MIN_LANE_FILL = 0.45  # and how full at least, as a share of the fullest row near them
MAX_TINT_BRIGHTNESS = 0.87  # share of the page's brightness under which the ground is tinted
MIN_STROKE_WIDTH_RATIO = 1.6  # times the writing's stroke width
MAX_PAINT_BRIGHTNESS = 0.62  # share of the page's brightness under which a patch too broad for a pen is paint


def find_ornament(ink: Array, ground: Array, text: Array) -> Array:
    """1 on ornament. The mask `text` holds mostly writing, and shows how clear this hand leaves its lanes."""
    cells: Array = _without_lanes(ink, text) | _painted(ink, ground, text)
    cells = cv2.morphologyEx(cells, cv2.MORPH_CLOSE, box(PITCH // CELL_WIDTH, PITCH // CELL_HEIGHT))
    return cv2.resize(cells, None, fx=CELL_WIDTH, fy=CELL_HEIGHT, interpolation=cv2.INTER_NEAREST)[
        : len(ink), : ink.shape[1]
    ]


def _without_lanes(ink: Array, text: Array) -> Array:
    """Ink that goes on for more than a pitch without the clear lane that parts two lines."""
    density = blur(pool(ink, CELL_WIDTH, CELL_HEIGHT), 0.35 * PITCH / CELL_WIDTH, 0.7)
    unbroken = cv2.morphologyEx(density, cv2.MORPH_OPEN, box(1, px(1.35) // CELL_HEIGHT))
    fullest = cv2.dilate(density, box(1, PITCH // CELL_HEIGHT))
    written = (text[::CELL_HEIGHT, ::CELL_WIDTH] > 0) & (fullest > 0.1)
    if not written.any():
        return np.zeros(density.shape, np.uint8)
    lanes, usual = np.quantile(unbroken[written][::3], 0.6), density[written].mean()
    count, labels = cv2.connectedComponents((unbroken > lanes + MIN_LANE_EXCESS * usual).view(np.uint8))
    # Under a stain the lanes are full too, but the lines still stand out from them.
    solid = (unbroken > MIN_LANE_FILL * fullest) & (unbroken > lanes + MIN_SOLID_LANE_EXCESS * usual)
    return (np.bincount(labels[solid], minlength=count) * CELL_WIDTH * CELL_HEIGHT > 1.5 * PITCH**2)[labels].view(
        np.uint8
    )


def _painted(ink: Array, ground: Array, text: Array) -> Array:
    """Dark patches too broad for a pen, and heavy shapes on a tinted ground."""
    cells = np.ascontiguousarray(ground[::CELL_HEIGHT, ::CELL_WIDTH])
    page = cv2.morphologyEx(cells, cv2.MORPH_CLOSE, box(3 * PITCH // CELL_WIDTH, 3 * PITCH // CELL_HEIGHT))
    painted, tinted = cells < MAX_PAINT_BRIGHTNESS * page, cells < MAX_TINT_BRIGHTNESS * page
    if tinted.any():
        window = (PITCH // CELL_WIDTH, PITCH // CELL_HEIGHT)
        amount, edges = (cv2.blur(pool(image, CELL_WIDTH, CELL_HEIGHT), window) for image in (ink, vertical_edges(ink)))
        written = (text[::CELL_HEIGHT, ::CELL_WIDTH] > 0) & ~tinted
        painted |= (
            tinted
            & (amount > 0.15)
            & (amount * edges[written].sum() > MIN_STROKE_WIDTH_RATIO * edges * amount[written].sum())
        )
    return cv2.dilate(painted.view(np.uint8), box(px(0.6) // CELL_WIDTH, px(0.6) // CELL_HEIGHT))
