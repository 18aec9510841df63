"""Signs, without any truth to compare with, that a page deserves a look."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..evaluation.baselines import median_spacing
from ..imaging.geometry import as_polygon
from ..records import Line, Pitch, Region, Segmentation
from .overlay import is_doubtful

BROKEN_WEIGHT, LIKELY_WEIGHT, POSSIBLE_WEIGHT = 100, 3, 1  # by which doubtful pages are sorted
MIN_SURE_CONFIDENCE = 0.85  # a page's confidence
NO_CONFIDENCE_WEIGHT = 10  # the weight of a confidence of 0
MAX_CONFIDENCE_GAP = 0.05  # by which a page is less sure than its lines where writing was left without one
MIN_PITCH_CONFIDENCE = 0.3
MAX_PITCH_RATIO = 1.3  # a ratio that one hand's spacing seldom reaches, and half or double pitch far exceeds
MAX_SCRAP_LENGTH = 3  # pitches; a shorter line is a word or two
MAX_SCRAP_SHARE = 1 / 3
MAX_OVERLAP_SHARE = 0.25  # of the lines' area
MAX_COMPARED_LINES = 100  # for the overlap, which is costly


@dataclass(frozen=True)
class Doubt:
    message: str
    weight: float


def doubts_about(page: Segmentation) -> list[Doubt]:
    """What is odd about a page taken by itself. A confidence says more than the signs for other programs' results."""
    if page.confidence is not None:
        return (
            [Doubt(reason, 0) for reason in _reasons(page, page.confidence)]
            if page.confidence < MIN_SURE_CONFIDENCE
            else []
        )
    if not page.lines:
        if page.pitch.value and page.pitch.confidence >= MIN_PITCH_CONFIDENCE:
            return [Doubt("No lines, although the page has a line pitch", LIKELY_WEIGHT)]
        return [Doubt("No lines", POSSIBLE_WEIGHT)]
    return [*_about_pitch(page), *_about_lines(page)]


def review_priority(confidence: float | None, doubts: Sequence[Doubt]) -> float:
    """The number by which pages are sorted."""
    return sum(doubt.weight for doubt in doubts) + (
        0 if confidence is None else NO_CONFIDENCE_WEIGHT * (1 - confidence)
    )


def usual_pitch(pitches: Sequence[Pitch]) -> float | None:
    """The pitch that most pages share. A folder of leaves from many books has none."""
    values = [pitch.value for pitch in pitches if pitch.value]
    if len(values) < 3:
        return None
    median = float(np.median(values))
    return median if np.mean([not _differ(value, median) for value in values]) >= 2 / 3 else None


def doubts_among_others(pitch: Pitch, confidence: float | None, usual: float | None) -> list[Doubt]:
    """What is odd about a page within its book."""
    if confidence is None and pitch.value and usual and _differ(pitch.value, usual):
        return [Doubt(f"Most pages have a pitch of about {usual:.0f} px", POSSIBLE_WEIGHT)]
    return []


def _reasons(page: Segmentation, confidence: float) -> Iterator[str]:
    """What a low confidence of a page comes from: its doubtful lines, and writing that got no line."""
    if not page.lines:
        yield "No lines, although there may be writing"
        return
    doubtful = [(line, region) for region in page.regions for line in region.lines if is_doubtful(line)]
    if doubtful:
        pitch = page.pitch.value or 0
        kind, count = Counter(_kind(line, region, pitch) for line, region in doubtful).most_common(1)[0]
        share = "" if not kind or 2 * count <= len(doubtful) else f", {'all' if count == len(doubtful) else 'mostly'} "
        yield f"Doubtful lines: {len(doubtful)} of {len(page.lines)}{share and share + kind}"
    of_lines = np.mean([1 if line.confidence is None else line.confidence for line in page.lines])
    if not doubtful or confidence < of_lines - MAX_CONFIDENCE_GAP:
        yield "Some writing may have no line"


def _kind(line: Line, region: Region, pitch: float) -> str:
    """How doubtful lines like this one are called."""
    if line.type:
        return "glosses" if line.type == "InterlinearLine" else "initials"
    if region.cell or region.type == "marginalia":
        return "in a table" if region.cell else "in side notes"
    if len(line.baseline) > 1 and shapely.linestrings(line.baseline).length < MAX_SCRAP_LENGTH * pitch:
        return "very short"
    return "in the main text" if region.type == "paragraph" else ""


def _about_pitch(page: Segmentation) -> Iterator[Doubt]:
    if page.pitch.value is None:
        return
    if page.pitch.confidence < MIN_PITCH_CONFIDENCE:
        yield Doubt("The line pitch is uncertain", LIKELY_WEIGHT)
    largest = max(page.regions, key=lambda region: len(region.lines))
    spacing = median_spacing([line.baseline for line in largest.lines if len(line.baseline) > 1])
    pitch = (largest.pitch and largest.pitch.value) or page.pitch.value
    if spacing and _differ(spacing, pitch):
        yield Doubt(f"Lines are {spacing:.0f} px apart, but the pitch is {pitch:.0f} px", LIKELY_WEIGHT)


def _about_lines(page: Segmentation) -> Iterator[Doubt]:
    if empty := sum(not (region.lines or region.cell or region.type == "drop-capital") for region in page.regions):
        yield Doubt(f"Text regions without lines: {empty} of {len(page.regions)}", POSSIBLE_WEIGHT)
    lengths = np.array([shapely.linestrings(line.baseline).length for line in page.lines if len(line.baseline) > 1])
    if len(lengths) < len(page.lines):
        yield Doubt(f"Lines without a baseline: {len(page.lines) - len(lengths)} of {len(page.lines)}", POSSIBLE_WEIGHT)
    scraps = np.count_nonzero(lengths < MAX_SCRAP_LENGTH * (page.pitch.value or 0))
    if scraps > MAX_SCRAP_SHARE * len(lengths):
        yield Doubt(
            f"Very short lines: {scraps} of {len(lengths)}", LIKELY_WEIGHT * scraps / len(lengths) / MAX_SCRAP_SHARE
        )
    outlines = [as_polygon(line.polygon) for line in page.lines[:MAX_COMPARED_LINES]]
    if shapely.union_all(outlines).area < (1 - MAX_OVERLAP_SHARE) * shapely.area(outlines).sum():
        yield Doubt("Lines overlap much", LIKELY_WEIGHT)


def _differ(one: float, other: float) -> bool:
    return max(one, other) > MAX_PITCH_RATIO * min(one, other)
