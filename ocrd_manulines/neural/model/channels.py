"""What goes into the network and what comes out. Training and running share it, so both show a page alike."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import cv2
import numpy as np

from ...records import Array

HEIGHT = 15.0  # pixels that a line, with ascenders and descenders, should have for the network
CELL = 4  # pixels on each side of a coarse map's cell
BLOCK = 32  # the sides of the network's input are multiples of this
INPUTS = 4  # red, green, blue, and 1 beyond the edge of the image
PLANES, OUTPUTS = "planes", ("fine", "coarse")  # their names in a file of weights
CALIBRATION = "calibration"  # the entry of its metadata that has the factors of the confidence, as JSON
LEAST_CONTRAST = 8.0  # grey levels; stretching further would only show the grain


class Fine(IntEnum):
    """The maps with a logit for each pixel."""

    BASELINE = 0
    END = 1
    GLOSS = 2  # on a baseline: it stands between the lines


class Coarse(IntEnum):
    """The maps with a value for each cell. Up to MIRRORED they are logits; from NOTE on they hold only on writing."""

    WRITING = 0  # in any direction and size
    INITIAL = 1
    PICTURE = 2
    STAMP = 3
    MUSIC = 4
    NOTE = 5
    LABEL = 6  # a page number or running head
    TABLE = 7
    COLUMN = 8  # vertical script
    MIRRORED = 9  # as writing is that shows through the leaf
    ABOVE = 10  # the logarithm of the line's reach above its baseline, over HEIGHT
    BELOW = 11
    ALONG_X = 12  # the baseline's direction, as logits of (1 + x) / 2; it is short where the way up is unsure
    ALONG_Y = 13
    AXIS_X = 14  # the same at twice the angle, which is alike for writing that is upside down
    AXIS_Y = 15


@dataclass(frozen=True, eq=False)
class Normalization:
    """The colour around a page's strokes, and how far they stand out from it."""

    tone: Array
    contrast: float

    @classmethod
    def of(cls, rgb: Array, cells: Array | None = None) -> Normalization:
        """Those of an image, or of some of its cells."""
        chosen = np.s_[:] if cells is None else cells.repeat(CELL // 2, axis=0).repeat(CELL // 2, axis=1)
        smooth = cv2.blur(rgb, (9, 9))[::2, ::2][chosen]
        detail = np.abs(smooth[..., 1].astype(np.int16) - rgb[::2, ::2, 1][chosen])
        counts = np.cumsum(np.bincount(detail.ravel()))
        busy, strong = np.searchsorted(counts, np.array([0.95, 0.997]) * counts[-1])
        return cls(np.median(smooth[detail >= busy], axis=0), max(float(strong), LEAST_CONTRAST))

    def planes(self, rgb: Array, inside: Array) -> Array:
        """The network's input, of shape (height, width, INPUTS). `inside` is 0 beyond the edge of the image."""
        # The logarithmic tails keep a black scanner bed from drowning faint ink.
        table = np.arcsinh(1.5 * (np.arange(256)[:, None] - self.tone) / self.contrast).astype(np.float32)
        planes = cv2.cvtColor(cv2.copyTo(cv2.LUT(rgb, table[None]), inside), cv2.COLOR_RGB2RGBA)
        planes[..., 3] = inside == 0
        return planes
