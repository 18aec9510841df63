"""New polygons round the baselines that a document has."""

from __future__ import annotations

import logging
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ..classical.lines.courses import courses_along
from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import Element, is_region, points_of, tag
from ..formats.pagexml.properties import type_of
from ..formats.pagexml.shapes import line_outline, size_of
from ..imaging.geometry import BAND_HALF_HEIGHT, VALIDATOR_SLACK, as_polygon, clip_outline, image_outline, polygons_in
from ..imaging.polygons import outlines
from ..imaging.scan import Scan
from ..records import Points

LOG = logging.getLogger("ocrd.manulines.processors")

MIN_KEPT_SHARE = 2 / 3  # a region that would leave less than this share of a line's polygon is widened instead
MAX_OVERHANG = VALIDATOR_SLACK - 0.05  # pixels; just within what OCR-D accepts


def redraw_outlines(document: Document, scan: Scan, only_missing: bool = False) -> None:
    """Replace the polygon of each line that has a baseline, and make that of any other line valid.

    With `only_missing`, the lines that have a polygon are not touched, though they still bound their neighbours'.
    """
    elements = list(document.page.iter(tag("TextLine")))
    wanted = dict.fromkeys(line for line in elements if not (only_missing and _has_outline(document, line)))
    drawn = {line: baseline for line in elements if np.diff(baseline := document.baseline(line), axis=0).any()}
    courses = courses_along(scan, list(drawn.values())) if wanted else []
    carved = dict(zip(drawn, outlines(scan, courses), strict=False))
    image, widened = image_outline(scan.width, scan.height), 0
    for region in dict.fromkeys(line.getparent() for line in wanted):
        bounds, lines, new = document.outline(region), region.findall(tag("TextLine")), []
        is_initial = len(lines) == 1 and bounds is not None and type_of(region) == "drop-capital"
        for line in filter(wanted.__contains__, lines):
            if line in drawn:
                shape = bounds if is_initial and bounds is not None else carved[line]
                outline = fitted_outline(
                    shape, drawn[line], document.outlines(line.findall(tag("Word"))), bounds, image
                )
            elif (outline := document.outline(line)) is None and len(marks := _marks(document, line)):
                outline = clip_outline(shapely.get_coordinates(_band(shapely.multipoints(marks).convex_hull)), image)
            if outline is not None:
                document.set_outline(line, outline)
                new.append(outline)
        widened += widen_region(document, region, new, image)
    if bare := len(wanted.keys() - drawn):
        LOG.warning("%s: %d of %d lines have no baseline, and keep their polygon", document.name, bare, len(elements))
    if not elements:
        LOG.warning("%s has no lines to draw polygons for; segment it first", document.name)
    LOG.info("%s: drew %d polygons, and widened %d regions to hold them", document.name, len(wanted) - bare, widened)


def fitted_outline(
    carved: Points, baseline: Points, words: list[Points], region: Points | None, image: Points
) -> Points | None:
    """A valid polygon that holds the baseline and the words, and is cut to its region if that leaves enough of it."""
    curve, shape = LineString(baseline), as_polygon(carved)
    if region is not None and not (bounds := Polygon(region)).covers(shape):
        inside = shape.intersection(bounds)
        shape = inside if inside.area >= MIN_KEPT_SHARE * shape.area else shape
    for candidate in _holding(shape, curve, words):
        outline = clip_outline(shapely.get_coordinates(candidate.exterior), image)
        if outline is not None and _covers(Polygon(outline), curve):
            return outline
    return None


def _holding(shape: BaseGeometry, curve: LineString, words: list[Points]) -> Iterator[Polygon]:
    """The shape with the baseline and the words in it, then ever plainer stand-ins for where rounding spoils it."""
    if isinstance(shape, Polygon) and not words and shape.covers(curve):
        yield shape
    held = shapely.union_all([curve.buffer(1, quad_segs=1), *map(Polygon, words)])
    parts = [part for part in polygons_in(shape.union(held)) if part.intersects(held)]
    if len(parts) == 1:
        yield parts[0]
    yield shapely.union_all([*parts, _band(curve)]).convex_hull


def _band(shape: BaseGeometry) -> Polygon:
    return shape.buffer(BAND_HALF_HEIGHT, cap_style="square")


def _has_outline(document: Document, line: Element) -> bool:
    return line_outline(points_of(line), points_of(line, "Baseline"), *size_of(document.page)) is not None


def _marks(document: Document, line: Element) -> Points:
    """All that tells where a line is that has neither an area nor a length."""
    return np.vstack([points_of(line), document.baseline(line)])


def widen_region(document: Document, region: Element, held: list[Points], image: Points) -> bool:
    """Make a region, and those around it, hold these outlines, and say whether it did not."""
    if not is_region(region) or (outline := document.outline(region)) is None:
        return False
    own = Polygon(outline)
    beyond = [shape for shape in map(Polygon, held) if not _covers(own, shape)]
    if not beyond:
        document.mend_outline(region, outline)
        return False
    joined = shapely.union_all([own, *(shape.buffer(1, join_style="bevel") for shape in beyond)])
    for candidate in (joined, joined.convex_hull):
        if isinstance(candidate, Polygon):
            wider = clip_outline(shapely.get_coordinates(candidate.exterior), image)
            if wider is not None:
                document.set_outline(region, wider)
                widen_region(document, region.getparent(), [wider], image)
                break
    return True


def _covers(parent: Polygon, child: BaseGeometry) -> bool:
    return parent.covers(child) or parent.buffer(MAX_OVERHANG).covers(child)
