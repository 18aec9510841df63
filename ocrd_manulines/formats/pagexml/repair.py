"""Bringing coordinates into the frame of their image, where they were drawn on a resized or turned view of it."""

from __future__ import annotations

import logging
import re

import numpy as np

from ...errors import PageError
from ...imaging.geometry import transform
from ...records import Array, Pitch
from ..images.loading import ImageHeader
from ..images.turns import ON_ITS_SIDE, OPPOSITE_TAG, TURN_OF_TAG, UPRIGHT, to_stored_pixels
from .angles import write_orientation
from .elements import Element, format_points, is_region, number, parse_points, tag
from .properties import read_pitch, write_pitch

LOG = logging.getLogger("ocrd.manulines.pagexml")

MAX_OVERHANG_RATIO = 1.03  # how far hand-drawn outlines reach beyond their image
SIZE_TOLERANCE = 2  # pixels by which programs disagree on a size
ASPECT_TOLERANCE = 0.01  # by which the scales of width and height differ in a resized copy
MIN_TURNING_KRAKEN_VERSION = 7  # the first version that follows a camera's tag
CORRECTED, SCALED = "the stated size is corrected", "its coordinates are scaled to the image"
REMEDY = "supply the image that they were drawn on, or correct imageWidth and imageHeight"


def fit_to_image(page: Element, image: ImageHeader, name: str, has_unit: bool = False) -> bool:
    """Make the stated size the image's, and say whether the coordinates had to follow.

    `has_unit` says that they are not in pixels, and so surely belong to the stated size.
    """
    stated = np.array([number(page.get(side)) or 0 for side in ("imageWidth", "imageHeight")])
    actual = np.array([image.width, image.height])
    before = page.xpath(".//@points")
    if (stated != actual).any() or other_view(stated, image, is_upright_view(page)) is not None:
        sizes = both_sizes(name, stated, actual)
        LOG.warning("%s; %s", sizes, _reconcile(page, stated, image, sizes, has_unit))
    page.set("imageWidth", str(image.width))
    page.set("imageHeight", str(image.height))
    return before != page.xpath(".//@points")


def is_upright_view(page: Element) -> bool:
    """Whether a page was made on its image as a camera's tag turns it, which its size cannot tell of a half turn."""
    creator = page.getparent().findtext(f"{tag('Metadata')}/{tag('Creator')}", "")
    version = re.match(r"\s*kraken\s+v?(\d+)", creator)
    # kraken writes no orientation, so one that is there came with the stored pixels.
    return bool(version and int(version[1]) >= MIN_TURNING_KRAKEN_VERSION) and page.get("orientation") is None


def other_view(stated: Array, image: ImageHeader, is_upright: bool) -> tuple[Array, float] | None:
    """For a page that is in the other of a tagged image's two frames: the matrix into ours, and the turn it adds."""
    actual = (image.width, image.height)
    if image.tag == UPRIGHT or tuple(stated) != (actual[::-1] if image.tag in ON_ITS_SIDE else actual):
        return None
    if tuple(stated) == actual and (image.is_turned or not is_upright):
        return None
    back = OPPOSITE_TAG.get(image.tag, image.tag) if image.is_turned else image.tag
    return to_stored_pixels(back, *actual), TURN_OF_TAG.get(back, 0)


def both_sizes(name: str, stated: Array, actual: Array) -> str:
    """How a message on a wrong stated size begins."""
    return f"{name}: it states {stated[0]:g} x {stated[1]:g} pixels, but the image has {actual[0]} x {actual[1]}"


def reach_of(page: Element) -> Array:
    """The largest x and y among a page's coordinates."""
    return np.vstack([(0, 0), *map(parse_points, page.xpath(".//@points"))]).max(axis=0)


def scale_to_image(stated: Array, actual: Array, reach: Array, is_size_certain: bool, sizes: str) -> Array | None:
    """The factors for coordinates that belong to the stated size, or None if they belong to the image as they are.

    Every command judges a wrong size by this. Where the coordinates could belong to either size, or to neither, it
    raises a PageError that begins with `sizes`.
    """
    fits_stated, fits_image = _fits(reach, stated), _fits(reach, actual)
    is_close = np.abs(stated - actual).max() <= SIZE_TOLERANCE
    if not reach.any() or is_close or stated.min() <= 1 or (fits_image and not fits_stated and not is_size_certain):
        return None
    scale = actual / stated
    if (is_size_certain or (fits_stated and not fits_image)) and abs(scale[0] / scale[1] - 1) <= ASPECT_TOLERANCE:
        return scale
    raise PageError(f"{sizes}, and its coordinates do not tell which size they belong to; {REMEDY}")


def _fits(reach: Array, size: Array) -> bool:
    return bool((reach <= MAX_OVERHANG_RATIO * size).all())


def _reconcile(page: Element, stated: Array, image: ImageHeader, sizes: str, has_unit: bool) -> str:
    """Move the coordinates if they have to be, and say what was done."""
    reach, has_images = reach_of(page), page.find(f".//{tag('AlternativeImage')}") is not None
    can_turn = (_fits(reach, stated) or has_unit) and reach.any() and not has_images
    if can_turn and (view := other_view(stated, image, is_upright_view(page))):
        _turn(page, *view, image.is_turned)
        return "it was made in the other view of an image with a rotation tag, so its coordinates are turned"
    scale = scale_to_image(stated, np.array([image.width, image.height]), reach, has_unit, sizes)
    if scale is None:
        return CORRECTED
    if has_images:
        raise PageError(f"{sizes}, and its AlternativeImages would not fit scaled coordinates; {REMEDY}")
    _resize(page, scale)
    return SCALED


def _turn(page: Element, matrix: Array, turn: float, is_now_upright: bool) -> None:
    _move(page, matrix)
    for element in (page, *(region for region in page.iter() if is_region(region) and region.get("orientation"))):
        angle = number(element.get("orientation")) or 0
        if angle or not is_now_upright:
            write_orientation(element, angle + turn)


def _resize(page: Element, scale: Array) -> None:
    _move(page, np.c_[np.diag(scale), (0, 0)])
    for element in (page, *page.iter(tag("TextRegion"))):
        if (pitch := read_pitch(element)) and pitch.value:
            write_pitch(element, Pitch(pitch.value * scale.mean(), pitch.confidence))


def _move(page: Element, matrix: Array) -> None:
    for element in page.xpath(".//*[@points]"):
        if (points := parse_points(element.get("points"))).any():  # zeros stand for no outline
            element.set("points", format_points(np.maximum(transform(points, matrix), 0)))
