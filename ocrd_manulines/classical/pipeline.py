"""The papers' way through a page: pitch and angle, regions, lines. It uses no trained weights."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from ..imaging.frame import Frame
from ..imaging.geometry import MAX_LEVEL_SLOPE, as_polygon, clip_lines, clip_outline, image_outline, turn_for, wrapped
from ..imaging.image import PITCH
from ..imaging.initials import line_of_initial
from ..imaging.scan import Scan
from ..records import Array, Direction, Line, Pitch, Points, Region, Segmentation
from .lines.athena import TrainedAthena
from .lines.block import AdaptiveMethod, Block, LineMethod, cut_out
from .lines.finish import finish, slope_of
from .lines.overlap import without_repeats
from .measure.parts import RegionMeasurer, near_writing
from .measure.writing import AngleAndPitch, measure_angle, measure_page, measure_writing
from .regions.assemble import assemble
from .regions.mainside import LayoutLabels, MainSide
from .regions.sheet import Sheet, warn_of_show_through

LOG = logging.getLogger("ocrd.manulines.pipeline")
# Degrees between a note and the main text in one region. A recognizer turns lines by their region's angle alone.
MAX_ANGLE_DIFFERENCE = 10


def measure_pitch(scan: Scan, region: Region | None, direction: Direction | None) -> Pitch:
    """The line pitch of the page or of a region."""
    if region is None:
        return ClassicalPipeline(scan, direction).page.pitch
    turn = turn_for(region.direction or direction)
    if not region.orientation:  # some programs write 0.0 on every region
        return measure_page(scan, region.polygon, (scan.orientation or 0) + turn).pitch
    return measure_writing(scan, region.polygon, region.orientation + turn, leeway=0).pitch


def measure_skew(scan: Scan, region: Region | None, direction: Direction | None, max_angle: float) -> float | None:
    """The clockwise turn that makes the page or a region upright, or None when unsure."""
    region = region or Region(scan.area)
    turn = turn_for(region.direction or direction)
    expected = region.orientation or scan.orientation or 0
    angle = measure_angle(scan, region.polygon, expected + turn, max_angle)
    return None if angle is None else wrapped(angle - turn)


@dataclass(frozen=True, eq=False)
class ClassicalPipeline:
    """The steps for one page, which is measured once for all of them.

    `line_pitch` holds for every region; `page_pitch` is a stored value, from which a region may differ. `measured` is
    what an earlier step found of the page's writing.
    """

    scan: Scan
    direction: Direction | None = None
    line_pitch: float = 0
    page_pitch: float = 0
    measured: AngleAndPitch | None = None

    @cached_property
    def page(self) -> AngleAndPitch:
        """The angle and the pitch of the page as a whole."""
        expected = (self.scan.orientation or 0) + turn_for(self.direction)
        writing = self.measured or measure_page(self.scan, self.scan.area, expected)
        given = self.line_pitch or self.page_pitch
        return replace(writing, pitch=Pitch(given, 1.0)) if given else writing

    def segment(self, layout: MainSide, method: LineMethod, keep_out: Sequence[Points] = ()) -> Segmentation:
        """The text regions in which lines are found."""
        found = PageLayout(self, layout, keep_out)
        return self.result([region for region in self._fill(found.regions, method, found) if region.lines])

    def fill_regions(self, regions: Sequence[Region], method: LineMethod, occupied: Sequence[Points]) -> Segmentation:
        """The given regions, each with its lines and their orientation."""
        # Some programs write an orientation of 0.0 on every region, so it is measured as if none were stated.
        filled = self._fill([replace(region, orientation=region.orientation or None) for region in regions], method)
        return self.result(list(map(_as_stated, without_repeats(filled, occupied), regions)))

    def fill_page(self, layout: MainSide, method: LineMethod, occupied: Sequence[Points]) -> Segmentation:
        """One region over the page with its lines and their orientation, and one for each note that is turned."""
        # The layout keeps the lines from crossing gutters and page edges.
        found = PageLayout(self, layout)
        blocks = self._fill(found.regions or [Region(self.scan.area)], method, found)
        main = max(blocks, key=lambda block: sum(as_polygon(line.polygon).area for line in block.lines))
        turned = [
            b for b in blocks if abs(wrapped((b.orientation or 0) - (main.orientation or 0))) > MAX_ANGLE_DIFFERENCE
        ]
        lines = tuple(line for block in blocks if block not in turned for line in block.lines)
        whole = without_repeats([Region(self.scan.area, orientation=main.orientation, lines=lines), *turned], occupied)
        return self.result([region for region in whole if region.lines])

    def trained(self, method: LineMethod) -> LineMethod:
        """The method, having learnt from the whole page if it is one that learns."""
        return (
            method.trained_on(self._whole_page[0])
            if isinstance(method, AdaptiveMethod) and self._whole_page
            else method
        )

    def text_mask(self, trained: LineMethod) -> Array:
        """Pintus et al., section 6: an image of the scan's size, 255 on text and 0 on pictures and bare ground."""
        if self._whole_page is None or not isinstance(trained, TrainedAthena):
            return np.zeros((self.scan.height, self.scan.width), np.uint8)
        page, frame = self._whole_page
        return _on_scan(trained.text_mask(page), frame, self.scan) * np.uint8(255)

    @cached_property
    def _whole_page(self) -> tuple[Block, Frame] | None:
        """The page as one block, if it has a pitch."""
        if self.page.pitch.value is None:
            return None
        frame = Frame.at_pitch(self.scan.area, self.page.pitch.value, self.page.angle)
        return Block.of(self.scan.view(frame), frame.mask(self.scan.area)), frame

    def result(self, regions: Sequence[Region]) -> Segmentation:
        """The page with its pitch and these regions."""
        return Segmentation(self.scan.width, self.scan.height, self.page.pitch, tuple(regions))

    def _fill(self, regions: Sequence[Region], method: LineMethod, layout: PageLayout | None = None) -> list[Region]:
        method = self.trained(method) if regions else method
        measurer = RegionMeasurer(self.scan, self.page, [region.polygon for region in regions])
        initials = [region.polygon for region in regions if region.type == "drop-capital"]
        return [self._with_lines(region, method, measurer, initials, layout) for region in regions]

    def _with_lines(
        self,
        region: Region,
        method: LineMethod,
        measurer: RegionMeasurer,
        initials: Sequence[Points],
        layout: PageLayout | None,
    ) -> Region:
        outline = clip_outline(region.polygon, image_outline(self.scan.width, self.scan.height))
        if outline is None:
            return replace(region, lines=())
        direction = region.direction or self.direction or "left-to-right"
        if region.type == "drop-capital":
            upright = self.page.angle - turn_for(self.direction) if region.orientation is None else region.orientation
            lines = clip_lines([line_of_initial(self.scan, outline, upright)], outline)
            return replace(region, orientation=wrapped(upright), lines=tuple(lines))
        angle, pitch = self._angle_and_pitch(region, outline, turn_for(direction), measurer)
        if not pitch:
            return replace(region, lines=())
        frame = Frame.at_pitch(outline, pitch, angle, margin=PITCH // 2)
        smaller = [initial for initial in initials if as_polygon(initial).area < as_polygon(outline).area]
        inside = frame.mask(outline) & (1 - frame.mask(*smaller))
        block = Block.of(self.scan.view(frame), inside, direction, region.id, near_writing(self.scan, frame, inside))
        if layout and region.type == "paragraph":
            block = replace(block, middles=layout.middles_in(frame, inside))
        found = finish(block, method(block))
        if region.orientation is None:
            region = replace(region, orientation=wrapped(angle - turn_for(direction) - slope_of(found)))
        on_page = (Line(frame.to_page(line.polygon), frame.to_page(line.baseline)) for line in found)
        return replace(region, lines=tuple(clip_lines(on_page, outline)))

    def _angle_and_pitch(
        self, region: Region, outline: Points, turn: float, measurer: RegionMeasurer
    ) -> tuple[float, float | None]:
        """What the region states, and the rest as measured."""
        angle = None if region.orientation is None else region.orientation + turn
        pitch = self.line_pitch or (region.pitch and region.pitch.value)
        if angle is not None and pitch:
            return angle, pitch
        expected = self.page.angle + turn - turn_for(self.direction)
        writing = measurer.measure(outline, expected) if angle is None else measurer.measure_at(outline, angle)
        return writing.angle, pitch or writing.pitch.value


@dataclass(frozen=True, eq=False)
class PageLayout:
    """A page's main text and notes, which are told apart once for its regions and for its image of labels."""

    path: ClassicalPipeline
    mainside: MainSide
    keep_out: Sequence[Points] = ()

    @property
    def regions(self) -> tuple[Region, ...]:
        """The text regions in reading order, without lines."""
        if self._found is None:
            return ()
        (sheet, layout), path = self._found, self.path
        if path.direction is None and any(a.shared_height(b) > 0 for a, b in combinations(layout.columns, 2)):
            say_direction_is_assumed()
        upright = replace(path.page, angle=path.page.angle - turn_for(path.direction))
        return tuple(assemble(layout, sheet, upright, path.scan.area, self.keep_out, path.direction == "right-to-left"))

    def segmentation(self) -> Segmentation:
        """The page with those regions."""
        return self.path.result(self.regions)

    def middles_in(self, frame: Frame, inside: Array) -> Array | None:
        """The middles of the page's rows within a mask, or None if its frame has another pitch or angle."""
        if self._found is None:
            return None
        sheet, layout = self._found
        onto_sheet = sheet.frame.matrix @ np.linalg.inv(frame.matrix)
        is_shift = np.allclose(onto_sheet[:2, :2], np.eye(2), atol=2e-4)  # a region's angle is rounded to 0.01 degrees
        return cut_out(layout.rows.middle, onto_sheet[:2, 2], inside) if is_shift else None

    def label_image(self) -> Array:
        """Asi et al.: an image of the scan's size, 0 on the main text's ink, 128 on other ink and 255 on the ground."""
        scan = self.path.scan
        image = np.full((scan.height, scan.width), 255, np.uint8)
        if self._found:
            sheet, layout = self._found
            for tone, chosen in ((128, ~layout.is_main), (0, layout.is_main)):
                image[_on_scan(layout.components.paint(chosen, sheet.ink.shape), sheet.frame, scan)] = tone
        return image

    @cached_property
    def _found(self) -> tuple[Sheet, LayoutLabels] | None:
        page = self.path.page
        if page.pitch.value is None:
            return None
        sheet = Sheet.of(self.path.scan, page.pitch.value, page.angle, self.keep_out)
        if sheet.only_shows_through:
            warn_of_show_through()
            return None
        return sheet, self.mainside(sheet, self.path.direction == "right-to-left")


def _on_scan(mask: Array, frame: Frame, scan: Scan) -> Array:
    return Frame(np.eye(3), (scan.height, scan.width)).resample(mask * np.uint8(255), frame.matrix) > 127


def _as_stated(filled: Region, given: Region) -> Region:
    """The region with the orientation that it came with, unless its lines say otherwise."""
    is_level = given.orientation == 0 and abs(filled.orientation or 0) < MAX_LEVEL_SLOPE
    return replace(filled, orientation=given.orientation) if is_level or not filled.lines else filled


@cache
def say_direction_is_assumed() -> None:
    """Once in a process, for the first page that has columns."""
    LOG.warning("Columns are ordered from left to right; for other scripts set reading_direction (or --direction)")
