"""Ink told from its ground, without binarizing."""

from __future__ import annotations

import cv2
import numpy as np

from ..records import Array
from .image import PITCH, abs_gradient, box, box_mean, px

MIN_WRITING_DEVIATIONS = 4.5  # deviations of the ground by which writing is darker
MAX_GRAIN_DEVIATIONS = 5  # deviations from its mean that the grain of a bare page does not reach


def stroke_texture(grey: Array) -> Array:
    """How much each spot looks like writing (0 to 1): it is a dark stroke, and edges near it run in several directions.

    Rules, page edges and shading have one direction or none. This needs no pitch, so the pitch is measured on it.
    """
    strokes = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, box(15, 15))
    lower, middle, highest = np.quantile(strokes[::3, ::3], (0.16, 0.5, 0.9995))
    # Resampled grain can have a period, but no outliers.
    if highest - middle < MAX_GRAIN_DEVIATIONS * max(middle - lower, 0.7):
        return np.zeros(grey.shape, np.float32)
    corners = np.sqrt(np.maximum(cv2.dilate(cv2.cornerMinEigenVal(grey, 5), box(7, 7)), 0))
    return np.minimum(_stretch(corners, 1e-3), _stretch(strokes.astype(np.float32), 2))


def _stretch(image: Array, least: float) -> Array:
    """Scale from the grain, at 0, to the strongest writing, at 1."""
    grain, strong = map(float, np.quantile(image[::4, ::4], (0.3, 0.99)))
    strong = max(strong, float(np.quantile(image[::4, ::4], 0.9995)) / 2, grain + least)  # for a nearly empty page
    return np.clip((image - grain) / (strong - grain), 0, 1)


def ground_of(grey: Array) -> Array:
    """A working image with its strokes filled in from the ground around them."""
    return cv2.morphologyEx(grey, cv2.MORPH_CLOSE, box(px(0.45), px(0.45)))


def darkness(grey: Array, ground: Array) -> Array:
    """How much darker than its ground each pixel is, as a share of that ground."""
    # On a dark scanner bed, grain would otherwise be as strong as ink.
    floor = max(1, int(0.6 * np.quantile(ground[::8, ::8], 0.8)))
    return cv2.divide(cv2.subtract(ground, grey), np.maximum(ground, floor), dtype=cv2.CV_32F)


def ink_levels(dark: Array, inside: Array) -> tuple[float, float]:
    """The darkness of the bare ground and of the writing within a mask."""
    steps = cv2.convertScaleAbs(dark, alpha=255)[::3, ::3][inside[::3, ::3] > 0]
    if not steps.size or steps.min() == steps.max():
        return 0.0, 1.0
    split = cv2.threshold(steps[None], 0, 255, cv2.THRESH_OTSU)[0]
    counts = np.cumsum(np.bincount(steps, minlength=256))
    bare = counts[int(split)]
    ground, writing = np.searchsorted(counts, (0.5 * bare, bare + 0.7 * (counts[-1] - bare))) / 255
    # Where nothing is written, the split falls inside the grain.
    is_written = writing - ground > max(0.025, MIN_WRITING_DEVIATIONS * steps[steps <= split].std() / 255)
    return float(ground), float(writing if is_written else ground + 1)


def ink_map(dark: Array, inside: Array, sample: Array | None = None) -> Array:
    """Darkness within a mask, scaled so that the ground is 0 and the usual stroke, in `sample` if given, is 1."""
    ground, writing = ink_levels(dark, inside if sample is None else sample)
    ink = dark - ground
    ink /= writing - ground
    return cv2.copyTo(np.clip(ink, 0, 1, out=ink), inside)


def writing_map(grey: Array, inside: Array, sample: Array | None = None) -> Array:
    """The `ink_map` of a working image, without its rules."""
    return without_rules(ink_map(darkness(grey, ground_of(grey)), inside, sample))


def vertical_edges(ink: Array) -> Array:
    """The sides of the strokes that cross the writing direction. Every script has them; a level rule has none."""
    return abs_gradient(ink, axis=1)


def edge_magnitude(ink: Array) -> Array:
    """The edges of strokes in any direction. Ink over this is a measure of the pen's width."""
    return cv2.magnitude(abs_gradient(ink, axis=0), abs_gradient(ink, axis=1))


def without_rules(ink: Array) -> Array:
    """The ink less ruling, frames and page edges: straight strokes far longer than any letter's."""
    marked = (ink > 0.2).view(np.uint8)
    upright = cv2.morphologyEx(cv2.dilate(marked, box(3, 1)), cv2.MORPH_OPEN, box(1, 3 * PITCH))
    # A row of heavy letters can be as unbroken as a rule, but not as smooth.
    smooth = marked & (box_mean(vertical_edges(ink), 5, 1) < 0.12)
    level = cv2.morphologyEx(cv2.dilate(smooth, box(1, 3)), cv2.MORPH_OPEN, box(3 * PITCH, 1))
    return cv2.copyTo(ink, 1 - cv2.bitwise_or(upright, cv2.dilate(level, box(px(0.3), 3))))
