"""Running the pipeline on generated pages, and comparing with their truth."""

from functools import cache

import cv2
import numpy as np
from shapely import LineString, Polygon

from ocrd_manulines import pipeline
from ocrd_manulines.classical.lines.block import Block
from ocrd_manulines.classical.lines.seam import Seam
from ocrd_manulines.evaluation.faults import faults
from ocrd_manulines.evaluation.scores import Truth
from ocrd_manulines.imaging.frame import Frame
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Region
from ocrd_manulines.synthetic import generate_page

SMALL = (640, 620)


@cache
def page_of(seed=1, **options):
    return generate_page(seed, **options)


def grey_of(page):
    return np.array(page.image.convert("L"))


def text_of(seed=1, **options):
    """The written part of a black and white page."""
    grey = grey_of(page_of(seed, bitonal=True, **options))
    x, y, width, height = cv2.boundingRect(255 - grey)
    return grey[y : y + height, x : x + width]


def pasted(size, *parts):
    page = np.full(size[::-1], 255, np.uint8)
    for part, x, y in parts:
        page[y : y + len(part), x : x + part.shape[1]] &= part
    return page


def rectangle(left, top, right, bottom):
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


def segmented(page, method=None, **options):
    result = pipeline.segment_page(Scan(grey_of(page)), pipeline.Options(method or Seam(), **options))
    assert faults(result) == []
    return result


def in_true_regions(page, method, **options):
    """The lines that a method finds when it is given the outlines of the true regions and nothing else."""
    regions = [Region(region.polygon, region.type, id=f"r{i}") for i, region in enumerate(page.truth.regions)]
    result = pipeline.find_lines(Scan(grey_of(page)), regions, pipeline.Options(method, **options))
    assert faults(result) == []
    return result


def level_block(page):
    """The first region as a line method sees it, neither turned nor measured, and its frame."""
    outline = page.truth.regions[0].polygon
    frame = Frame.at_pitch(outline, page.truth.pitch.value, 0, margin=12)
    return Block.of(Scan(grey_of(page)).view(frame), frame.mask(outline)), frame


def score(page, result):
    return Truth(page.truth, grey_of(page)).score(result)


def assert_true_lines_in_order(page, result, baseline_f=0.95):
    assert len(result.lines) == len(page.truth.lines)
    assert score(page, result)["baseline_f"] >= baseline_f
    for found, true in zip(result.lines, page.truth.lines, strict=True):
        assert Polygon(found.polygon).contains(LineString(true.baseline).interpolate(0.5, normalized=True))


def share_covered(outline, shapes):
    """How much of an outline lies within the polygons of some regions or lines."""
    outline = Polygon(outline)
    return sum(outline.intersection(Polygon(shape.polygon)).area for shape in shapes) / outline.area
