"""Arvanitopoulos and Süsstrunk, "Binarization-free Text Line Extraction for Historical Manuscripts".

Departures: peaks are taken in overlapping slices and linked, and the block between two lines bends with the
upper one, so that both follow sloping and curved lines. A slight pull keeps a seam in mid-gap over bare ground.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..image import pool, sample_rows
from ..model import Array
from .block import REACH, Block, Rows, continued, neighbours
from .tracks import STEP, as_middles, find_tracks

PULL = 0.15  # cost at a line's middle, beside an energy of about 1 on a stroke's edge
BATCH = 4_000_000  # pixels carved at once


@dataclass(frozen=True)
class Seam:
    """`slice_width` is in pitches; `lower_weight` is the cost at the foot of a gap relative to its top."""

    slice_width: float = 4.0
    lower_weight: float = 2.0

    def __call__(self, block: Block) -> Rows:
        energy = edge_image(block.ink)
        tracks = find_tracks(pool(energy, STEP), self.slice_width)
        return separate(energy, as_middles(tracks, energy.shape[1]), self.lower_weight)


def edge_image(image: Array) -> Array:
    """Equation 1."""
    across, along = (cv2.Sobel(image, cv2.CV_32F, dx, 1 - dx, ksize=1, scale=0.5) for dx in (0, 1))
    return np.abs(along) + np.abs(across)


def separate(energy: Array, middle: Array, lower_weight: float) -> Rows:
    """The lines with the seam above and below each."""
    if not len(middle):
        return Rows(middle, middle, middle)
    above, below = map(continued, neighbours(middle))
    own = continued(middle)
    upper, lower = np.vstack([above, own]), np.vstack([own, below])
    energy = cv2.blur(energy, (3, 3))  # closes the gap in the middle of a stroke, where the derivative is zero
    batch = max(1, int(BATCH / REACH / energy.shape[1]))
    seams = [
        carve(energy, upper[i : i + batch], lower[i : i + batch], lower_weight) for i in range(0, len(upper), batch)
    ]
    return Rows(middle, *np.split(np.vstack(seams), 2))


def carve(energy: Array, upper: Array, lower: Array, lower_weight: float) -> Array:
    """The seam of least energy between each pair of curves, all pairs at once."""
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
