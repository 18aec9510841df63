"""The copies of a scan that a browser shows."""

from __future__ import annotations

import io
import math

from PIL import Image

from ..records import Segmentation
from .overlay import paint

MAX_THUMBNAIL_SIDE = 420  # pixels
JPEG_QUALITY = 80


def reduced(image: Image.Image, side: int) -> Image.Image:
    """The image with so many pixels on its longer side, or itself if it has no more."""
    scale = side / max(image.size)
    if scale >= 1:
        return image
    size = max(1, round(image.width * scale)), max(1, round(image.height * scale))
    return image.resize(size, Image.Resampling.HAMMING, reducing_gap=1)


def reduction_of(size: tuple[int, int], max_side: int) -> int:
    """The least whole factor that brings a size within that side. It is several times quicker than a fraction."""
    return max(1, math.ceil(max(size) / max_side))


def thumbnail(image: Image.Image, page: Segmentation, turn: int) -> Image.Image:
    """A small upright picture with the result painted on."""
    return paint(reduced(image, MAX_THUMBNAIL_SIDE).convert("RGB"), page).rotate(-turn, expand=True)


def jpeg(image: Image.Image) -> bytes:
    """The content of a file without the scan's tags, by which a browser would turn it."""
    stream = io.BytesIO()
    image.save(stream, "JPEG", quality=JPEG_QUALITY, comment=b"", xmp=b"")
    return stream.getvalue()
