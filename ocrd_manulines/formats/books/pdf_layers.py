"""Where the images of a PDF page lie, and the resolution at which the page loses nothing of its writing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium

from ...records import Array
from .pdf_images import Size, StoredImage

USUAL_SCALE = 300 / 72  # pixels for each point, for a page that has no scan to take the resolution from
USUAL_LONG_SIDE = 3500  # pixels of A4 at that scale
MAX_RENDERED_PIXELS = 50e6
MAX_GROWTH = 2.5  # or so many times the pixels of its images, which margins and the oblong pixels of a fax need
MIN_SCAN_SIDE = 32  # pixels; an image under this on both sides is a patch of colour and no scan
# Shares of the page
MIN_SCANNED_SHARE = 0.5  # that images cover on a scanned page
MIN_PICTURE_SHARE = 0.1  # that images of a resolution must cover to count, since a logo is often finer than the scan
MIN_SHARP_SHARE = 0.001  # the same for images of one bit, in which a scanner may store each line of writing
MIN_DRAWN_SHARE = 0.05  # that text and paths must cover to be the writing, and not a library's notice


class Layer(NamedTuple):
    """An image as it lies on the page: its pixels for each point, and the share of the page that it covers."""

    scale: float
    share: float
    is_sharp: bool


def needed_scale(
    layers: Sequence[Layer], drawn: float, size: tuple[float, float], stored: Sequence[StoredImage]
) -> float:
    """In pixels for each point. `drawn` is the share of the text and paths that lie over the images."""
    scanned = _finest(layers, MIN_SCANNED_SHARE)
    details = max(_finest(layers, MIN_PICTURE_SHARE), _finest([one for one in layers if one.is_sharp], MIN_SHARP_SHARE))
    if not scanned:
        details = max(details, USUAL_SCALE)
    elif drawn >= MIN_DRAWN_SHARE:  # some programs trace the writing, and keep a coarse scan as its ground
        details = max(details, min(USUAL_SCALE, USUAL_LONG_SIDE / max(size)))
    own_pixels = sum(math.prod(image.finest) for image in stored)
    most_pixels = max(MAX_RENDERED_PIXELS, MAX_GROWTH * own_pixels)
    return min(max(scanned, details), math.sqrt(most_pixels / math.prod(size)))


def finest_picture(layers: Sequence[Layer]) -> float:
    """The scale below which a scan on the page is reduced."""
    return _finest(layers, MIN_PICTURE_SHARE)


def _finest(layers: Sequence[Layer], least_share: float) -> float:
    """The finest scale that layers over this share of the page have, as the strips of one scan do together; or 0."""
    covered = 0.0
    for layer in sorted(layers, reverse=True):
        if (covered := covered + layer.share) >= least_share:
            return layer.scale
    return 0


def layers_of(page: pdfium.PdfPage, parts: Sequence[pdfium.PdfObject], stored: Sequence[StoredImage]) -> list[Layer]:
    """The two readers' images are matched by their stated size. Of several with one size, the finest counts."""
    by_size = {image.stated: image for image in sorted(stored, key=lambda image: math.prod(image.finest))}
    scans = {size: image for size, image in by_size.items() if max(image.finest) >= MIN_SCAN_SIDE}
    placed = [(part, part.get_px_size()) for part in parts if isinstance(part, pdfium.PdfImage)]
    layers = [layer_of(part, scans[size].finest, scans[size].is_sharp, page) for part, size in placed if size in scans]
    # The place of an image in a pattern, a mask or an annotation is unknown. At its coarsest it fills the page.
    for size in scans.keys() - {size for _, size in placed}:
        scale = math.sqrt(math.prod(scans[size].finest) / math.prod(page.get_size()))
        layers.append(Layer(scale, MIN_SCANNED_SHARE / 2, False))
    return layers


def layer_of(image: pdfium.PdfImage, size: Size, is_sharp: bool, page: pdfium.PdfPage) -> Layer:
    steps = np.hypot(*axes_of(image, page)) * image.get_px_size() / np.maximum(size, 1)
    seen = np.subtract(page.get_bbox()[2:], page.get_bbox()[:2]) - margins_of(image, page).clip(0).reshape(2, 2).sum(0)
    share = float(seen.clip(0).prod()) / math.prod(page.get_size())
    return Layer(float(1 / steps.min()), share, is_sharp) if steps.min() > 0 else Layer(0, 0, False)


def drawn_share(page: pdfium.PdfPage, parts: Sequence[pdfium.PdfObject]) -> float:
    """The share of the page in the boxes of the text and paths that no scan hides. A frame does not count."""
    share = 0.0
    for part in reversed(parts):
        box = part.get_bounds()
        left, bottom, right, top = box if part.container is None else _matrix(part.container).on_rect(*box)
        own = (right - left) * (top - bottom) / math.prod(page.get_size())
        if isinstance(part, pdfium.PdfImage):
            if own >= MIN_SCANNED_SHARE:
                break
        elif own < MIN_SCANNED_SHARE or part.type == pdfium.raw.FPDF_PAGEOBJ_TEXT:
            share += own
    return share


def axes_of(image: pdfium.PdfImage, page: pdfium.PdfPage) -> Array:
    """As columns, the steps in points on the displayed page from a stored pixel to the next right and down."""
    a, b, c, d, _, _ = _matrix(image).get()
    clockwise = np.linalg.matrix_power(np.array([(0, -1), (1, 0)]), page.get_rotation() // 90)
    return clockwise @ np.array([(a, -c), (-b, d)]) / np.maximum(image.get_px_size(), 1)


def margins_of(image: pdfium.PdfImage, page: pdfium.PdfPage) -> Array:
    """The room left of, below, right of and above an image on the unturned page."""
    return (np.array(_matrix(image).on_rect(0, 0, 1, 1)) - page.get_bbox()) * (1, 1, -1, -1)


def _matrix(part: pdfium.PdfObject) -> pdfium.PdfMatrix:
    own = part.get_matrix()
    return own if part.container is None else own.multiply(_matrix(part.container))
