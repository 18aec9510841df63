"""From rated lines to the records of a result: polygons, pitch, and the page's confidence."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import shapely

from ...imaging.geometry import clip_lines
from ...imaging.initials import line_of_initial
from ...imaging.polygons import BaselineWithReach, outlines
from ...records import Line, Pitch, Points, Region, Segmentation
from ..model.channels import CellMap
from .analysis import PageAnalysis
from .candidates import Candidate, mean_of
from .neighbours import pitch_of

MAX_INITIAL_CONFIDENCE = 0.85  # many transcribers give an initial no line
BASELINE_TOLERANCE = 0.04  # line heights


def finished_lines(
    page: PageAnalysis, lines: Sequence[Candidate], vertical: Collection[Candidate]
) -> dict[Candidate, Line]:
    """The record of each line, with its polygon. Those of `vertical` script get their centre line."""
    negative = [None if page.model.is_format_1 else line.probability(CellMap.NEGATIVE) > 0.5 for line in lines]
    courses = [
        BaselineWithReach(line.baseline, line.above, line.below, sign)
        for line, sign in zip(lines, negative, strict=True)
    ]
    lifts = {line: (line.above - line.below) / 2 * line.up for line in vertical}
    records = {}
    for line, polygon in zip(lines, outlines(page.scan, courses), strict=True):
        baseline = shapely.linestrings(line.baseline + lifts.get(line, 0)).simplify(BASELINE_TOLERANCE * line.height)
        kind = "InterlinearLine" if line.gloss == 1 else None
        records[line] = Line(polygon, shapely.get_coordinates(baseline), round(line.confidence, 3), kind)
    return records


def initial_lines(page: PageAnalysis, outline: Points, orientation: float) -> tuple[Line, ...]:
    """The one line of a large initial."""
    probabilities = page.prediction.cell_maps[CellMap.INITIAL][page.prediction.cells.mask(outline) > 0]
    confidence = round(MAX_INITIAL_CONFIDENCE * float(probabilities.mean()), 3) if probabilities.size else 0.0
    line = replace(line_of_initial(page.scan, outline, orientation), confidence=confidence)
    return tuple(clip_lines([line], outline))


def measured_pitch(page: PageAnalysis, lines: Sequence[Candidate]) -> Pitch:
    """That of some lines. A lone line has none to measure, and gets its height."""
    lines, given = [line for line in lines if not line.gloss], page.hints.line_pitch
    if given or not lines:
        return Pitch(given or None, float(bool(given)))
    if pitch := pitch_of(lines):
        return Pitch(pitch, mean_of(lines, "confidence") * (1 - 1 / len(lines)))
    return Pitch(mean_of(lines, "height"), 0.1)


def segmentation(
    page: PageAnalysis,
    regions: Sequence[Region],
    lines: Sequence[Candidate],
    pitch: Pitch,
    searched: Sequence[Points],
    left_out: Sequence[Points],
) -> Segmentation:
    """The page. Its confidence speaks of the `searched` outlines, less those `left_out`."""
    confidence = page.confidence(lines, searched, left_out)
    return Segmentation(*page.size, pitch, tuple(regions), (), round(confidence, 3), page.turn)
