"""A page that knows its image, so that a notebook can show it."""

from __future__ import annotations

import io
import math
from contextlib import suppress
from dataclasses import InitVar, dataclass, fields
from pathlib import Path

import numpy as np
from PIL import Image

from ..errors import ImageError
from ..formats.images.loading import load_image
from ..formats.images.tones import to_rgb
from ..formats.png import png_bytes
from ..records import Segmentation
from .overlay import paint
from .pictures import reduction_of

MAX_SIDE = 1200  # pixels of the picture


@dataclass(frozen=True, eq=False, repr=False)
class ShownSegmentation(Segmentation):
    """`image` is the path of the page's image, or a small JPEG of one that has no file.

    It is no field, so `dataclasses.asdict` gives what it gives of any page, yet `dataclasses.replace` keeps it.
    """

    image: InitVar[Path | bytes | None] = None

    def __post_init__(self, image: Path | bytes | None) -> None:
        vars(self)["image"] = image

    def _repr_png_(self) -> bytes:
        return png_bytes(np.asarray(paint(to_rgb(self._background()), self, baselines=True)), {})

    def _background(self) -> Image.Image:
        """White, if the image is unknown or gone."""
        if isinstance(image := vars(self)["image"], bytes):
            return Image.open(io.BytesIO(image))
        with suppress(ImageError):
            if image:
                return _reduced(load_image(image))
        factor = reduction_of((self.width, self.height), MAX_SIDE)
        return Image.new("L", (math.ceil(self.width / factor), math.ceil(self.height / factor)), "white")


def with_image(page: Segmentation, image: Path | Image.Image | None) -> Segmentation:
    """The same page with its image. Of one that is no file only a small copy is kept, so that many pages can be."""
    if isinstance(image, Image.Image):
        _reduced(image).save(copy := io.BytesIO(), "JPEG")
        kept: Path | bytes | None = copy.getvalue()
    else:
        kept = image and image.absolute()
    return ShownSegmentation(**{field.name: getattr(page, field.name) for field in fields(Segmentation)}, image=kept)


def image_path(page: Segmentation) -> Path | None:
    """The file of a page's image, if it is known."""
    image = vars(page).get("image")
    return image if isinstance(image, Path) else None


def _reduced(image: Image.Image) -> Image.Image:
    return image.reduce(reduction_of(image.size, MAX_SIDE))
