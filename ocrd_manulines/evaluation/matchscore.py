"""The MatchScore of two line polygons: the ink that both hold, over the ink that either holds.

It is the measure of the ICDAR handwriting segmentation contests, as García-Calderón et al. use it.
"""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
from scipy import sparse

from ..imaging.image import box, fill
from ..records import Array, Points

MAX_PITCH = 48  # pixels from line to line at which ink is counted; more would only cost time
INK_DEVIATIONS = 0.6  # Niblack's threshold
MIN_CONTRAST = 8  # grey levels, so that the grain of bare parchment is no ink


class TrueInk:
    """The ink inside the true line polygons of a page. Other ink, such as ornament, counts for no line."""

    def __init__(self, grey: Array, size: tuple[int, int], polygons: Sequence[Points], pitch: float) -> None:
        """`size` is the width and height of the page in the polygons' units, which need not be the image's."""
        self._scale = min(grey.shape[1] / size[0], MAX_PITCH / pitch)
        reduced = [max(1, round(side * self._scale)) for side in size]
        self._ink = _binarize(cv2.resize(grey, reduced, interpolation=cv2.INTER_AREA), pitch * self._scale)
        self._true = self._holdings(polygons)
        self._is_text = np.zeros(self._ink.size, bool)
        self._is_text[self._true.indices] = True

    def match_scores(self, polygons: Sequence[Points]) -> Array:
        """The MatchScore of each found polygon (rows) with each true one (columns)."""
        found = self._holdings(polygons)
        both = (found @ self._true.T).toarray()
        either = (found @ self._is_text)[:, None] + np.diff(self._true.indptr) - both
        return both / np.maximum(either, 1)

    def _holdings(self, polygons: Sequence[Points]) -> sparse.csr_array:
        """A row for each polygon and a column for each pixel, with 1 for the ink that it holds."""
        held = [self._ink_inside(polygon) for polygon in polygons]
        pixels, starts = np.concatenate([np.empty(0, int), *held]), np.cumsum([0, *map(len, held)])
        return sparse.csr_array((np.ones(len(pixels), np.int32), pixels, starts), shape=(len(held), self._ink.size))

    def _ink_inside(self, polygon: Points) -> Array:
        if len(polygon) < 3:
            return np.empty(0, int)
        outline = np.round(polygon * self._scale).astype(int)
        (left, top), (right, bottom) = np.clip([outline.min(axis=0), outline.max(axis=0) + 1], 0, self._ink.shape[::-1])
        part = self._ink[top:bottom, left:right]
        y, x = np.nonzero(part & fill(part.shape, outline - (left, top)) if part.size else part)
        return np.ravel_multi_index((y + top, x + left), self._ink.shape)


def _binarize(grey: Array, pitch: float) -> Array:
    """The measure has a threshold of its own, so that no change to the segmenter can move its yardstick."""
    window = box(int(2 * pitch), int(2 * pitch)).shape
    mean = cv2.boxFilter(grey, cv2.CV_32F, window)
    deviation = np.sqrt(np.abs(cv2.sqrBoxFilter(grey, cv2.CV_32F, window) - mean**2))
    return mean - grey > np.maximum(INK_DEVIATIONS * deviation, MIN_CONTRAST)
