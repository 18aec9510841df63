"""Outlines, order and the flat form; and no line is ever lost."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image

from ocrd_manulines.evaluation.faults import faults
from ocrd_manulines.formats.pagexml.annotation import moved
from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.records import Line
from ocrd_manulines.synthetic import SyntheticPage
from registers import cells_of, found_on, named_lines, register


def line_at(left, top, right, name):
    return Line(Box(left, top, right, top + 16).corners, np.array([(left, top + 12), (right, top + 12)]), id=name)


def test_cells_tile_the_table_and_follow_its_rules():
    page = register(row_rules=True, curvature=0.9, skew=3, row_gap=1.2, empty=(2,), widths=(2.4, 6, 5, 7, 4, 5))
    found = found_on(page)
    cells, table = [shapely.Polygon(r.polygon) for r in found.regions], shapely.Polygon(found.tables[0].polygon)
    assert shapely.union_all(cells).symmetric_difference(table).area < table.length  # a rim of one pixel
    assert sum(cell.area for cell in cells) < 1.02 * table.area
    for cell, true in zip(cells, page.truth.regions, strict=True):
        assert cell.hausdorff_distance(shapely.Polygon(true.polygon)) < 0.4 * page.truth.pitch.value


def test_a_cell_is_widened_to_hold_a_line_that_runs_over():
    page = register()
    lines = named_lines(page.truth)
    (left, top), (right, _) = lines[-3].polygon.min(axis=0), lines[-3].polygon.max(axis=0)
    lines[-3] = line_at(left - 25, top, right, lines[-3].id)
    found = found_on(page, lines, keeps_lines=True)
    assert faults(found) == []
    assert cells_of(found) == cells_of(page.truth)
    assert all(
        shapely.Polygon(found.tables[0].polygon).buffer(1).covers(shapely.Polygon(r.polygon)) for r in found.regions
    )


def test_widened_cells_keep_a_margin_for_the_validator_of_ocr_d():
    found = found_on(register(skew=4, row_gap=0, lines=1, rows=10))
    for region in found.regions:
        cell = shapely.Polygon(region.polygon)
        touched = [line for line in region.lines if not cell.covers(shapely.Polygon(line.polygon))]
        assert touched == []


def test_the_flat_form_has_a_paragraph_for_each_row():
    page = register(prose=True)
    found = found_on(page, as_cells=False)
    assert (found.tables, faults(found)) == ((), [])
    assert [(region.type, region.cell) for region in found.regions] == [("paragraph", None)] * (1 + 7 + 1)
    assert [line.id for line in found.lines] == [line.id for line in named_lines(page.truth)]


@pytest.mark.parametrize("part", ["polygon", "baseline"])
def test_lines_need_only_a_polygon_or_a_baseline(part):
    page = register()
    lines = [replace(line, **{part: np.empty((0, 2))}) for line in named_lines(page.truth)]
    assert cells_of(found_on(page, lines, keeps_lines=True)) == cells_of(page.truth)


def test_a_page_on_its_side_has_the_same_cells():
    page = register()
    truth = moved(page.truth, np.array([(0, 1, 0), (-1, 0, page.truth.width - 1)]), 90)
    truth = replace(truth, width=truth.height, height=truth.width)
    turned = SyntheticPage(page.image.transpose(Image.Transpose.ROTATE_90), truth, ())
    assert cells_of(found_on(turned)) == cells_of(page.truth)


def test_a_hand_that_rises_does_not_tilt_the_table():
    page = register(column_rules=False, rows=12, widths=(2.4, 4, 4.5, 5, 4))

    def rising(line):
        rise = 0.09 * (line.baseline[:, 0] - line.baseline[:, 0].mean())
        return replace(line, baseline=line.baseline - np.outer(rise, (0, 1)))

    found = found_on(page, list(map(rising, named_lines(page.truth))))
    assert [lines for _, lines in cells_of(found)] == [lines for _, lines in cells_of(page.truth)]
    left, _, right, _ = shapely.Polygon(found.tables[0].polygon).bounds
    assert right - left < np.ptp(page.truth.tables[0].polygon[:, 0]) + 10


@pytest.mark.parametrize("cut", [0, 8, 16])  # pixels; the ends of rules are first known to a strip of 25
def test_a_title_just_above_the_rules_is_no_part_of_the_table(cut):
    page = register(widths=(2.4, 6, 5, 7, 4, 5))
    truth = replace(moved(page.truth, np.array([(1, 0, 0), (0, 1, -cut)])), height=page.truth.height - cut)
    page = SyntheticPage(page.image.crop((0, cut, *page.image.size)), truth, ())
    left, top = page.truth.tables[0].polygon.min(axis=0)
    found = found_on(page, [line_at(left + 60, top - 15, left + 150, "title"), *named_lines(page.truth)])
    assert cells_of(found) == [(None, ["title"]), *cells_of(page.truth)]


def test_the_pieces_of_one_line_of_a_cell_are_read_from_the_left():
    page = register()
    lines, cell = named_lines(page.truth), page.truth.regions[8]
    index = page.truth.lines.index(cell.lines[0])
    left, top = cell.lines[0].polygon.min(axis=0)
    lines[index : index + 1] = (
        line_at(left, top + 3, left + 30, "first"),
        line_at(left + 40, top - 1, left + 80, "second"),
    )
    assert cells_of(found_on(page, lines))[8][1] == ["first", "second", f"l{index + 1}"]


@pytest.mark.parametrize("seed", range(12))
def test_lines_at_random_are_all_kept_in_valid_regions(seed):
    page, random = register(), np.random.default_rng(seed)
    count = [1, 2, 3, 7, 30, 120][seed % 6]
    corners = random.uniform(0, (page.truth.width - 80, page.truth.height - 20), (count, 2)).round()
    lines = [line_at(x, y, x + random.integers(6, 78), f"l{index}") for index, (x, y) in enumerate(corners)]
    found = found_on(page, lines, is_drawn=seed >= 6, keeps_lines=True)
    assert sorted(line.id for line in found.lines) == sorted(line.id for line in lines)
    assert faults(found) == []
    assert len(found.tables) == 1 or seed < 6
