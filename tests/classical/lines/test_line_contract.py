"""What every line method must do."""

import numpy as np
import pytest
from shapely import Polygon

from found import SMALL, assert_true_lines_in_order, grey_of, in_true_regions, page_of, score
from ocrd_manulines import pipeline
from ocrd_manulines.classical.lines import METHODS
from ocrd_manulines.imaging.geometry import image_outline
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Region


@pytest.fixture(params=METHODS)
def method(request):
    return METHODS[request.param]()


# Fmt: skip.
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"lines": 1},
        {"lines": 2},
        {"lines": 7, "short_last_line": True},
        {"skew": 28},
        {"skew": -4},
        {"curvature": 0.7},
        {"touching": True},
        {"bitonal": True, "slant": 25, "uneven": 0.3},
        {"script": "bengali"},
        {"gap": True, "red_ink": True},
        {"verse": True},
        {"lines": 5, "show_through": True},
    ],
    ids=str,
)
def test_finds_each_line_once_and_in_order(method, options):
    page = page_of(size=SMALL, **options)
    assert_true_lines_in_order(page, in_true_regions(page, method))


@pytest.mark.parametrize(("script", "direction"), [("arabic", "right-to-left"), ("vertical", "top-to-bottom")])
def test_other_directions(method, script, direction):
    page = page_of(size=SMALL, script=script)
    result = in_true_regions(page, method, direction=direction)
    assert_true_lines_in_order(page, result)
    along = 1 if script == "vertical" else 0
    assert all(line.baseline[0, along] < line.baseline[-1, along] for line in result.lines)


def test_each_region_has_its_own_angle_and_pitch(method):
    page = page_of(notes=(0, 40, -70))
    assert_true_lines_in_order(page, in_true_regions(page, method))


@pytest.mark.parametrize("script", ["latin", "bengali"])
def test_the_baseline_is_at_the_foot_of_the_letters(method, script):
    page = page_of(size=SMALL, script=script)
    for found, true in zip(in_true_regions(page, method).lines, page.truth.lines, strict=True):
        assert np.abs(found.baseline[:, 1] - np.interp(found.baseline[:, 0], *true.baseline.T)).mean() < 0.12 * 40


def test_polygons_hold_their_ink_and_little_else_and_can_be_edited(method):
    page = page_of(size=SMALL, lines=7, short_last_line=True)
    whole = Region(image_outline(*SMALL))
    result = pipeline.find_lines(Scan(grey_of(page)), [whole], pipeline.Options(method))
    assert score(page, result)["match_score"] > 0.95
    for found, true in zip(result.lines, page.truth.lines, strict=True):
        assert len(found.polygon) < 90
        assert np.abs(np.subtract(Polygon(found.polygon).bounds, Polygon(true.polygon).bounds)).max() < 0.5 * 40


def test_dense_lines_are_all_kept(method):
    page = page_of(size=(400, 1400), pitch=14, touching=True)
    assert len(in_true_regions(page, method).lines) == len(page.truth.lines) > 70


def test_an_empty_region_stays_empty(method):
    page = page_of(size=SMALL, lines=5)
    margin = Region(np.array([(60, 420), (580, 420), (580, 600), (60, 600)]))
    assert pipeline.find_lines(Scan(grey_of(page)), [margin], pipeline.Options(method)).lines == ()


def test_without_regions_there_is_one_and_no_line_crosses_a_gutter(method):
    page = page_of(size=(1100, 600), columns=2)
    result = pipeline.find_lines(Scan(grey_of(page)), [], pipeline.Options(method))
    assert len(result.regions) == 1
    assert_true_lines_in_order(page, result)


def test_a_line_is_written_once_in_the_smallest_region_that_holds_it(method):
    page = page_of(size=SMALL, lines=8)
    part = Polygon(np.vstack([line.polygon for line in page.truth.lines[2:5]])).envelope
    regions = [Region(image_outline(*SMALL)), Region(np.array(part.exterior.coords[:-1]))]
    result = pipeline.find_lines(Scan(grey_of(page)), regions, pipeline.Options(method))
    assert [len(region.lines) for region in result.regions] == [5, 3]
