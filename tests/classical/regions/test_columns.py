"""Each rule by which rectangles of main-text texture become columns."""

import pytest

from ocrd_manulines.classical.regions.columns import find_columns, longest_half_line
from ocrd_manulines.classical.regions.rows import PageRows
from ocrd_manulines.imaging.geometry import Box
from scenes import block, ink_of, page_with


def columns_of(*parts, boxes=None):
    """The columns that are made of one rectangle for each part, or of the given ones."""
    ink = ink_of(page_with((700, 600), *parts))
    boxes = boxes or [Box(x, y, x + part.shape[1], y + len(part)) for part, x, y in parts]
    return find_columns(boxes, PageRows.of(ink), longest_half_line(ink, from_right=False), split=True)


def test_a_narrow_gutter_splits_a_rectangle():
    parts = (block(260, 16), 48, 48), (block(260, 16, seed=2), 322, 48)
    left, right = sorted(columns_of(*parts, boxes=[Box(48, 48, 582, 432)]))
    assert (left.right, right.left) == pytest.approx((308, 322), abs=4)


@pytest.mark.parametrize(("lines", "count"), [(4, 2), (2, 1)])
def test_a_low_block_is_no_column(lines, count):
    assert len(columns_of((block(300, 16), 48, 48), (block(300, lines, seed=2), 48, 480))) == count


@pytest.mark.parametrize(("width", "count"), [(230, 2), (120, 1)])
def test_a_much_narrower_block_is_no_column(width, count):
    assert len(columns_of((block(300, 16), 48, 48), (block(width, 16, seed=2), 400, 48))) == count


@pytest.mark.parametrize(("script", "lower", "count"), [("arabic", 0, 1), ("arabic", 12, 2), ("latin", 0, 2)])
def test_half_lines_are_verse_if_their_rows_align_and_the_hand_is_no_book_hand(script, lower, count):
    halves = (block(170, 12, script=script), 48, 48), (block(170, 12, seed=2, script=script), 270, 48 + lower)
    assert len(columns_of(*halves)) == count


@pytest.mark.parametrize(("gap", "count"), [(50, 1), (150, 2)])
def test_half_lines_far_apart_are_no_verse(gap, count):
    halves = (block(170, 12, script="arabic"), 48, 48), (block(170, 12, seed=2, script="arabic"), 218 + gap, 48)
    assert len(columns_of(*halves)) == count
