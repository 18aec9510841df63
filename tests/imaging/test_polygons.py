import cv2
import numpy as np
from shapely import Polygon

from found import SMALL, grey_of, page_of
from ocrd_manulines.imaging.polygons import BaselineWithReach, outlines
from ocrd_manulines.imaging.scan import Scan

PAGE = {"size": SMALL, "lines": 1}


def polygon(grey, is_negative=None):
    (line,) = page_of(**PAGE).truth.lines
    return Polygon(outlines(Scan(grey), [BaselineWithReach(line.baseline, 26, 12, is_negative)])[0])


def test_a_rule_over_a_line_stays_out_of_its_polygon():
    grey = grey_of(page_of(**PAGE))
    plain = polygon(grey)
    y = int(plain.bounds[1]) - 1
    assert polygon(cv2.line(grey.copy(), (0, y), (640, y), 40, 2)).area < 1.05 * plain.area


def test_white_writing_on_a_black_band_gets_the_polygon_of_black_writing():
    grey = grey_of(page_of(**PAGE))
    plain, banded = polygon(grey), np.vstack([255 - grey, grey_of(page_of(size=SMALL))])
    assert (polygon(banded, is_negative=True) ^ plain).area < 0.05 * plain.area
