"""Given regions of any shape get their lines, and state the angle of those lines."""

import cv2
import numpy as np
import pytest
from shapely import LineString, Polygon

from found import SMALL, grey_of, page_of, pasted, rectangle, text_of
from ocrd_manulines import pipeline
from ocrd_manulines.classical.lines import METHODS
from ocrd_manulines.evaluation.faults import faults
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Region


@pytest.fixture(params=METHODS)
def method(request):
    return METHODS[request.param]()


def filled(grey, regions, method=None):
    result = pipeline.find_lines(Scan(grey), regions, pipeline.Options(method or METHODS["seam"]()))
    assert faults(result) == []
    return result.regions


def word(seed, length, pitch=30):
    return text_of(seed, size=(400, 200), pitch=pitch, lines=1)[:, :length]


def is_level(line):
    along, across = np.abs(line.baseline[-1] - line.baseline[0])
    return along > across


@pytest.mark.parametrize("stated", [None, 0.0])
@pytest.mark.parametrize("angle", [0, 35, 90, -90])
def test_a_region_states_the_angle_of_its_lines(angle, stated):
    page = page_of(notes=(angle,), script="arabic")
    main, note = filled(grey_of(page), [Region(region.polygon, orientation=stated) for region in page.truth.regions])
    assert len(note.lines) == len(page.truth.regions[1].lines)
    assert abs((note.orientation - angle + 180) % 360 - 180) < 2
    assert main.orientation == (0 if stated == 0 else pytest.approx(0, abs=0.5))


def test_a_stated_angle_is_kept_and_an_empty_region_gets_none():
    page = page_of(size=SMALL, lines=4, skew=5)
    given = [Region(page.truth.regions[0].polygon, orientation=4), Region(rectangle(100, 450, 500, 600))]
    assert [region.orientation for region in filled(grey_of(page), given)] == [4, None]


def test_the_region_for_a_whole_page_states_its_angle():
    (region,) = filled(grey_of(page_of(size=SMALL, skew=12)), [])
    assert region.orientation == pytest.approx(12, abs=0.5)


@pytest.mark.parametrize("step", [150, 260])
def test_short_entries_far_apart_in_a_tall_margin(method, step):
    entries = [(word(seed, 60 + 15 * (seed % 3)), 30, y) for seed, y in enumerate(range(70, 900, step))]
    page = pasted((800, 1000), (text_of(size=(800, 1150), pitch=30), 180, 50), *entries)
    (margin,) = filled(page, [Region(rectangle(10, 10, 150, 990))], method)
    assert len(margin.lines) == len(entries)
    assert all(is_level(line) and np.ptp(line.polygon[:, 1]) < 45 for line in margin.lines)


@pytest.mark.parametrize(("first", "step"), [(10, 30), (10, 60), (2, 120)])
def test_a_narrow_column_of_numbers_is_read_across(method, first, step):
    page = pasted((800, 1000), (text_of(size=(800, 1150), pitch=30), 150, 50))
    heights = range(75, 900, step)
    for number, y in enumerate(heights, first):
        cv2.putText(page, str(number), (70, y), cv2.FONT_HERSHEY_SIMPLEX, 0.7, 0, 2)
    (column,) = filled(page, [Region(rectangle(55, 20, 120, 980))], method)
    assert len(column.lines) == len(heights)
    assert all(map(is_level, column.lines))


def test_a_seven_among_numbers_of_upright_strokes_keeps_its_line(method):
    page = pasted((800, 1000), (text_of(size=(800, 1150), pitch=30), 150, 50))
    seven, nought = [(0, -15), (11, -15), (4, 0)], [(0, 0), (0, -15), (9, -15), (9, 0), (0, 0)]
    for row, y in enumerate(range(75, 900, 120)):
        cv2.polylines(page, [np.add(seven if row == 3 else nought, (72, y), dtype=np.int32)], False, 0, 2)
    (column,) = filled(page, [Region(rectangle(55, 20, 120, 980))], method)
    assert len(column.lines) == 7


@pytest.mark.parametrize("most", [1, 3])
def test_the_rows_of_a_table_are_not_taken_for_its_lines(method, most):
    random, parts, cells, counts = np.random.default_rng(0), [], [], []
    for top in range(20, 860, 170):
        for left in range(20, 600, 150):
            counts.append(int(random.integers(1, most + 1)))
            first = top + random.integers(8, 25)
            parts += [(word(int(random.integers(6)), 125), left + 10, first + 29 * i) for i in range(counts[-1])]
            cells.append(Region(rectangle(left, top, left + 150, top + 170)))
    page = pasted((640, 900), *parts)
    cv2.polylines(page, [cell.polygon.astype(np.int32) for cell in cells], True, 0, 2)
    assert [len(cell.lines) for cell in filled(page, cells, method)] == counts


def test_an_initial_is_one_line_and_no_other_runs_through_it(method):
    page = pasted((700, 600), (text_of(size=(700, 600), lines=9), 80, 80))
    page[70:200, 70:200] = 255
    cv2.putText(page, "E", (90, 190), cv2.FONT_HERSHEY_SIMPLEX, 5, 0, 8)
    letter = rectangle(72, 72, 198, 198)
    initial, text = filled(page, [Region(letter, "drop-capital"), Region(rectangle(60, 60, 650, 500))], method)
    (line,) = initial.lines
    assert line.type == "DropCapitalLine"
    assert Polygon(line.polygon).equals(Polygon(letter))
    assert line.baseline[:, 1] == pytest.approx(190, abs=6)
    assert len(text.lines) == 9
    assert max(LineString(other.baseline).intersection(Polygon(letter)).length for other in text.lines) < 10
