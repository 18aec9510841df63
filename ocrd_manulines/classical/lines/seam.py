"""Lines parted by seams of least energy in the grey image."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.image import PITCH, pool
from ...imaging.seams import MAX_NEIGHBOUR_DISTANCE, carve, edge_image
from ...records import Array
from .block import Block, Rows, continued, neighbours
from .tracks import SLICE_STEP, as_middles, find_tracks

SLICE_WIDTH = 4.0  # pitches
STROKE_ENERGY = 0.4  # mean energy of the writing
MAX_TOP_DISTANCE = 0.85 * PITCH  # above a line that has none over it
BATCH_PIXELS = 4_000_000  # carved at once


@dataclass(frozen=True)
class Seam:
    """Arvanitopoulos and Süsstrunk, "Binarization-free Text Line Extraction for Historical Manuscripts".

    `slice_width` is in pitches; `lower_weight` is the cost at the foot of a gap relative to its top (equation 2).
    Departures: lines are located on the edges of the ink map, which holds no rules, in overlapping slices whose peaks
    are linked; the block between two lines bends with the upper one; and a slight pull keeps a seam in mid-gap.
    Where the layout has located a block's lines by the same search, they are not sought again.
    """

    slice_width: float = SLICE_WIDTH
    lower_weight: float = 2.0

    def __call__(self, block: Block) -> Rows:
        middles = block.middles
        if middles is None or self.slice_width != SLICE_WIDTH:  # the layout's are from slices of the usual width
            middles = locate(edge_image(block.ink), self.slice_width)
        return separate(grey_energy(block), middles, self.lower_weight)


def locate(edges: Array, slice_width: float = SLICE_WIDTH) -> Array:
    """The middles of the lines, as in `Rows`: the peaks in the profiles of an edge image's slices."""
    return as_middles(find_tracks(pool(edges, SLICE_STEP), slice_width), edges.shape[1])


def grey_energy(block: Block) -> Array:
    """The edge image of the grey region, on the scale that PULL presumes however pale the writing is."""
    energy = cv2.copyTo(edge_image(block.grey.astype(np.float32)), block.inside)
    on_strokes = cv2.mean(energy, (block.ink > 0.5).view(np.uint8))[0]
    return energy * (STROKE_ENERGY / on_strokes if on_strokes else 0)


def separate(energy: Array, middle: Array, lower_weight: float) -> Rows:
    """The lines with the seam under each as its lower border, and as the upper border of the next."""
    if not len(middle):
        return Rows(middle, middle, middle)
    upper, lower = continued(middle), continued(neighbours(middle)[1])
    energy = cv2.GaussianBlur(energy, (3, 3), 2)  # closes the gap in the middle of a stroke, where E is zero
    batch = max(1, int(BATCH_PIXELS / MAX_NEIGHBOUR_DISTANCE / energy.shape[1]))
    parts = [slice(start, start + batch) for start in range(0, len(upper), batch)]
    bottom = np.vstack([carve(energy, upper[part], lower[part], lower_weight) for part in parts])
    order = np.argsort(middle, axis=0)
    top = np.zeros_like(bottom)
    np.put_along_axis(top, order[1:], np.take_along_axis(bottom, order[:-1], axis=0), axis=0)
    return Rows(
        middle, continued(np.where(np.isnan(middle), np.nan, np.maximum(top, middle - MAX_TOP_DISTANCE))), bottom
    )
