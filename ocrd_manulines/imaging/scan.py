"""One decoded page, with the reduced images that all steps share."""

from __future__ import annotations

from copy import copy
from functools import cached_property

import cv2
import numpy as np
from PIL import Image

from ..records import Array, Points
from .frame import Frame
from .geometry import clip_outline, image_outline
from .ink import stroke_texture
from .polarity import is_negative
from .pyramid import Pyramid, ReducedImage

OVERVIEW_PIXELS = 1_000_000  # leaves a page of a hundred lines about twelve pixels for each


class Scan:
    """A page, with its written `area` and its `orientation` where they are known.

    It is given as a Pillow image of mode L or RGB, or as the same in an array.
    """

    def __init__(
        self, page: Image.Image | ReducedImage | Array, area: Points | None = None, orientation: float | None = None
    ) -> None:
        image = page if isinstance(page, Image.Image | ReducedImage) else Image.fromarray(page)
        self.width, self.height = image.size
        whole = image_outline(self.width, self.height)
        clipped = None if area is None else clip_outline(area, whole)
        self.area = whole if clipped is None else clipped
        self.orientation = orientation
        self._pyramid = Pyramid(image)
        self._overview_pixels = OVERVIEW_PIXELS
        self._textures: dict[int, tuple[Array, Frame]] = {}

    def view(self, frame: Frame, mode: str = "L", positive: bool = True) -> Array:
        """The page in a frame, in grey or in RGB; and if `positive`, with dark writing on light ground."""
        pixels = self._pyramid.view(frame, mode)
        return cv2.bitwise_not(pixels) if positive and self.is_negative else pixels

    def within(self, outline: Points, orientation: float | None = None) -> Scan:
        """The same pixels with an outline as the written area, and with that part's orientation if it has one."""
        part = copy(self)
        clipped = clip_outline(outline, image_outline(self.width, self.height))
        part.area = self.area if clipped is None else clipped
        part.orientation, part._textures = orientation or self.orientation, {}
        return part

    def roughly(self) -> Scan:
        """The same with half as many pixels in its overview, for a measurement that is only a first guess."""
        rough = copy(self)
        rough._overview_pixels, rough._textures = OVERVIEW_PIXELS // 2, {}
        return rough

    def overview(self, zoom: int = 1) -> Frame:
        """The frame in which pitch and skew are measured, since it needs neither."""
        pixels = np.prod(np.ptp(self.area, axis=0) + 1.0)
        return Frame.around(self.area, min(1.0, zoom * float(np.sqrt(self._overview_pixels / pixels))), 0)

    def texture(self, zoom: int = 1) -> tuple[Array, Frame]:
        """The stroke texture of the overview, and its frame."""
        if zoom not in self._textures:
            frame = self.overview(zoom)
            texture = stroke_texture(self.view(frame))
            self._textures[zoom] = texture * frame.mask(self.area), frame
        return self._textures[zoom]

    @cached_property
    def is_negative(self) -> bool:
        """Whether the writing is light on a dark ground."""
        return is_negative(self._pyramid.view(self.overview(), "L"))
