"""Lines parted by seams of least energy in the grey image."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..imaging.image import PITCH, change, pool, sample_rows
from ..records import Array
from .block import REACH, Block, Rows, continued, neighbours
from .tracks import STEP, as_middles, find_tracks

SLICE_WIDTH = 4.0  # pitches
PULL = 0.15  # cost at a line's middle, beside an energy of about 1 on a stroke's edge
ON_STROKES = 0.4  # mean energy of the writing
HEADROOM = 0.85 * PITCH  # above a line that has none over it
BATCH = 4_000_000  # pixels carved at once


@dataclass(frozen=True)
class Seam:
    """Arvanitopoulos and Süsstrunk, "Binarization-free Text Line Extraction for Historical Manuscripts".

    Its longer version is doi:10.1109/ICFHR.2014.127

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
    return as_middles(find_tracks(pool(edges, STEP), slice_width), edges.shape[1])


def edge_image(image: Array) -> Array:
    """Equation 1."""
    return cv2.addWeighted(change(image, axis=1), 0.5, change(image, axis=0), 0.5, 0)


def grey_energy(block: Block) -> Array:
    """The edge image of the grey region, on the scale that PULL presumes however pale the writing is."""
    energy = cv2.copyTo(edge_image(block.grey.astype(np.float32)), block.inside)
    on_strokes = cv2.mean(energy, (block.ink > 0.5).view(np.uint8))[0]
    return energy * (ON_STROKES / on_strokes if on_strokes else 0)


def separate(energy: Array, middle: Array, lower_weight: float) -> Rows:
    """The lines with the seam under each as its lower border, and as the upper border of the next."""
    if not len(middle):
        return Rows(middle, middle, middle)
    upper, lower = continued(middle), continued(neighbours(middle)[1])
    energy = cv2.GaussianBlur(energy, (3, 3), 2)  # closes the gap in the middle of a stroke, where E is zero
    batch = max(1, int(BATCH / REACH / energy.shape[1]))
    parts = [slice(start, start + batch) for start in range(0, len(upper), batch)]
    bottom = np.vstack([carve(energy, upper[part], lower[part], lower_weight) for part in parts])
    order = np.argsort(middle, axis=0)
    top = np.zeros_like(bottom)
    np.put_along_axis(top, order[1:], np.take_along_axis(bottom, order[:-1], axis=0), axis=0)
    return Rows(middle, continued(np.where(np.isnan(middle), np.nan, np.maximum(top, middle - HEADROOM))), bottom)


def carve(energy: Array, upper: Array, lower: Array, lower_weight: float) -> Array:
    """The seam of least energy between each pair of curves. Curves and seams hold a y for each (pair, column)."""
    depth = np.arange(int(REACH), dtype=np.float32)[:, None, None]
    upper = np.round(upper)
    share = depth / np.maximum(lower - upper, 2)
    blocks = sample_rows(energy, upper + depth, nearest=True)
    blocks *= 1 + (lower_weight - 1) * share  # eq. 2 and 3
    blocks += 4 * PULL * (share - 0.5) ** 2
    blocks[share > 1] = 1e3
    return upper + _least_paths(blocks)


def _least_paths(blocks: Array) -> Array:
    """Equations 4 to 6, for blocks of shape (row, block, column)."""
    rows, count, width = blocks.shape
    total = np.full((width, rows + 2, count), np.inf, np.float32)
    total[:, 1:-1] = cv2.transpose(blocks.reshape(-1, width)).reshape(width, rows, count)
    for before, here in zip(total, total[1:, 1:-1], strict=False):
        here += np.minimum(np.minimum(before[:-2], before[2:]), before[1:-1])  # eq. 6
    flat = total.reshape(width, -1)
    moves = np.array([0, -count, count])
    path = np.empty((width, count), np.intp)
    path[-1] = total[-1].argmin(axis=0) * count + np.arange(count)
    for x in range(width - 2, -1, -1):
        path[x] = path[x + 1] + moves[flat[x][path[x + 1, :, None] + moves].argmin(axis=1)]
    return (path.T // count - 1).astype(np.float32)
