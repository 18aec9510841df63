"""The common course of a block's lines, for methods that presume straight and level ones."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.image import PITCH, blur, gabor_filter, pool, px, sample_rows
from ...records import Array
from .block import Block, Rows

CELL_WIDTH = px(0.5)
DRIFT_CELLS = 2  # cells over which the drift of the lines is measured
PADDING_ROWS = PITCH  # rows added above and below, into which the outer lines may be bent


@dataclass(frozen=True, eq=False)
class Flow:
    """`course[row, x]` is the y in the block of a pixel of its straightened copy."""

    course: Array

    @classmethod
    def of(cls, block: Block) -> Flow:
        slopes = _slopes(block.ink)
        height, width = block.ink.shape
        rows = np.arange(height)
        course = np.empty((slopes.shape[1], height + 2 * PADDING_ROWS), np.float32)
        centre = len(course) // 2
        course[centre] = np.arange(-PADDING_ROWS, height + PADDING_ROWS)
        for sign, cells in ((1, range(centre + 1, len(course))), (-1, range(centre - 1, -1, -1))):
            for cell in cells:
                before = course[cell - sign]
                course[cell] = before + sign * CELL_WIDTH * np.interp(before, rows, slopes[:, cell])
        return cls(cv2.resize(course.T, (len(course) * CELL_WIDTH, course.shape[1]))[:, :width])

    def straighten(self, image: Array) -> Array:
        return sample_rows(image, self.course)

    def bend(self, curves: Array) -> Array:
        """Curves of the straightened copy, back in the block."""
        if not len(curves):
            return curves
        bent = sample_rows(self.course, np.nan_to_num(curves).clip(0, len(self.course) - 1))
        return np.where(np.isfinite(curves), bent, np.nan)

    def bend_rows(self, rows: Rows) -> Rows:
        return Rows(self.bend(rows.middle), self.bend(rows.top), self.bend(rows.bottom))


def _slopes(ink: Array) -> Array:
    """The slope of the lines at each row and cell, from how their phase drifts; level where there are none."""
    wave = gabor_filter(pool(ink, CELL_WIDTH), PITCH, 1.2, 0.5 * PITCH)
    wave = np.pad(wave, ((0, 0), (DRIFT_CELLS // 2, DRIFT_CELLS // 2)), "edge")
    drift = wave[:, DRIFT_CELLS:] * wave[:, :-DRIFT_CELLS].conj()
    real, imaginary = (blur(np.ascontiguousarray(part), 2, 1.5 * PITCH) for part in (drift.real, drift.imag))
    return (
        np.arctan2(imaginary, real + 0.02 * np.abs(drift).mean() + 1e-12)
        / (2 * np.pi)
        * PITCH
        / (DRIFT_CELLS * CELL_WIDTH)
    )
