import cv2
import numpy as np
from shapely import Point, Polygon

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


def strokes(*feet):
    """Lines of even strokes, 20 pixels high, and their baselines."""
    grey = np.full((200, 400), 230, np.uint8)
    for foot in feet:
        grey[foot - 20 : foot, 20:380][:, np.arange(360) % 12 < 4] = 30
    return grey, [BaselineWithReach(np.array([(20.0, foot), (380, foot)]), 28, 12) for foot in feet]


def test_a_pale_mark_over_a_letter_lies_in_the_polygon():
    grey, lines = strokes(100)
    grey[62:68, 197:203] = 188
    assert Polygon(outlines(Scan(grey), lines)[0]).contains(Point(200, 64))


def test_strokes_that_join_two_lines_are_parted_in_the_middle_of_the_gap():
    grey, lines = strokes(80, 130)
    grey[80:110, 20:380][:, np.arange(360) % 12 < 3] = 30
    assert 93 < Polygon(outlines(Scan(grey), lines)[0]).bounds[3] < 97
