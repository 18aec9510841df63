"""The rows of writing at the main text's pitch, across the whole page."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import box, px, sample_rows
from ...imaging.seams import edge_image
from ...records import Array
from ..lines.block import continued
from ..lines.seam import locate

MIN_LETTER_DARKNESS = 0.35  # share of the main text's darkness that a letter reaches


@dataclass(frozen=True, eq=False)
class PageRows:
    """For each row and pixel column, its `y` and whether a word is `inked` there. `middle` is NaN past a row's ends."""

    middle: Array
    y: Array
    inked: Array

    @classmethod
    def of(cls, ink: Array) -> PageRows:
        middle = locate(edge_image(ink) + ink)  # a fine note has as many edges as the text, but less ink
        if not len(middle):
            return cls(middle, middle, middle > 0)
        y = continued(middle)
        letters = (sample_rows(cv2.dilate(ink, box(1, px(0.3))), y) > MIN_LETTER_DARKNESS) & np.isfinite(middle)
        return cls(middle, y, cv2.morphologyEx(letters.view(np.uint8), cv2.MORPH_CLOSE, box(px(0.2), 1)) > 0)

    def within(self, area: Box) -> Array:
        """Where rows run inside a box."""
        inside = (self.y >= area.top) & (self.y < area.bottom)
        inside[:, : max(0, int(area.left))] = inside[:, int(area.right) :] = False
        return inside

    def heights_in(self, area: Box) -> Array:
        """The mean y of each row that is written inside a box."""
        written = self.within(area) & self.inked
        counts = written.sum(axis=1)
        return (self.y * written).sum(axis=1)[counts > 0] / counts[counts > 0]
