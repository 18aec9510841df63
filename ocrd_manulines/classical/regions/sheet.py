"""The whole page at the working scale, as the region steps see it."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.frame import Frame
from ...imaging.image import PITCH
from ...imaging.ink import darkness, edge_magnitude, ground_of, ink_levels, ink_map, without_rules
from ...imaging.ornament import find_ornament
from ...imaging.scan import Scan
from ...records import Array, Points
from . import coarse

LOG = logging.getLogger("ocrd.manulines.pipeline")

MAX_SHOW_THROUGH_DARKNESS = 0.13  # the palest hands reach 0.2
MIN_INK_TO_GRAIN_RATIO = 9  # times the darkness of the bare ground; fading pales the grain with the ink
MIN_SHARPNESS = 0.94  # steepest change over two pixels, as a share of the darkness


@dataclass(frozen=True, eq=False)
class Sheet:
    """`ink` is 1 for the main text's usual stroke and holds no rules; `text` is the coarse mask of the main text."""

    frame: Frame
    inside: Array
    ground: Array
    ink: Array
    ornament: Array
    text: Array
    is_blurred: bool
    is_in_the_grain: bool

    @classmethod
    def of(cls, scan: Scan, pitch: float, angle: float, keep_out: Sequence[Points]) -> Sheet:
        frame = Frame.at_pitch(scan.area, pitch, angle)
        grey = scan.view(frame)
        inside = frame.mask(scan.area) & (1 - frame.mask(*keep_out))
        ground = ground_of(grey)
        dark = darkness(grey, ground)
        cells = coarse.hysteresis(coarse.gabor_response(ink_map(dark, inside)))
        text = cv2.resize(
            cells.view(np.uint8), None, fx=coarse.CELL_SIDE, fy=coarse.CELL_SIDE, interpolation=cv2.INTER_NEAREST
        )
        text = cv2.bitwise_and(text, inside)
        # Page edges and pictures can be far darker than the writing, so its darkness is measured again without them.
        ink = without_rules(ink_map(dark, inside, text))
        return cls(
            frame, inside, ground, ink, find_ornament(ink, ground, text), text, *_signs_of_show_through(dark, text)
        )

    @property
    def only_shows_through(self) -> bool:
        return self.is_blurred or self.is_in_the_grain


def _signs_of_show_through(dark: Array, text: Array) -> tuple[bool, bool]:
    """Faded ink is faint but keeps its edges; what shows through a leaf is blurred as well, or lost in the grain."""
    ground, writing = ink_levels(dark, text)
    # At a pitch as large as the page, no stroke is left.
    if writing - ground > MAX_SHOW_THROUGH_DARKNESS or min(dark.shape) <= PITCH:
        return False, False
    edge, stroke = (np.quantile(image[text > 0], 0.99) for image in (edge_magnitude(dark), dark - ground))
    return bool(edge < MIN_SHARPNESS * stroke), writing < MIN_INK_TO_GRAIN_RATIO * ground


def warn_of_show_through() -> None:
    """Say why a page with marks on it gets no lines."""
    LOG.warning("The page's writing is so faint and blurred that it is taken for show-through")
