"""Which strokes are borders, and which lines are split at them."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
import shapely
from PIL import Image

from ocrd_manulines.formats.pagexml.annotation import moved
from ocrd_manulines.records import Line
from ocrd_manulines.synthetic import SyntheticPage
from ocrd_manulines.tables.columns import Straightening, find_borders
from ocrd_manulines.tables.entries import Entries
from ocrd_manulines.tables.rules import Rule
from registers import cells_of, found_on, named_lines, register


def with_strokes(page, places, strength):
    pixels = np.array(page.image)
    pixels[:, places] = pixels[:, places] * (1 - strength)
    return replace(page, image=Image.fromarray(pixels))


def joined(first, second):
    hull = shapely.multipoints(np.vstack([first.polygon, second.polygon])).convex_hull
    return Line(shapely.get_coordinates(hull)[:-1], np.array([first.baseline[0], second.baseline[-1]]), id="both")


def test_a_rule_that_shows_through_the_leaf_is_no_border():
    page = register()
    assert cells_of(found_on(with_strokes(page, [150, 375], 0.12))) == cells_of(page.truth)


def test_the_squares_of_the_paper_are_no_borders():
    page = register(column_rules=False)
    found = found_on(with_strokes(page, slice(3, None, 18), 0.25))
    assert [lines for _, lines in cells_of(found)] == [lines for _, lines in cells_of(page.truth)]


def test_rules_that_lean_and_bend_are_followed():
    page = register(rows=12, widths=(2, 2, 2, 6, 2, 2, 5, 2))
    height, width = page.truth.height, page.truth.width

    def shift(x, y):
        return 0.1 * (y - height / 2) * (x / width - 0.5) + 5 * np.cos(5 * y / height)

    def bent(points):
        return (points + np.outer(shift(*points.T), (1, 0))).round()

    x, y = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32))
    pixels = cv2.remap(
        np.asarray(page.image), x - shift(x - shift(x, y), y), y, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE
    )
    lines = [
        replace(line, polygon=bent(line.polygon), baseline=bent(line.baseline)) for line in named_lines(page.truth)
    ]
    found = found_on(replace(page, image=Image.fromarray(pixels)), lines)
    assert cells_of(found) == cells_of(page.truth)
    for cell, true in zip(found.regions, page.truth.regions, strict=True):
        assert abs(cell.polygon[:, 0].min() - bent(true.polygon)[:, 0].min()) < 6


@pytest.mark.parametrize("column_rules", [True, False])
def test_a_line_of_two_entries_is_split_unless_it_was_given(column_rules):
    page = register(lines=1, rows=8, column_rules=column_rules)
    first, second = (page.truth.regions[index].lines[0] for index in (11, 12))
    lines = [joined(first, second), *(line for line in page.truth.lines if line not in (first, second))]
    parts = [region.lines for region in found_on(page, lines).regions[11:13]]
    assert [[line.id for line in part] for part in parts] == [["both"], ["both"]]
    assert first.baseline[-1, 0] - 3 < parts[0][0].baseline[-1, 0] < second.baseline[0, 0] + 3
    assert lines[0] in found_on(page, lines, keeps_lines=True).lines


def test_a_broken_rule_makes_a_border_that_many_lines_cross():
    y = np.arange(12.0)
    left, right = np.r_[np.zeros(12), np.full(7, 5.3)], np.r_[np.full(5, 9.0), np.full(7, 4.5), np.full(7, 9.0)]
    entries = Entries(left, right, np.r_[y, y[5:]], np.ones(19), np.arange(19))
    rules = [Rule(np.full(12, 5.0), y, y % 3 == 0, 0.02)]
    counts = [len(find_borders(entries, given, Straightening([], -1, 12), -1, 12)) - 1 for given in ([], rules)]
    assert counts == [1, 2]


def side_by_side(left, right):
    image = Image.new(
        "RGB", (left.image.width + right.image.width, max(left.image.height, right.image.height)), (232, 218, 186)
    )
    image.paste(left.image)
    image.paste(right.image, (left.image.width, 0))
    second = moved(right.truth, np.array([(1, 0, left.image.width), (0, 1, 0)]))
    regions = (*left.truth.regions, *(replace(r, cell=replace(r.cell, table=1)) for r in second.regions))
    return SyntheticPage(image, replace(left.truth, width=image.width, height=image.height, regions=regions), ())


@pytest.mark.parametrize(
    "right",
    [{"widths": (2.4, 8, 4), "rows": 7}, {"widths": (6, 2.4, 6.5), "rows": 5, "lines": 3, "row_gap": 1.1}],
    ids=["the same form", "other rows"],
)
def test_the_pages_of_a_spread_may_each_have_a_table(right):
    page = side_by_side(register(2, widths=(2.4, 8, 4), rows=7), register(3, **right))
    assert cells_of(found_on(page)) == cells_of(page.truth)


def test_empty_rows_of_a_form_are_kept():
    page = register(row_rules=True, rows=6)
    lines = [line for region in page.truth.regions if region.cell.row not in (3, 5, 6) for line in region.lines]
    pixels = np.array(page.image)
    for line in set(page.truth.lines) - set(lines):
        cv2.fillPoly(pixels, [line.polygon.astype(np.int32)], pixels[5, 200].tolist())
    found = found_on(replace(page, image=Image.fromarray(pixels)), lines)
    assert [region.cell for region in found.regions] == [region.cell for region in page.truth.regions]
