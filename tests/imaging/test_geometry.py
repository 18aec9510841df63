"""Any region and any transform give valid lines inside that region."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, Polygon

from found import grey_of, page_of
from ocrd_manulines import pipeline
from ocrd_manulines.classical.lines import METHODS
from ocrd_manulines.classical.lines.seam import Seam
from ocrd_manulines.imaging.frame import Frame
from ocrd_manulines.imaging.geometry import as_polygon, clip_line, clip_outline, image_outline
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Line, Pitch, Region

SIDE = 400
seeded = settings(derandomize=True, deadline=None, database=None)
angles = st.floats(-180, 180)


def points(least=3, most=9):
    point = st.tuples(st.integers(-40, SIDE + 40), st.integers(-40, SIDE + 40))
    return st.lists(point, min_size=least, max_size=most, unique=True).map(np.array)


def assert_valid_within(outline, parent):
    assert outline.dtype.kind == "i"
    assert len(outline) >= 4
    assert Polygon(outline).is_valid
    assert as_polygon(parent).buffer(1.5).contains(Polygon(outline))


def assert_valid_line(line, parent):
    assert_valid_within(line.polygon, parent)
    assert LineString(line.baseline).length >= 5
    assert Polygon(line.polygon).buffer(1.5).contains(LineString(line.baseline))


@settings(seeded, max_examples=200)
@given(points(), points(), angles)
def test_a_clipped_outline_is_valid_or_gone(outline, parent, angle):
    clipped = clip_outline(Frame.around(parent, 0.8, angle).from_page(outline), parent)
    if clipped is not None:
        assert_valid_within(clipped, parent)


@settings(seeded, max_examples=200)
@given(points(least=0), points(2, 4))
def test_no_outline_however_broken_costs_its_line(outline, baseline):
    baseline = baseline[np.argsort(baseline[:, 0])] + np.arange(len(baseline))[:, None] * (9, 0) + 50
    parent = image_outline(2 * SIDE, 2 * SIDE)
    assert_valid_line(clip_line(Line(outline.reshape(-1, 2) + 50, baseline), parent), parent)


def test_a_sliver_along_the_parent_is_dropped():
    line = Line(np.array([(97, 10), (200, 10), (200, 40), (97, 40)]), np.array([(98, 30), (200, 30)]))
    assert clip_line(line, image_outline(101, 101)) is None


@settings(seeded, max_examples=50)
@given(points(), angles, st.floats(0.2, 5))
def test_a_frame_holds_its_outline_and_leads_back(outline, angle, scale):
    frame = Frame.around(outline, scale, angle)
    inside = frame.from_page(outline)
    assert (inside > -1e-6).all()
    assert (inside < frame.shape[::-1]).all()
    assert np.allclose(frame.to_page(inside), outline, atol=1e-6)


@settings(seeded, max_examples=120)
@given(points(), st.none() | angles, st.none() | st.floats(12, 300), st.sampled_from(sorted(METHODS)))
def test_any_region_gets_valid_lines_inside_it(outline, orientation, pitch, method):
    grey = grey_of(page_of(size=(SIDE, SIDE), pitch=24))
    region = Region(outline, orientation=orientation, pitch=pitch and Pitch(pitch, 1))
    for line in pipeline.find_lines(Scan(grey), [region], pipeline.Options(METHODS[method]())).lines:
        assert_valid_line(line, outline)
        assert ((line.polygon >= 0) & (line.polygon < SIDE)).all()


@settings(seeded, max_examples=60)
@given(points(), st.none() | angles, st.sampled_from([0, 12, 24, 90, 900]))
def test_any_border_gets_valid_regions_inside_it(border, orientation, pitch):
    scan = Scan(grey_of(page_of(size=(SIDE, SIDE), pitch=24, notes=(30,))), border, orientation)
    for region in pipeline.segment_page(scan, pipeline.Options(Seam(), line_pitch=pitch)).regions:
        assert_valid_within(region.polygon, scan.area)
        for line in region.lines:
            assert_valid_line(line, region.polygon)
