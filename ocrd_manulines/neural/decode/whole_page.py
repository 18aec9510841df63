"""The default on a bare page: regions are made to fit the lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from ...imaging.geometry import as_polygon, clip_lines, clip_outline, image_outline, turn_for, united, wrapped
from ...imaging.region_polygons import region_polygon
from ...records import Figure, Line, Points, Region, Segmentation
from ..model.channels import Coarse
from .analysis import PageAnalysis
from .blocks import LineGroup
from .candidates import Trace, main_angle, mean_of
from .figures import INITIAL, figures_in
from .filtering import inside, outside, without_facing_page
from .given_regions import fill_regions
from .layout import Upright, begun_by, laid_out
from .neighbours import TALL

Initials = dict[Trace, list[Figure]]
MANY, MOSTLY = 6, 0.7  # lines, which may each run on into a note if they are few; and their share of a region's writing


def segment_page(reading: PageAnalysis, split_columns: bool, keep_out: Sequence[Points] = ()) -> Segmentation:
    """Regions with their lines in reading order, and figures. Nothing is sought in `keep_out`."""
    area, taken = reading.scan.area, united(keep_out)
    shapes = {
        figure: as_polygon(figure.polygon) for figure in figures_in(reading.sighting.look, area, reading.lined > 0)
    }
    figures = [figure for figure, shape in shapes.items() if shape.intersection(taken).area < shape.area / 2]
    initials = [figure for figure in figures if figure.type == INITIAL]
    traces = outside(inside(reading.traces, area), [*keep_out, *(initial.polygon for initial in initials)])
    blocks, begun = _blocks(reading, traces, initials, split_columns) if traces else ([], {})
    traces = [trace for block in blocks for trace in block.traces]
    lines = reading.lines(traces, traces if turn_for(reading.direction) else ())
    regions = [region for block in blocks for region in _regions(reading, block, lines, begun, taken)]
    main = [trace for block in blocks if block.type == "paragraph" for trace in block.traces]
    used = [initial for group in begun.values() for initial in group]
    figures = [replace(f, type="image") if f.type == INITIAL else f for f in figures if f not in used]
    return replace(reading.result(regions, traces, reading.pitch(main), [area], keep_out), figures=tuple(figures))


def segment_around(
    reading: PageAnalysis, notes: Sequence[Region], split_columns: bool, keep_out: Sequence[Points]
) -> Segmentation:
    """The same, where another method has drawn the regions of the notes. One without a line may be a figure."""
    notes = [replace(note, orientation=None) for note in notes if not _holds_line_ends(reading, note)]
    margins = fill_regions(reading, notes, keep_out)
    filled = [note for note in margins.regions if note.lines]
    text = segment_page(reading, split_columns, [*keep_out, *(note.polygon for note in filled)])
    shares, weights = zip(*((part.confidence or 0, len(part.lines) + 1) for part in (text, margins)), strict=True)
    return replace(
        text, regions=(*text.regions, *filled), confidence=round(float(np.average(shares, weights=weights)), 3)
    )


def _holds_line_ends(reading: PageAnalysis, note: Region) -> bool:
    """Whether it has little but the ends of many lines of the text, as where a column widens under an initial."""
    look, shape = reading.sighting.look, as_polygon(note.polygon)
    text = (trace for trace in reading.traces if trace.said(Coarse.NOTE) < 0.5)
    ends = [trace.band() for trace in text if 0 < (shape & LineString(trace.baseline)).length < trace.length / 2]
    return len(ends) >= MANY and look.share_lined(note.polygon, look.cells.mask(*ends)) > MOSTLY


def fill_page(reading: PageAnalysis, occupied: Sequence[Points] = ()) -> Segmentation:
    """One region over the page with all its lines, if it has any. No line lies on `occupied`."""
    found = segment_page(reading, True, occupied)
    largest = sorted(found.regions, key=lambda region: len(region.lines))[-1:]
    whole = (replace(region, polygon=reading.scan.area, type="paragraph", lines=found.lines) for region in largest)
    return replace(found, regions=tuple(whole), figures=())


def has_columns(page: Segmentation) -> bool:
    """Whether a region of the main text begins above the one before it, so that the direction of reading mattered."""
    main = [region for region in page.regions if region.type == "paragraph" and len(region.lines) >= TALL]
    ends = ((first.lines[-1].baseline[[0, -1]], second.lines[0].baseline[0]) for first, second in pairwise(main))
    return any((start - left) @ ((right - left)[::-1] * (-1, 1)) < 0 for (left, right), start in ends)


def _blocks(
    reading: PageAnalysis, traces: list[Trace], initials: list[Figure], split_columns: bool
) -> tuple[list[LineGroup], Initials]:
    """The blocks in reading order, and the initials of the lines that have some."""
    upright, from_right = Upright.of(traces, reading.sighting.look.angle), reading.direction == "right-to-left"
    image = as_polygon(upright.frame.from_page(image_outline(reading.scan.width, reading.scan.height)))
    blocks = laid_out(without_facing_page(upright.from_page(traces), image), from_right, split_columns)
    level = [trace for block in blocks for trace in block.traces]
    on_page = dict(zip(level, upright.to_page(level), strict=True))
    begun: Initials = defaultdict(list)
    for initial in initials:
        if line := begun_by(upright.frame.from_page(initial.polygon), level, from_right):
            begun[on_page[line]].append(initial)
    return [replace(block, traces=[on_page[trace] for trace in block.traces]) for block in blocks], dict(begun)


def _regions(
    reading: PageAnalysis, block: LineGroup, lines: dict[Trace, Line], begun: Initials, taken: BaseGeometry
) -> Iterator[Region]:
    """A block is parted at each initial, which comes just before the line that it begins."""
    parts: list[list[Trace]] = []
    for trace in block.traces:
        if trace in begun or not parts:
            parts.append([])
        parts[-1].append(trace)
    for part in parts:
        angle, height = main_angle(part), mean_of(part, [trace.height for trace in part])
        orientation = wrapped(angle - turn_for(reading.direction))
        for initial in begun.get(part[0], []):
            found = reading.initial_lines(initial.polygon, orientation)
            yield Region(initial.polygon, "drop-capital", orientation, None, reading.direction, found)
        outline = clip_outline(
            region_polygon([lines[trace].polygon for trace in part], height, angle, taken), reading.scan.area
        )
        if outline is not None and (found := tuple(clip_lines([lines[trace] for trace in part], outline))):
            yield Region(outline, block.type, orientation, reading.pitch(part), reading.direction, found)
