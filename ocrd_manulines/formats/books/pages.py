"""What the pages of all kinds of book have in common."""

from __future__ import annotations

import io
from typing import NamedTuple, Protocol

from PIL import Image

from ..images.tones import to_eight_bits

SUFFIX_OF_FORMAT = {"JPEG": ".jpg", "PNG": ".png", "TIFF": ".tif", "JPEG2000": ".jp2", "WEBP": ".webp", "GIF": ".gif"}


class ImageFile(NamedTuple):
    """The content of an image file, and the suffix that goes with it. `warning` says if it is less than the page."""

    suffix: str
    content: bytes
    warning: str = ""


class BookPage(Protocol):
    """A page that can be handed to another process, unless it has to be fetched."""

    def image_file(self, name: str, max_megapixels: float) -> ImageFile:
        """Its image, upright. A failure is an ImageError that starts with the `name`."""


def as_png(image: Image.Image) -> ImageFile:
    """Without loss, so that a page gives the same lines as its image would alone."""
    content = io.BytesIO()
    plain = image if image.mode == "1" else to_eight_bits(image)
    plain.info.clear()  # a rotation tag has been followed already
    plain.save(content, "PNG", compress_level=1)
    return ImageFile(".png", content.getvalue())
