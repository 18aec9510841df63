"""Seam carving after Arvanitopoulos and Süsstrunk, which gives both paths the borders between their lines."""

from __future__ import annotations

import cv2
import numpy as np

from ..records import Array
from .image import PITCH, abs_gradient, sample_rows

MID_GAP_WEIGHT = 0.15  # cost at a line's middle, beside an energy of about 1 on a stroke's edge
MAX_NEIGHBOUR_DISTANCE = 1.5 * PITCH  # a line further away than this is no neighbour


def edge_image(image: Array) -> Array:
    """Equation 1."""
    return cv2.addWeighted(abs_gradient(image, axis=1), 0.5, abs_gradient(image, axis=0), 0.5, 0)


def carve(
    energy: Array, upper: Array, lower: Array, lower_weight: float, mid_gap_weight: float = MID_GAP_WEIGHT
) -> Array:
    """The seam of least energy between each pair of curves. Curves and seams hold a y for each (pair, column)."""
    depth = np.arange(int(MAX_NEIGHBOUR_DISTANCE), dtype=np.float32)[:, None, None]
    upper = np.round(upper)
    share = depth / np.maximum(lower - upper, 2)
    blocks = sample_rows(energy, upper + depth, nearest=True)
    blocks *= 1 + (lower_weight - 1) * share  # eq. 2 and 3
    blocks += 4 * mid_gap_weight * (share - 0.5) ** 2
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
