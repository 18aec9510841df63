"""A page's image in the frame of its file, so that no coordinate in the file has to change."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from threading import Lock

import numpy as np
from PIL import Image

from ...formats.images.loading import load_image
from ...formats.images.turns import UPRIGHT, upright
from ...imaging.frame import Frame
from ...imaging.geometry import Box, image_outline
from ...imaging.scan import Scan
from ...records import Array
from ..pictures import reduction_of

MAX_CACHED_IMAGES = 3  # decoded scans in memory
MAX_PICTURE_SIDE = 2400  # pixels; for more, the browser asks for the part that it shows
MAX_DETAIL_SIDE = 4096  # pixels

_decoding = Lock()


@dataclass(frozen=True)
class ImageSource:
    """An image file as of a time of change, the orientation tag to apply to it, and the size of the file's frame."""

    path: Path
    changed: int
    size: tuple[int, int]
    tag: int = UPRIGHT


class PageImage:
    """A decoded image."""

    def __init__(self, source: ImageSource) -> None:
        self.image, self._size = upright(load_image(source.path), source.tag), source.size

    @cached_property
    def scan(self) -> Scan:
        """The image for finding lines."""
        return Scan(self.image) if self.image.size == self._size else _StretchedScan(self.image, self._size)

    def picture(self) -> Image.Image:
        """The whole page, reduced."""
        return self.image.reduce(reduction_of(self.image.size, MAX_PICTURE_SIDE))

    def detail(self, box: Box, scale: float) -> Image.Image:
        """A part of the page at `scale` pixels for each of the frame's, or at the scan's own resolution."""
        stretch = np.tile(np.divide(self.image.size, self._size), 2)
        corners = (np.array(box) * stretch).clip(0, np.tile(self.image.size, 2))
        extent = np.maximum(corners[2:] - corners[:2], 1)
        size = np.ceil(extent * min(1, scale / stretch[0], MAX_DETAIL_SIDE / extent.max())).astype(int).tolist()
        return self.image.resize(tuple(size), Image.Resampling.HAMMING, tuple(corners.tolist()), reducing_gap=1)


def page_image(source: ImageSource) -> PageImage:
    """The image, decoded once for all the requests that a page makes at the same time."""
    with _decoding:
        return _recent(source)


@lru_cache(MAX_CACHED_IMAGES)
def _recent(source: ImageSource) -> PageImage:
    return PageImage(source)


class _StretchedScan(Scan):
    """A scan whose coordinates are those of a copy of another size, or in another unit."""

    def __init__(self, image: Image.Image, size: tuple[int, int]) -> None:
        super().__init__(image)
        self._stored, self._stretch = Scan(image), np.diag([*np.divide(size, image.size), 1])
        (self.width, self.height), self.area = size, image_outline(*size)

    def view(self, frame: Frame, mode: str = "L", positive: bool = True) -> Array:
        return self._stored.view(Frame(frame.matrix @ self._stretch, frame.shape), mode, positive)
