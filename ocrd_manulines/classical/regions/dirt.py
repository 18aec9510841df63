"""Ink outside the main text that is no writing: page edges, stains, show-through and drawings."""

from __future__ import annotations

import cv2
import numpy as np

from ...imaging.image import PITCH, box, px
from ...records import Array
from .components import Components
from .facing_strip import on_facing_strip
from .sheet import Sheet

CELL_SIDE = 4
MAX_SPECK_AREA = 0.015 * PITCH**2  # less ink is grain or a dot
MIN_LETTER_DARKNESS = 0.5  # show-through and stains stay under this share of the main text's darkness
MIN_EDGE_CONTRAST = 0.2  # share of the page's brightness by which it changes at the leaf's edge
MAX_SHARE_ON_EDGE = 0.3  # share of a letter that may lie on that edge
# No letter is this long and under this share of its length wide.
MIN_RULE_LENGTH, MAX_RULE_WIDTH_RATIO = 0.7 * PITCH, 0.13
MIN_BRUSH_WIDTH_RATIO = 1.5  # turned writing is in the mask of ornament too, but its strokes are not this heavy


def could_be_letters(sheet: Sheet, components: Components) -> Array:
    """For each component, whether it is dark enough, bent like a letter, and off the leaf's edges."""
    darkest = np.zeros(len(components.areas), np.float32)
    np.maximum.at(darkest, components.owner, sheet.ink[components.y, components.x])
    dark = darkest > MIN_LETTER_DARKNESS
    astray = (
        components.mean_of(_leaf_edges(sheet)[components.y // CELL_SIDE, components.x // CELL_SIDE])
        >= MAX_SHARE_ON_EDGE
    )
    facing = on_facing_strip(components, dark & (components.areas > MAX_SPECK_AREA), sheet.inside)
    return dark & ~astray & ~facing & ~_is_straight(components)


def is_ornament(components: Components, members: Array, pen: float, adorned: Array) -> bool:
    """Whether a block is mostly one sprawling component, as a drawing is, or a painted border.

    `pen` is its stroke width over the main text's, and `adorned` each component's share on the mask of ornament.
    """
    areas = components.areas[members]
    sprawls = areas[components.sprawling[members]].sum() > areas.sum() / 2
    return bool(sprawls or (pen > MIN_BRUSH_WIDTH_RATIO and np.average(adorned[members], weights=areas) > 0.5))


def _leaf_edges(sheet: Sheet) -> Array:
    """Cells at a step in the brightness of the ground."""
    ground = np.ascontiguousarray(sheet.ground[::CELL_SIDE, ::CELL_SIDE])
    paper = np.median(ground[sheet.text[::CELL_SIDE, ::CELL_SIDE] > 0])
    # Heavy letters darken the ground a little; only steps of some length are edges.
    broad = cv2.morphologyEx(ground, cv2.MORPH_CLOSE, box(px(0.8) // CELL_SIDE, px(0.8) // CELL_SIDE))
    return (
        cv2.morphologyEx(broad, cv2.MORPH_GRADIENT, box(px(0.7) // CELL_SIDE, px(0.7) // CELL_SIDE))
        > MIN_EDGE_CONTRAST * paper
    )


def _is_straight(components: Components) -> Array:
    """A component far longer than wide is a piece of a rule, a fold or an edge."""
    dx, dy = (components.x, components.y) - components.centres[components.owner].T
    xx, yy, xy = map(components.mean_of, (dx * dx, dy * dy, dx * dy))
    length, width = (np.sqrt(6 * np.maximum(xx + yy + sign * np.hypot(xx - yy, 2 * xy), 0)) for sign in (1, -1))
    return (length > MIN_RULE_LENGTH) & (width < MAX_RULE_WIDTH_RATIO * length)
