"""The default on a bare page: regions are made to fit the lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...imaging.geometry import as_polygon, clip_lines, clip_outline, turn_for, united, wrapped
from ...imaging.region_polygons import region_polygon
from ...records import Figure, Line, Points, Region, Segmentation
from .analysis import PageAnalysis
from .blocks import LineGroup
from .candidates import Candidate, main_angle, mean_of
from .clipping import inside, outside
from .features import TextFrame
from .figures import INITIAL, figures_in
from .given_regions import fill_regions
from .layout import lay_out, line_begun_by
from .neighbours import MIN_COLUMN_LINES
from .results import finished_lines, initial_lines, measured_pitch, segmentation

Initials = dict[Candidate, list[Figure]]


def segment_page(page: PageAnalysis, split_columns: bool, keep_out: Sequence[Points] = ()) -> Segmentation:
    """Regions with their lines in reading order, and figures. Nothing is sought in `keep_out`."""
    area, taken = page.scan.area, united(keep_out)
    shapes = {figure: as_polygon(figure.polygon) for figure in figures_in(page.prediction, area, page.line_mask > 0)}
    figures = [figure for figure, shape in shapes.items() if shape.intersection(taken).area < shape.area / 2]
    initials = [figure for figure in figures if figure.type == INITIAL]
    lines = outside(inside(page.lines, area), [*keep_out, *(initial.polygon for initial in initials)])
    blocks, begun = _blocks(page, lines, initials, split_columns) if lines else ([], {})
    lines = [line for block in blocks for line in block.lines]
    records = finished_lines(page, lines, lines if turn_for(page.direction) else ())
    regions = [region for block in blocks for region in _regions(page, block, records, begun, taken)]
    pitch = measured_pitch(page, [line for block in blocks if block.type == "paragraph" for line in block.lines])
    used = [initial for group in begun.values() for initial in group]
    figures = [replace(f, type="image") if f.type == INITIAL else f for f in figures if f not in used]
    return replace(segmentation(page, regions, lines, pitch, [area], keep_out), figures=tuple(figures))


def segment_around(
    page: PageAnalysis, notes: Sequence[Region], split_columns: bool, keep_out: Sequence[Points]
) -> Segmentation:
    """The same, where another method has drawn the regions of the notes. One without a line may be a figure."""
    notes = [replace(note, orientation=None) for note in notes]
    margins = fill_regions(page, notes, keep_out)
    filled = [note for note in margins.regions if note.lines]
    text = segment_page(page, split_columns, [*keep_out, *(note.polygon for note in filled)])
    shares, weights = zip(*((part.confidence or 0, len(part.lines) + 1) for part in (text, margins)), strict=True)
    confidence = round(float(np.average(shares, weights=weights)), 3)
    return replace(text, regions=(*text.regions, *filled), confidence=confidence)


def fill_page(page: PageAnalysis, occupied: Sequence[Points] = ()) -> Segmentation:
    """One region over the page with all its lines, if it has any. No line lies on `occupied`."""
    found = segment_page(page, True, occupied)
    largest = sorted(found.regions, key=lambda region: len(region.lines))[-1:]
    whole = (replace(region, polygon=page.scan.area, type="paragraph", lines=found.lines) for region in largest)
    return replace(found, regions=tuple(whole), figures=())


def has_columns(page: Segmentation) -> bool:
    """Whether a region of the main text begins above the one before it, so that the direction of reading mattered."""
    main = [region for region in page.regions if region.type == "paragraph" and len(region.lines) >= MIN_COLUMN_LINES]
    ends = ((first.lines[-1].baseline[[0, -1]], second.lines[0].baseline[0]) for first, second in pairwise(main))
    return any((start - left) @ ((right - left)[::-1] * (-1, 1)) < 0 for (left, right), start in ends)


def _blocks(
    page: PageAnalysis, lines: list[Candidate], initials: list[Figure], split_columns: bool
) -> tuple[list[LineGroup], Initials]:
    """The blocks in reading order, and the initials of the lines that have some."""
    text, from_right = TextFrame.of(lines, page.prediction.angle, page.size), page.direction == "right-to-left"
    blocks = lay_out(text.from_page(lines), text.corners, page.model.classifiers, from_right, split_columns)
    level = [line for block in blocks for line in block.lines]
    on_page = dict(zip(level, text.to_page(level), strict=True))
    begun: Initials = defaultdict(list)
    for initial in initials:
        if line := line_begun_by(text.frame.from_page(initial.polygon), level, from_right):
            begun[on_page[line]].append(initial)
    return [replace(block, lines=[on_page[line] for line in block.lines]) for block in blocks], dict(begun)


def _regions(
    page: PageAnalysis, block: LineGroup, records: dict[Candidate, Line], begun: Initials, taken: BaseGeometry
) -> Iterator[Region]:
    """A block is parted at each initial, which comes just before the line that it begins."""
    parts: list[list[Candidate]] = []
    for line in block.lines:
        if line in begun or not parts:
            parts.append([])
        parts[-1].append(line)
    for part in parts:
        angle = main_angle(part)
        orientation = wrapped(angle - turn_for(page.direction))
        for initial in begun.get(part[0], []):
            found = initial_lines(page, initial.polygon, orientation)
            yield Region(initial.polygon, "drop-capital", orientation, None, page.direction, found)
        around = region_polygon([records[line].polygon for line in part], mean_of(part, "height"), angle, taken)
        outline = clip_outline(around, page.scan.area)
        if outline is not None and (found := tuple(clip_lines([records[line] for line in part], outline))):
            yield Region(outline, block.type, orientation, measured_pitch(page, part), page.direction, found)
