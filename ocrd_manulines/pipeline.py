"""Image to pitch, to regions, to lines. All coordinates are those of the Scan."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations

from .frame import Frame
from .geometry import clip_line, clip_outline, image_outline, wrapped
from .image import PITCH
from .ink import darkness, ground_of, ink_map, without_rules
from .lines.auto import Auto
from .lines.block import Block, LineMethod
from .lines.finish import finish
from .lines.overlap import without_repeats
from .measure.writing import Writing, measure_part, measure_writing
from .model import Direction, Line, Pitch, Points, Region, Segmentation
from .ornament import find_ornament
from .regions.assemble import assemble
from .regions.mainside import MainSide
from .regions.sheet import Sheet
from .scan import Scan

LOG = logging.getLogger("ocrd.manulines.pipeline")
MOST_SKEW = 50.0


@dataclass(frozen=True)
class Options:
    """`line_pitch` holds for every region; `page_pitch` is a stored value, from which a region may differ."""

    method: LineMethod = field(default_factory=Auto)
    line_pitch: float = 0
    page_pitch: float = 0
    direction: Direction | None = None
    layout: MainSide = field(default_factory=MainSide)


def measure_pitch(scan: Scan, region: Region | None = None, direction: Direction | None = None) -> Pitch:
    """The line pitch of the page or of a region."""
    if region is None:
        return _page_writing(scan, Options(direction=direction)).pitch
    known = region.orientation is not None
    angle = (region.orientation if known else scan.orientation) or 0
    return measure_writing(
        scan, region.polygon, angle + _turn(region.direction or direction), 0 if known else MOST_SKEW
    ).pitch


def measure_skew(
    scan: Scan, region: Region | None = None, direction: Direction | None = None, max_angle: float = MOST_SKEW
) -> float | None:
    """The clockwise turn that makes the page or a region upright, or None when unsure."""
    turn = _turn(region.direction or direction if region else direction)
    expected = scan.orientation if region is None or region.orientation is None else region.orientation
    outline = scan.area if region is None else region.polygon
    writing = measure_writing(scan, outline, (expected or 0) + turn, max_angle, use_segments=True)
    return wrapped(writing.angle - turn) if writing.angle_is_sure and writing.pitch.value else None


def find_regions(scan: Scan, options: Options, keep_out: Sequence[Points] = ()) -> Segmentation:
    """The text regions of a page in reading order, without lines. Text is not sought in `keep_out`."""
    page = _page_writing(scan, options)
    if page.pitch.value is None:
        return Segmentation(scan.width, scan.height, page.pitch)
    sheet = Sheet.of(scan, page.pitch.value, page.angle, keep_out)
    if sheet.only_shows_through:
        LOG.warning("The page's writing is so faint and blurred that it is taken for show-through; it gets no region")
        return Segmentation(scan.width, scan.height, page.pitch)
    from_right = options.direction == "right-to-left"
    layout = options.layout(sheet, from_right)
    if options.direction is None and any(a.shared_height(b) > 0 for a, b in combinations(layout.columns, 2)):
        _say_direction_is_assumed()
    regions = assemble(
        layout, sheet, replace(page, angle=page.angle - _turn(options.direction)), scan.area, keep_out, from_right
    )
    return Segmentation(scan.width, scan.height, page.pitch, tuple(regions))


def find_lines(
    scan: Scan, regions: Sequence[Region], options: Options, occupied: Sequence[Points] = ()
) -> Segmentation:
    """The regions with their lines, or one region over the page if none is given. No line lies on `occupied`."""
    page = _page_writing(scan, options)
    filled = [
        replace(region, lines=_lines_of(scan, region, page, options)) for region in regions or [Region(scan.area)]
    ]
    filled = without_repeats(filled, occupied)
    return Segmentation(scan.width, scan.height, page.pitch, tuple(filled if regions or filled[0].lines else ()))


def segment_page(scan: Scan, options: Options, keep_out: Sequence[Points] = ()) -> Segmentation:
    """Pitch, regions, lines and order in one pass."""
    found = find_regions(scan, options, keep_out)
    page = Writing(0, found.pitch)
    filled = (replace(region, lines=_lines_of(scan, region, page, options)) for region in found.regions)
    return replace(found, regions=tuple(region for region in filled if region.lines))


@cache
def _say_direction_is_assumed() -> None:
    LOG.warning("Columns are ordered from left to right; for other scripts set reading_direction (or --direction)")


def _page_writing(scan: Scan, options: Options) -> Writing:
    writing = measure_writing(scan, scan.area, (scan.orientation or 0) + _turn(options.direction), MOST_SKEW)
    given = options.line_pitch or options.page_pitch
    return replace(writing, pitch=Pitch(given, 1.0)) if given else writing


def _lines_of(scan: Scan, region: Region, page: Writing, options: Options) -> tuple[Line, ...]:
    direction = region.direction or options.direction or "left-to-right"
    outline = clip_outline(region.polygon, image_outline(scan.width, scan.height))
    if outline is None or page.pitch.value is None:
        return ()
    angle = None if region.orientation is None else region.orientation + _turn(direction)
    pitch = options.line_pitch or (region.pitch and region.pitch.value)
    if angle is None or not pitch:
        writing = measure_part(scan, outline, page, angle)
        angle, pitch = writing.angle, pitch or writing.pitch.value
    assert pitch
    frame = Frame.around(outline, PITCH / pitch, angle, margin=PITCH // 2)
    grey, inside = scan.view(frame), frame.mask(outline)
    ground = ground_of(grey)
    ink = without_rules(ink_map(darkness(grey, ground), inside))
    block = Block(ink, find_ornament(ink, ground, inside), direction, region.id)
    lines = (
        Line(frame.to_page(line.polygon), frame.to_page(line.baseline)) for line in finish(block, options.method(block))
    )
    return tuple(filter(None, (clip_line(line, outline) for line in lines)))


def _turn(direction: Direction | None) -> float:
    """Vertical script is worked on turned anticlockwise, which puts its first column on top."""
    return -90.0 if direction == "top-to-bottom" else 0.0
