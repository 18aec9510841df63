"""Upright, resampled cut-outs of an image, and the way back from them."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..errors import PitchError
from ..records import Array, Points
from .geometry import image_outline, transform
from .image import MAX_REMAP_SIDE, PITCH, fill

MAX_SQUARE_PITCHES = 100_000  # a crowded folio has 6,000


@dataclass(frozen=True, eq=False)
class Frame:
    """A pixel grid laid over the page: `matrix` leads from the page into it."""

    matrix: Array
    shape: tuple[int, int]

    @classmethod
    def around(cls, outline: Points, scale: float, orientation: float, margin: int = 0) -> Frame:
        """The grid that holds an outline, scaled and turned clockwise by `orientation` degrees."""
        matrix = np.vstack([cv2.getRotationMatrix2D((0, 0), -orientation, scale), (0, 0, 1)])
        corners = transform(outline, matrix)
        matrix[:2, 2] = margin - corners.min(axis=0)
        width, height = np.ceil(np.ptp(corners, axis=0)).astype(int) + 2 * margin + 1
        return cls(matrix, (int(height), int(width)))

    @classmethod
    def at_pitch(cls, outline: Points, pitch: float, orientation: float, margin: int = 0) -> Frame:
        """The working grid for lines `pitch` pixels apart. Its sides are whole pitches, which all cells divide."""
        frame = cls.around(outline, PITCH / pitch, orientation, margin)
        height, width = (side + -side % PITCH for side in frame.shape)
        if height * width > MAX_SQUARE_PITCHES * PITCH**2 or max(height, width) > MAX_REMAP_SIDE:
            raise PitchError(
                f"a line pitch of {pitch:g} px makes the page {height // PITCH} lines high and as wide as "
                f"{width // PITCH}, which is too much; check line_pitch, or cut the image into parts"
            )
        return cls(frame.matrix, (height, width))

    @property
    def scale(self) -> float:
        return float(np.hypot(*self.matrix[0, :2]))

    def from_page(self, points: Points) -> Points:
        return transform(points, self.matrix)

    def to_page(self, points: Points) -> Points:
        return transform(points, np.linalg.inv(self.matrix))

    def mask(self, *outlines: Points) -> Array:
        """1 inside outlines that are given in page coordinates."""
        return fill(self.shape, *map(self.from_page, outlines))

    def resample(self, image: Array, source: Array, border: int = cv2.BORDER_CONSTANT) -> Array:
        """Bring an image into this grid; the matrix `source` leads from the page into that image."""
        matrix = self.matrix @ np.linalg.inv(source)
        return _warp(image, matrix, self.shape, border)


def _warp(image: Array, matrix: Array, shape: tuple[int, int], border: int) -> Array:
    """OpenCV 4 warps no image with a longer side than MAX_REMAP_SIDE, so a scroll is done piece by piece."""
    if max(image.shape) > MAX_REMAP_SIDE:
        shown = transform(image_outline(*shape[::-1]), np.linalg.inv(matrix))
        last = np.array(image.shape[1::-1]) - 1
        left, top = np.clip(np.floor(shown.min(axis=0)) - 1, 0, last).astype(int)
        right, bottom = np.clip(np.ceil(shown.max(axis=0)) + 1, 0, last).astype(int)
        image, matrix = image[top : bottom + 1, left : right + 1], matrix @ _shift(left, top)
    if max(image.shape) <= MAX_REMAP_SIDE:
        return cv2.warpAffine(image, matrix[:2], shape[::-1], flags=cv2.INTER_LINEAR, borderMode=border)
    axis = int(np.argmax(shape))
    down, across = (shape[0] // 2, 0) if axis == 0 else (0, shape[1] // 2)
    first = _warp(image, matrix, (down or shape[0], across or shape[1]), border)
    second = _warp(image, _shift(-across, -down) @ matrix, (shape[0] - down, shape[1] - across), border)
    return np.concatenate([first, second], axis)


def _shift(x: float, y: float) -> Array:
    return np.array([(1, 0, x), (0, 1, y), (0, 0, 1)])
