"""From an image to the network's input. Training and running share it, so both show a page alike."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...records import Array
from .channels import CELL_SIZE, INPUT_CHANNELS

MIN_CONTRAST = 8.0  # grey levels; stretching further would only show the grain


@dataclass(frozen=True, eq=False)
class Normalization:
    """The colour around a page's strokes, and how far they stand out from it."""

    tone: Array
    contrast: float

    @classmethod
    def of(cls, rgb: Array, cells: Array | None = None) -> Normalization:
        """Those of an image, or of some of its cells."""
        chosen = np.s_[:] if cells is None else cells.repeat(CELL_SIZE // 2, axis=0).repeat(CELL_SIZE // 2, axis=1)
        smooth = cv2.blur(rgb, (9, 9))[::2, ::2][chosen]
        detail = np.abs(smooth[..., 1].astype(np.int16) - rgb[::2, ::2, 1][chosen])
        counts = np.cumsum(np.bincount(detail.ravel()))
        busy, strong = np.searchsorted(counts, np.array([0.95, 0.997]) * counts[-1])
        return cls(np.median(smooth[detail >= busy], axis=0), max(float(strong), MIN_CONTRAST))

    def planes(self, rgb: Array, inside: Array) -> Array:
        """The network's input, of shape (height, width, INPUTS). `inside` is 0 beyond the edge of the image."""
        # The logarithmic tails keep a black scanner bed from drowning faint ink.
        tables = np.arcsinh(1.5 * (np.arange(256) - self.tone[:, None]) / self.contrast).astype(np.float32)
        planes = np.empty((INPUT_CHANNELS, *inside.shape), np.float32)  # as the network reads them
        for plane, channel, table in zip(planes, cv2.split(rgb), tables, strict=False):
            cv2.LUT(channel, table, plane)
        planes[3] = inside == 0
        planes[:3] *= 1 - planes[3]
        return planes.transpose(1, 2, 0)
