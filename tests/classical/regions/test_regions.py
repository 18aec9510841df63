from itertools import combinations

import numpy as np
import pytest
from shapely import Polygon

from found import SMALL, assert_true_lines_in_order, grey_of, page_of, score, segmented, share_covered
from ocrd_manulines import pipeline
from ocrd_manulines.classical.lines import METHODS
from ocrd_manulines.classical.lines.seam import Seam
from ocrd_manulines.classical.regions import coarse
from ocrd_manulines.classical.regions.components import Components
from ocrd_manulines.classical.regions.cut import label_main_text
from ocrd_manulines.classical.regions.mainside import MainSide
from ocrd_manulines.classical.regions.outlines import without
from ocrd_manulines.imaging.scan import Scan


def types_of(result):
    return [region.type for region in result.regions]


def test_hysteresis_keeps_weak_cells_only_next_to_strong_ones():
    assert coarse.hysteresis(np.float32([[0.5, 0.9, 0.5, 0.1, 0.5, 0.6]])).tolist() == [[1, 1, 1, 0, 0, 0]]


def test_the_rectangle_is_neither_the_bounding_nor_the_bounded_one():
    mask = np.zeros((60, 60), bool)
    mask[10:50, 10:40] = mask[20:23, 40:48] = True
    mask[30:33, 10:16] = False
    assert coarse.rectangles(mask) == [tuple(coarse.CELL_SIDE * side for side in (10, 10, 40, 50))]


def test_in_the_graph_cut_size_and_neighbours_settle_what_position_leaves_open():
    ink = np.zeros((100, 400), np.float32)
    for y in range(10, 90, 15):
        for x in range(10, 150, 15):
            ink[y : y + 5 + x % 2, x : x + 5 + y % 2] = 1
    ink[40:52, 300:312] = ink[80:82, 380:382] = 1
    components = Components.of(ink)
    large, small = (int(np.argmin(np.abs(components.centres[:, 0] - x))) for x in (306, 381))
    position = np.ones(len(components.areas))
    position[[large, small, 20]] = 0.45, 0.45, 0.2
    alone = label_main_text(components, position, smoothness=0, size_weight=0.2)
    assert (alone[large], alone[small], alone[20]) == (True, False, False)
    assert label_main_text(components, position, smoothness=1, size_weight=0.2)[20]


# Fmt: skip.
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"lines": 1},
        {"lines": 2},
        {"lines": 3, "short_last_line": True},
        {"columns": 2},
        {"columns": 3, "pitch": 28},
        {"columns": 2, "skew": 6},
        {"spread": True, "size": (1600, 1100), "scanner_bed": True},
        {"skew": -35},
        {"curvature": 1},
        {"gap": True, "red_ink": True, "interlinear": True},
        {"script": "bengali"},
        {"uneven": 0.4, "pitch": 60, "slant": 25, "curvature": 0.4, "bitonal": True},
        {"fan": 10, "lines": 12},
    ],
    ids=str,
)
def test_each_column_is_a_paragraph_and_there_is_no_other_region(options):
    page = page_of(**options)
    result = segmented(page)
    assert types_of(result) == types_of(page.truth)
    assert_true_lines_in_order(page, result)


# Fmt: skip.
@pytest.mark.parametrize(
    ("options", "direction"),
    [
        ({"script": "arabic", "verse": True}, None),
        ({"script": "vertical"}, "top-to-bottom"),
        ({"script": "arabic", "spread": True, "size": (1600, 1000)}, "right-to-left"),
        ({"script": "arabic", "columns": 2, "size": (1200, 900)}, "right-to-left"),
    ],
    ids=str,
)
def test_verse_reads_across_and_columns_follow_the_direction(options, direction):
    page = page_of(**options)
    assert_true_lines_in_order(page, segmented(page, direction=direction))


def test_without_splitting_the_lines_run_across():
    page = page_of(verse=True)
    assert_true_lines_in_order(page, segmented(page, layout=MainSide(split_columns=False)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("script", "angles"), [("latin", (0, 45, -80)), ("arabic", (90, -30, 180))])
def test_notes_are_blocks_with_their_own_angle_and_pitch(method, script, angles):
    page = page_of(notes=angles, script=script)
    result = segmented(page, method=METHODS[method]())
    assert types_of(result) == ["paragraph", *3 * ["marginalia"]]
    assert score(page, result)["baseline_f"] > 0.95
    for true in page.truth.regions[1:]:
        found = max(result.regions, key=lambda region: share_covered(true.polygon, [region]))
        assert abs((found.orientation - true.orientation + 180) % 360 - 180) < 3
        assert found.pitch.value == pytest.approx(true.pitch.value, rel=0.08)
    for one, other in combinations(result.regions, 2):
        assert Polygon(one.polygon).intersection(Polygon(other.polygon)).area == 0


@pytest.mark.parametrize(("seed", "script", "columns"), [(1, "latin", 1), (1, "latin", 2), (0, "arabic", 1)])
def test_small_text_is_typed_and_follows_the_main_text(seed, script, columns):
    page = page_of(seed, script=script, page_number=True, header=True, catch_word=True, columns=columns)
    result = segmented(page)
    assert types_of(result)[:columns] == columns * ["paragraph"]
    assert sorted(types_of(result)[columns:]) == ["catch-word", "header", "page-number"]
    assert score(page, result)["baseline_f"] > 0.98


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("option", ["picture", "initial", "border", "stamp", "show_through", "scanner_bed"])
def test_what_is_no_text_is_in_no_region(option, seed):
    page = page_of(seed, lines=12, **{option: True})
    result = segmented(page)
    assert_true_lines_in_order(page, result)
    assert all(share_covered(outline, result.regions) < 0.35 for outline in page.ornaments)


@pytest.mark.parametrize("lines", [1, 3])
@pytest.mark.parametrize("option", ["picture", "border", "stamp", "scanner_bed"])
def test_a_few_lines_are_found_beside_what_outweighs_them(option, lines):
    page = page_of(lines=lines, **{option: True})
    assert_true_lines_in_order(page, segmented(page))


def test_a_blank_leaf_with_show_through_is_empty_but_a_faded_one_is_not(caplog):
    assert segmented(page_of(size=SMALL, lines=0, show_through=True)).regions == ()
    assert "show-through" in caplog.text
    page = page_of(size=SMALL)
    assert_true_lines_in_order(page, pipeline.segment_page(Scan(215 + grey_of(page) // 8), pipeline.Options(Seam())))


def test_a_strip_of_the_facing_page_is_left_out():
    grey = grey_of(page_of(spread=True, size=(1600, 1000)))
    left, right = page_of(spread=True, size=(1600, 1000)).truth.regions
    result = pipeline.segment_page(Scan(grey[:, left.polygon[:, 0].max() - 110 :]), pipeline.Options(Seam()))
    assert [len(region.lines) for region in result.regions] == [len(right.lines)]


def test_text_is_not_sought_in_other_regions():
    page = page_of(columns=2)
    left, right = page.truth.regions
    result = pipeline.segment_page(Scan(grey_of(page)), pipeline.Options(Seam()), keep_out=[left.polygon])
    assert len(result.lines) == len(right.lines)
    assert share_covered(left.polygon, result.regions) == 0


def test_a_note_around_the_main_text_is_cut_open():
    ring, core = Polygon([(0, 0), (9, 0), (9, 9), (0, 9)]), Polygon([(3, 3), (6, 3), (6, 6), (3, 6)])
    parts = without(ring, core)
    assert sum(part.area for part in parts) == 72
    assert not any(part.interiors for part in parts)
