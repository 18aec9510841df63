"""A decoded page at each half of its size, made only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image

from ..records import Array
from .frame import Frame
from .geometry import image_outline, transform

MAX_CROP_SHARE = 0.25  # of the page; for a smaller frame, as around a note, copying all of it would double the memory
MAX_ENLARGEMENT = 1.4  # of an image that was decoded at a reduced size; for more it is decoded again
CROP_PADDING = 8  # pixels around such a part, for the interpolation


@dataclass(frozen=True)
class ReducedImage:
    """An image of `size` that was decoded after `level` halvings, and the way to decode it `whole`."""

    size: tuple[int, int]
    level: int
    image: Image.Image
    whole: Callable[[], Image.Image]


class Pyramid:
    """Most steps work far below a scan's resolution, so the full size is seldom copied or converted."""

    def __init__(self, image: Image.Image | ReducedImage) -> None:
        self._reduced = image if isinstance(image, ReducedImage) else None
        self._images = {image.level: image.image} if isinstance(image, ReducedImage) else {0: image}
        self.size, self._mode = image.size, next(iter(self._images.values())).mode
        self._arrays: dict[tuple[int, str], Array] = {}

    def view(self, frame: Frame, mode: str) -> Array:
        """The page in a frame, in Pillow's mode L or RGB."""
        if mode == "RGB" and self._mode != "RGB":
            return cv2.cvtColor(self.view(frame, "L"), cv2.COLOR_GRAY2RGB)
        # Interpolation alone would skip thin strokes, so it starts from a copy of nearly the wanted size.
        level = int(np.clip(np.log2(1.15 / frame.scale), 0, np.log2(min(self.size))))
        if self._reduced and frame.scale * 2**self._reduced.level < MAX_ENLARGEMENT:
            level = max(level, self._reduced.level)
        size = 0.5**level
        source = np.array([(size, 0, (size - 1) / 2), (0, size, (size - 1) / 2), (0, 0, 1)])
        if (level, mode) not in self._arrays:
            image = self._image(level)
            corners = transform(frame.to_page(image_outline(*frame.shape[::-1])), source)
            low = np.clip(corners.min(axis=0) - CROP_PADDING, 0, np.subtract(image.size, 1)).astype(int)
            high = np.clip(corners.max(axis=0) + CROP_PADDING, low + 1, image.size).astype(int)
            if np.prod(high - low) < MAX_CROP_SHARE * image.width * image.height:
                source[:2, 2] -= low
                part = image.crop((*low.tolist(), *high.tolist()))  # Pillow 13 refuses NumPy's integers
                return frame.resample(_array(part, mode), source, cv2.BORDER_REPLICATE)
            self._arrays[level, mode] = _array(image, mode)
        return frame.resample(self._arrays[level, mode], source, cv2.BORDER_REPLICATE)

    def _image(self, level: int) -> Image.Image:
        if level not in self._images:
            self._images[level] = (
                self._reduced.whole() if self._reduced and not level else self._image(level - 1).reduce(2)
            )
        return self._images[level]


def _array(image: Image.Image, mode: str) -> Array:
    return np.asarray(image if image.mode == mode else image.convert(mode))
