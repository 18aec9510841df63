"""A page while one change is made to it, and the steps that several changes share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ... import pipeline
from ...applying.direction import page_direction
from ...applying.outlines import fitted_outline, widen_region
from ...classical.lines.courses import courses_along
from ...errors import InputError
from ...formats.pagexml.editing import EditablePage
from ...formats.pagexml.elements import Element, tag
from ...imaging.geometry import (
    BAND_HALF_HEIGHT,
    MIN_BASELINE_LENGTH,
    clip_outline,
    hull_of,
    image_outline,
    turn_for,
    wrapped,
)
from ...imaging.polygons import outlines
from ...imaging.scan import Scan
from ...records import Array, Direction, Line, Points, Region, Segmentation
from . import placing
from .strokes import rows_beside

MAX_NEIGHBOUR_DISTANCE = 2.5  # pitches; lines further away do not shape a polygon
MAX_NEIGHBOURS = 8
LINES_PER_PAGE = 40  # the guess for a page whose pitch cannot be measured


class EditError(InputError):
    """A change that cannot be made. The message is for the person who asked for it."""


@dataclass
class Draft:
    """`page` is the state before the change, and `turn` its clockwise turn.

    The answer is the ids of the lines to be `chosen`, the new `polygons`, and a `note`.
    """

    document: EditablePage
    page: Segmentation
    turn: float
    scan: Callable[[], Scan]
    method: pipeline.Method
    chosen: list[str] = field(default_factory=list)
    polygons: list[Points] = field(default_factory=list)
    note: str = ""

    @property
    def image(self) -> Points:
        return image_outline(self.page.width, self.page.height)

    def line(self, line_id: str) -> Line:
        """The line with an id."""
        if line := next((line for line in self.page.lines if line.id == line_id), None):
            return line
        raise EditError(f"The page has no line {line_id}.")

    def region(self, region_id: str) -> Region:
        """The text region with an id."""
        if region := next((region for region in self.page.regions if region.id == region_id), None):
            return region
        raise EditError(f"The page has no text region {region_id}.")

    def region_of(self, line: Line) -> Region:
        """The region that holds a line."""
        return next(region for region in self.page.regions if line in region.lines)

    def outermost(self, region: Region) -> Element:
        """A region's element, or that of its table."""
        element = self.document.part(region.id)
        return [element, *element.iterancestors(tag("TableRegion"))][-1]

    def direction(self, region: Region | None = None) -> Direction | None:
        """The direction of writing in a region, or else that of the page or of most of its lines."""
        stated = Counter(other.direction for other in self.page.regions for _ in other.lines).most_common(1)
        return (region and region.direction) or page_direction(self.document) or (stated[0][0] if stated else None)

    def along(self, region: Region | None = None) -> Array:
        """The way in which baselines run in a region, or on the page."""
        turn = self.turn if region is None or region.orientation is None else region.orientation
        return placing.unit_vector(turn, self.direction(region))

    def way_of(self, points: Points, region: Region | None) -> Array:
        """The way in which a line runs when it is upright, although some programs draw it from the right."""
        run = placing.run_of(points)
        return -run if run @ self.along(region) < -placing.MIN_PARALLEL_COSINE else run

    def pitch(self, region: Region | None = None) -> float:
        """The distance from line to line."""
        known = placing.pitch_of(self.page, region)
        measured = known or pipeline.measure_pitch(self.scan(), direction=self.direction(region)).value
        return measured or max(self.page.width, self.page.height) / LINES_PER_PAGE

    def checked_baseline(self, points: Points) -> Points:
        """The points on the image, in whole pixels."""
        whole = np.round(points).clip(0, self.image[2])
        whole = whole[np.r_[True, np.diff(whole, axis=0).any(axis=1)]]
        if np.hypot(*(whole[-1] - whole[0])) < MIN_BASELINE_LENGTH:
            raise EditError("That is too short for a line, or lies outside the page.")
        return whole

    def carved(self, baseline: Points, without: Sequence[Line] = ()) -> Points:
        """The polygon that the seams give a baseline among the page's other lines, also those still missing."""
        pitch = self.pitch(placing.region_at(self.page, baseline))
        others = [line for line in self.page.lines if line not in without]
        near = placing.nearest_lines(others, baseline, MAX_NEIGHBOUR_DISTANCE * pitch)[:MAX_NEIGHBOURS]
        known = [placing.axis_of(line).clip(0, self.image[2]) for line in near]
        baselines = [baseline, *known, *rows_beside(self.scan(), baseline, pitch, known)]
        courses = courses_along(self.scan(), [points for points in baselines if np.ptp(points, axis=0).any()], pitch)
        return outlines(self.scan(), courses)[0]

    def set_shape(self, element: Element, polygon: Points, baseline: Points) -> None:
        """Give a line a polygon that holds its baseline and its words, and make its region hold that."""
        words = self.document.outlines(element.findall(tag("Word")))
        if len(baseline):
            self.document.set_baseline(element, baseline)
            outline = fitted_outline(polygon, baseline, words, None, self.image)
        else:
            outline = clip_outline(hull_of([polygon, *words], 0) if words else polygon, self.image)
        if outline is None:
            raise EditError("No polygon fits there. Keep the line further from the edge of the page.")
        self.document.set_outline(element, outline)
        self.polygons.append(outline)
        self.hold(element.getparent(), [element])

    def hold(self, region: Element, lines: Sequence[Element]) -> None:
        """Widen a region where these lines leave it."""
        widen_region(self.document, region, self.document.outlines(lines), self.image)

    def put_in_order(self, element: Element, line: Line, region: Region, present: Sequence[Line]) -> int:
        """Move a line to the place among a region's `present` lines that its position gives it, and return that."""
        axis, from_right = placing.axis_of(line), self.direction(region) == "right-to-left"
        along = self.way_of(axis, region) if len(axis) else self.along(region)
        along = (
            along
            if along @ self.along(region) > placing.MIN_PARALLEL_COSINE or not present
            else self._usual_way(region)
        )
        before = placing.line_before(present, line, along, self.pitch(region), from_right)
        self.document.put_line(element, self.document.part(region.id), before and self.document.part(before.id))
        return present.index(before) + 1 if before else 0

    def new_region(self, lines: Sequence[Line], kind: str | None = None) -> Region:
        """Add an empty region around some lines, at its place in the reading order."""
        axes = [axis for line in lines if len(axis := placing.axis_of(line))]
        shapes = [*axes, *(line.polygon for line in lines)]
        if not axes or (outline := clip_outline(hull_of(shapes, BAND_HALF_HEIGHT), self.image)) is None:
            raise EditError("These lines have no place on the page.")
        direction, (x, y) = self.direction(), self.way_of(max(axes, key=_length), None)
        turn = wrapped(-np.degrees(np.arctan2(y, x)) - turn_for(direction))
        region = Region(outline, kind or placing.type_for(self.page, outline, self.along()), turn, None, direction)
        before = placing.region_before(self.page, region, self.along(), direction == "right-to-left")
        element = self.document.new_region(region)
        self.document.put_region(element, before and self.outermost(before))
        return replace(region, id=element.get("id"))

    def drop_empty(self, regions: Sequence[Region]) -> None:
        """Remove those of the regions whose last line has gone."""
        elements = [self.document.part(region.id) for region in dict.fromkeys(regions)]
        if empty := list(filter(self.document.is_left_empty, elements)):
            self.document.remove_regions(empty)

    def _usual_way(self, region: Region) -> Array:
        axes = [axis for line in region.lines if len(axis := placing.axis_of(line))]
        return self.way_of(max(axes, key=_length), region) if axes else self.along(region)


def _length(points: Points) -> float:
    return float(np.hypot(*(points[-1] - points[0])))
