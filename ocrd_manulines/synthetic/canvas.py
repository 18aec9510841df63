"""The surface that a page is drawn on, and how it looks once it is scanned."""

from __future__ import annotations

import cv2
import numpy as np
from numpy.random import Generator
from PIL import Image

from ..imaging.geometry import Box, transform
from ..imaging.image import FRACTION_BITS
from ..records import Array, Points

Colour = tuple[int, int, int]

PARCHMENT = (236, 222, 190)
SCANNER_BED = (26, 25, 28)


def turning(degrees: float, centre: Points | tuple[float, float], target: Points | tuple[float, float]) -> Array:
    """The matrix that turns counter-clockwise around `centre` and moves that point to `target`."""
    matrix = cv2.getRotationMatrix2D((float(centre[0]), float(centre[1])), degrees, 1)
    matrix[:, 2] += np.subtract(target, centre)
    return matrix


class Canvas:
    """An upright leaf of `width` by `height` that lies skewed in an image. Callers draw in the leaf's frame."""

    def __init__(self, size: tuple[int, int], skew: float, scanner_bed: bool) -> None:
        self.size, self.skew, self._scanner_bed = size, skew, scanner_bed
        cos, sin = abs(np.cos(np.radians(skew))), abs(np.sin(np.radians(skew)))
        turned = np.array([size[0] * cos + size[1] * sin, size[0] * sin + size[1] * cos])
        # The empty edge of the margins may leave the image, so a small skew costs no room.
        share = 0.88 * min(size / turned) if scanner_bed else min(1.0, *(1.08 * np.array(size) / turned))
        self.width, self.height = share * size[0], share * size[1]
        self._matrix = turning(skew, (self.width / 2, self.height / 2), (size[0] / 2, size[1] / 2))
        self._pigment = np.full((size[1], size[0], 3), 255, np.uint8)

    def to_image(self, points: Points) -> Points:
        return transform(points, self._matrix)

    def stroke(self, strokes: Array, colour: Colour, nib: float) -> None:
        """Draw with a broad nib, which makes a stroke thick or thin by its direction."""
        thickness = max(1, round(nib / 3))
        breadth = max(0.0, nib - 0.7)  # a smoothed line is wider than its thickness
        for step in np.linspace(-0.5, 0.5, min(4, 1 + int(2 * breadth))):
            paths = self._fixed(strokes + step * breadth * np.array([0.8, -0.55]))
            cv2.polylines(self._pigment, list(paths), False, colour, thickness, cv2.LINE_AA, FRACTION_BITS)

    def paint(self, outline: Points, colour: Colour) -> None:
        cv2.fillPoly(self._pigment, [self._fixed(outline)], colour, cv2.LINE_AA, FRACTION_BITS)

    def soften(self, deviation: float) -> None:
        """Blur all that is drawn so far."""
        cv2.GaussianBlur(self._pigment, (0, 0), deviation, dst=self._pigment)

    def scan(self, rng: Generator, bitonal: bool) -> Image.Image:
        """The drawing on mottled parchment."""
        image = cv2.multiply(self._parchment(rng), cv2.GaussianBlur(self._pigment, (3, 3), 0.5), scale=1 / 255)
        if self._scanner_bed:
            leaf = np.zeros(image.shape[:2], np.uint8)
            cv2.fillPoly(leaf, [self._fixed(Box(0, 0, self.width, self.height).corners)], 1, shift=FRACTION_BITS)
            image[leaf == 0] = SCANNER_BED
        if bitonal:
            return Image.fromarray(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) > 145).convert("RGB")
        return Image.fromarray(image)

    def _parchment(self, rng: Generator) -> Array:
        cells = (60, 45)
        clouds = cv2.resize(rng.normal(0, 0.014, (6, 5)), cells[::-1], interpolation=cv2.INTER_CUBIC)
        rows, columns = (np.linspace(-1, 1, count) ** 8 for count in cells)
        mottling = clouds + rng.normal(0, 0.004, cells) + 0.04 * (rows[:, None] + columns)
        tone = np.clip(PARCHMENT * (1 - mottling[..., None] * (1, 1.2, 1.7)), 0, 255).astype(np.uint8)
        grain = rng.integers(0, 7, self.size[::-1], np.uint8)
        return cv2.subtract(cv2.resize(tone, self.size), cv2.cvtColor(grain, cv2.COLOR_GRAY2RGB))

    def _fixed(self, points: Points) -> Array:
        return np.round(self.to_image(points) * 2**FRACTION_BITS).astype(np.int32)
