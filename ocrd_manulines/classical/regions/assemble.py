"""From a labelled sheet to regions of the page, in reading order."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from ...imaging.geometry import Box, as_polygon, clip_outline, wrapped
from ...imaging.image import PITCH
from ...imaging.order import reading_order
from ...records import Pitch, Points, Region
from ..measure.letters import GUESS_CONFIDENCE, PITCH_PER_HEIGHT
from ..measure.writing import AngleAndPitch
from . import outlines
from .mainside import LayoutLabels
from .notes import Note
from .sheet import Sheet

MIN_MAIN_AREA, MIN_NOTE_AREA = 1.0, 0.3  # square pitches; what is smaller is a scrap left by a neighbour's outline


def assemble(
    layout: LayoutLabels, sheet: Sheet, page: AngleAndPitch, area: Points, keep_out: Sequence[Points], from_right: bool
) -> list[Region]:
    """Main regions first, then notes and small text. Orientations are those of the sheet's lines."""
    scale = sheet.frame.scale
    taken = [as_polygon(outline) for outline in keep_out]
    regions = []
    for label, outline in outlines.trace(layout.labels):
        role, angle, pitch = "paragraph", page.angle, page.pitch
        if label > len(layout.columns):
            note, role = layout.notes[label - len(layout.columns) - 1]
            angle += note.turn
            pitch = _pitch_of(note, scale)
        shape = as_polygon(sheet.frame.to_page(outline))
        near = [other.buffer(1, join_style="mitre") for other in taken if other.dwithin(shape, 1)]
        for part in outlines.without(shape, shapely.union_all(near)):
            polygon = clip_outline(shapely.get_coordinates(part), area)
            smallest = MIN_MAIN_AREA if role == "paragraph" else MIN_NOTE_AREA
            if polygon is None or part.area < smallest * (PITCH / scale) ** 2:
                continue
            taken.append(as_polygon(polygon))
            regions.append(Region(polygon, role, wrapped(angle), pitch))
    boxes = [Box.around(sheet.frame.from_page(region.polygon)) for region in regions]
    main = [index for index, region in enumerate(regions) if region.type == "paragraph"]
    small = [index for index in range(len(regions)) if index not in main]
    return [regions[part[i]] for part in (main, small) for i in reading_order([boxes[j] for j in part], from_right)]


def _pitch_of(note: Note, scale: float) -> Pitch:
    """A single line has no pitch to measure, so it gets one that fits its height."""
    if note.pitch.value:
        return Pitch(note.pitch.value / scale, note.pitch.confidence)
    return Pitch(
        min(max(PITCH_PER_HEIGHT * min(note.box.height, note.box.width), PITCH / 2), PITCH) / scale, GUESS_CONFIDENCE
    )
