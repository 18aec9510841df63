"""Whether a page is a negative, as microfilm often is: light writing on a dark ground."""

from __future__ import annotations

import cv2
import numpy as np

from ..records import Array

TILE_SIDE = 24  # pixels of a copy of about a megapixel, which is a line or two
TAIL_SHARE = 0.12  # of a tile; writing covers more than this, and scratches and glints cover less
MIN_SKEWNESS = 0.08  # most pages are no negatives, so a doubtful one is left as it is


def is_negative(grey: Array) -> bool:
    """Writing covers less than its ground does, so in each tile it forms the longer tail of the grey levels.

    A tile counts by its edges in both directions. So the straight border of a scanner's bed has no say.
    """
    rows, columns = (side // TILE_SIDE for side in grey.shape)
    if not rows or not columns:
        return False
    grey = grey[: rows * TILE_SIDE, : columns * TILE_SIDE]
    detail = (grey.astype(np.int16) - cv2.blur(grey, (TILE_SIDE + 1, TILE_SIDE + 1)))[::2, ::2]
    tiles = np.sort(
        detail.reshape(rows, TILE_SIDE // 2, columns, TILE_SIDE // 2).swapaxes(1, 2).reshape(rows * columns, -1)
    )
    dark, middle, light = tiles[:, (np.array([TAIL_SHARE, 0.5, 1 - TAIL_SHARE]) * tiles.shape[1]).astype(int)].T
    gradients = (cv2.convertScaleAbs(cv2.Sobel(grey, cv2.CV_16S, *axis), alpha=0.25) for axis in ((1, 0), (0, 1)))
    edges = np.minimum(*(cv2.resize(part, (columns, rows), interpolation=cv2.INTER_AREA) for part in gradients)).ravel()
    weights = np.maximum(edges - np.quantile(edges, 0.2), 0) ** 2
    return bool((light + dark - 2 * middle) / (light - dark + 1) @ weights > MIN_SKEWNESS * weights.sum())
