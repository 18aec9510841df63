"""Pages at the working pitch, so that a page's pixels are those of the layout's own images."""

import cv2
import numpy as np

from found import text_of
from ocrd_manulines.classical.regions.mainside import MainSide
from ocrd_manulines.classical.regions.sheet import Sheet
from ocrd_manulines.imaging.image import PITCH
from ocrd_manulines.imaging.scan import Scan


def block(width, lines, pitch=PITCH, seed=1, script="latin"):
    """Justified text. Its lines are `pitch` apart, and their bodies lie around the middle of each such stretch."""
    text = text_of(seed, size=(1100, 1700), pitch=48, script=script)[:, 60:-120]
    rows = (255 - text.astype(float)).sum(axis=1)
    middle = np.angle(rows @ np.exp(2j * np.pi * np.arange(len(rows)) / 48)) / (2 * np.pi) * 48
    first = round(middle + 24) % 48
    text = np.hstack([text, np.roll(text, 5 * 48, axis=0)])[first : first + lines * 48]
    return cv2.resize(text, None, fx=pitch / 48, fy=pitch / 48, interpolation=cv2.INTER_AREA)[:, :width]


def turned(part, angle):
    """A part turned anticlockwise on a square of white."""
    side = int(np.hypot(*part.shape))
    matrix = cv2.getRotationMatrix2D((part.shape[1] / 2, len(part) / 2), angle, 1)
    matrix[:, 2] += (side - part.shape[1]) / 2, (side - len(part)) / 2
    return cv2.warpAffine(part, matrix, (side, side), borderValue=255)


def page_with(size, *parts):
    """A white page with grey parts, each given with its x and y."""
    page = np.full(size[::-1], 255, np.uint8)
    for part, x, y in parts:
        window = page[y : y + len(part), x : x + part.shape[1]]
        np.minimum(window, part[: len(window), : window.shape[1]], out=window)
    return page


def ink_of(page):
    return 1 - page.astype(np.float32) / 255


def sheet_of(page):
    return Sheet.of(Scan(page), PITCH, 0, ())


def layout_of(page, **options):
    return MainSide(**options)(sheet_of(page), from_right=False)


def share(image, page, left, top, right, bottom):
    """The share of a rectangle's ink on which an image is true."""
    return image[top:bottom, left:right][page[top:bottom, left:right] < 160].mean()
