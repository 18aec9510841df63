"""The connected components of a page's ink, and what is measured on each."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.image import PITCH
from ...records import Array, Points

INK_THRESHOLD = 0.3  # share of the main text's darkness at which the page is binarized; notes are often paler
MAX_COMPONENT_LENGTH = 3 * PITCH  # a longer component may join main text and note, so it is cut into tiles
MAX_WORD_THICKNESS = 1.8 * PITCH  # no word is both this wide and this tall


@dataclass(frozen=True, eq=False)
class Components:
    """`x`, `y` and `owner` have an entry for each ink pixel, the others one for each component."""

    x: Array
    y: Array
    owner: Array
    centres: Points
    areas: Array
    stroke_widths: Array
    sprawling: Array

    @classmethod
    def of(cls, ink: Array) -> Components:
        marks = (ink > INK_THRESHOLD).astype(np.uint8)
        contour = marks - cv2.erode(marks, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))
        y, x = np.divmod(np.flatnonzero(marks.view(bool)), marks.shape[1])
        whole = cv2.connectedComponents(marks)[1][y, x].astype(np.intp)
        width, height = _extents(x, whole), _extents(y, whole)
        cut = (np.maximum(width, height) > MAX_COMPONENT_LENGTH)[whole] & ((x % PITCH == 0) | (y % PITCH == 0))
        marks[y[cut], x[cut]] = 0
        x, y, whole = x[~cut], y[~cut], whole[~cut]
        count, labels = cv2.connectedComponents(marks)
        owner = labels[y, x].astype(np.intp) - 1
        areas = np.bincount(owner, minlength=count - 1)
        sum_x, sum_y, amount, edge = (np.bincount(owner, v, count - 1) for v in (x, y, ink[y, x], contour[y, x]))
        sprawling = np.zeros(count - 1, bool)
        sprawling[owner] = (np.minimum(width, height) > MAX_WORD_THICKNESS)[whole]
        # |S| / |D| of section III.B, with grey ink for |S|, since strokes are only a few pixels wide here.
        return cls(x, y, owner, np.c_[sum_x, sum_y] / areas[:, None], areas, amount / np.maximum(edge, 1), sprawling)

    def pen(self, chosen: Array) -> float:
        """The mean stroke width of some components."""
        return float(np.average(self.stroke_widths[chosen], weights=self.areas[chosen]))

    def mean_of(self, values: Array) -> Array:
        """The mean over each component of values given for each ink pixel."""
        return np.bincount(self.owner, values, len(self.areas)) / self.areas

    def paint(self, values: Array, shape: tuple[int, ...]) -> Array:
        """An image in which each component has its value."""
        image = np.zeros(shape, values.dtype)
        image[self.y, self.x] = values[self.owner]
        return image


def _extents(coordinates: Array, labels: Array) -> Array:
    """For each label, how far its pixels reach along one axis."""
    count = int(labels.max(initial=0)) + 1
    low, high = np.full(count, coordinates.max(initial=0)), np.zeros(count, coordinates.dtype)
    np.minimum.at(low, labels, coordinates)
    np.maximum.at(high, labels, coordinates)
    return high - low + 1
