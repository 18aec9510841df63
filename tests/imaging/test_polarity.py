import cv2
import numpy as np
import pytest

from found import SMALL, grey_of, page_of
from ocrd_manulines import segment
from ocrd_manulines.imaging.polarity import is_negative


def dark_leather():
    """Ink hardly darker than its ground, with bright scratches, on a white bed."""
    page = (grey_of(page_of(size=SMALL)) * 0.25).astype(np.uint8)
    for x, y, right, down in np.random.default_rng(0).integers((0, 0, -40, -40), (640, 620, 40, 40), (25, 4)).tolist():
        cv2.line(page, (x, y), (x + right, y + down), 130)
    return np.pad(page, 40, constant_values=250)


@pytest.mark.parametrize("options", [{}, {"scanner_bed": True}, {"script": "arabic"}, {"bitonal": True}], ids=str)
def test_a_negative_is_told_from_its_positive(options):
    grey = grey_of(page_of(size=SMALL, **options))
    assert not is_negative(grey) and is_negative(255 - grey)


@pytest.mark.parametrize("method", ["auto", "seam"])
def test_dark_leather_is_no_negative_and_gets_its_lines(method):
    assert not is_negative(dark_leather())
    assert abs(len(segment(dark_leather(), method=method).lines) - len(page_of(size=SMALL).truth.lines)) <= 1
