"""Each rule by which a column's rectangle gives way to the area of its lines."""

import cv2
import numpy as np
import pytest

from ocrd_manulines.classical.regions.column_area import column_areas
from ocrd_manulines.classical.regions.rows import PageRows
from ocrd_manulines.imaging.geometry import Box
from scenes import block, ink_of, page_with, share

TEXT = (block(300, 16), 120, 96)
BOX = Box(120, 96, 420, 480)


def area_of(*parts, box=BOX):
    """The page, the area of its column, and whether that is justified."""
    page = page_with((620, 620), *parts)
    areas, justified = column_areas([box], PageRows.of(ink_of(page)), ink_of(page))
    return page, areas > 0, justified


def unspaced(width, lines=1, seed=2):
    """Writing whose gaps between words are closed."""
    rows = np.split(block(400, lines, seed=seed), lines)
    return np.vstack([row[:, row[8:16].min(axis=0) < 250][:, :width] for row in rows])


def test_a_justified_side_parts_the_text_from_a_note_that_touches_it():
    page, area, _ = area_of(TEXT, (block(110, 22, 17, seed=2), 424, 100))
    assert share(area, page, 435, 100, 530, 470) < 0.1


def test_a_side_that_leans_is_justified_too():
    page = page_with((620, 620), (block(300, 24), 120, 24), (block(110, 33, 17, seed=2), 424, 24))
    sheared = cv2.warpAffine(page, np.float32([(1, 0.05, 0), (0, 1, 0)]), (620, 620), borderValue=255)
    _, area, _ = area_of((sheared, 0, 0), box=Box(135, 24, 435, 600))
    ends = [np.flatnonzero(area[y]).max() for y in range(36, 600, 24)]
    assert np.median(ends[-6:]) - np.median(ends[:6]) == pytest.approx(0.05 * 18 * 24, abs=8)


@pytest.mark.parametrize(("length", "is_line"), [(50, True), (130, False)])
def test_a_line_may_pass_a_justified_side_by_a_word_and_no_more(length, is_line):
    page, area, justified = area_of(TEXT, (unspaced(length), 420, 216))
    assert justified
    assert share(area, page, 440, 220, 470, 236) == pytest.approx(float(is_line), abs=0.1)


def test_words_past_the_side_that_have_lines_above_and_below_are_a_note():
    page, area, _ = area_of(TEXT, (unspaced(50, lines=3), 424, 192))
    assert share(area, page, 440, 220, 470, 236) < 0.1


def test_initials_that_are_set_apart_belong_to_their_lines():
    page = page_with((620, 620))
    for row, letter in enumerate("EBHRDNSEBMHARKDE"):
        cv2.putText(page, letter, (86, 115 + 24 * row), cv2.FONT_HERSHEY_SIMPLEX, 0.6, 0, 2)
    page, area, justified = area_of(TEXT, (page, 0, 0))
    assert justified
    assert share(area, page, 86, 96, 100, 480) > 0.9


@pytest.mark.parametrize(("lower", "is_line"), [(0, True), (14, False)])
def test_a_row_past_the_rectangle_is_a_line_if_it_keeps_the_rhythm(lower, is_line):
    page, area, _ = area_of(TEXT, (block(200, 1, seed=2), 120, 480 + lower))
    assert share(area, page, 120, 486 + lower, 320, 498 + lower) == pytest.approx(float(is_line), abs=0.1)


def test_a_last_row_in_a_much_finer_hand_is_no_line():
    page, area, _ = area_of(TEXT, (block(300, 1, 11, seed=2), 120, 487), box=BOX._replace(bottom=504))
    assert share(area, page, 120, 486, 420, 498) < 0.1


def test_closer_rows_in_a_slightly_finer_hand_are_a_note_at_the_head():
    page, area, _ = area_of(
        (block(300, 5, 20, seed=2), 120, 20), (block(300, 18), 120, 120), box=Box(120, 20, 420, 552)
    )
    assert share(area, page, 120, 20, 420, 115) < 0.1
    assert share(area, page, 120, 126, 420, 546) > 0.95
