"""The connected components of a page's ink, and what is measured on each."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..image import PITCH
from ..model import Array, Points

MARKED = 0.3  # share of the main text's darkness at which the page is binarized; notes are often paler
SPRAWL = 3 * PITCH  # a component longer than this may join main text and note, so it is cut into tiles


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
        marks = (ink > MARKED).astype(np.uint8)
        contour = marks - cv2.erode(marks, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))
        _, labels, stats, _ = cv2.connectedComponentsWithStats(marks)
        sprawls = stats[:, 2:4].max(axis=1) > SPRAWL
        wide_and_tall = stats[:, 2:4].min(axis=1) > 1.8 * PITCH
        whole = labels
        marks[::PITCH] &= ~sprawls[labels[::PITCH]]
        marks[:, ::PITCH] &= ~sprawls[labels[:, ::PITCH]]
        count, labels, stats, centres = cv2.connectedComponentsWithStats(marks)
        y, x = np.divmod(np.flatnonzero(marks.view(bool)), marks.shape[1])
        owner = labels[y, x] - 1
        # |S| / |D| of section III.B, with grey ink for |S|, since strokes are only a few pixels wide here.
        widths = np.bincount(owner, ink[y, x], count - 1) / np.maximum(np.bincount(owner, contour[y, x], count - 1), 1)
        sprawling = np.zeros(count - 1, bool)
        sprawling[owner] = wide_and_tall[whole[y, x]]
        return cls(x, y, owner, centres[1:], stats[1:, cv2.CC_STAT_AREA], widths, sprawling)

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
