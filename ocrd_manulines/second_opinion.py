"""The papers' second opinion on the default: whether writing was left without lines, or only shows through."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .classical.measure.pitch import estimate_pitch
from .classical.regions.sheet import Sheet, warn_of_show_through
from .imaging.frame import Frame
from .imaging.scan import Scan
from .neural.decode.analysis import Hints, PageAnalysis, analyse_page
from .neural.decode.candidates import mean_of
from .neural.model.channels import CellMap
from .neural.model.inference import Model
from .records import Points

LOG = logging.getLogger("ocrd.manulines.pipeline")
MIN_MISSED_SHARE = 0.2  # of a page's strokes; page edges, stains and a ruler come to less
MIN_PITCH_CONFIDENCE = 0.6
MIN_STROKE_TEXTURE = 0.5  # from which a pixel counts as a stroke
LINE_REACH = 1.3  # of a line's own, within which strokes are its ascenders and marks
FAINT_CONTRAST = 40.0  # grey levels; ordinary ink has twice as many or more
MIRRORED_PROBABILITY = 0.4
MIN_BLANK_CONFIDENCE = 0.5  # of a page without lines; one or two lines have no pitch by which to miss them
MIN_SCALE_CHANGE = np.log(1.6)  # of a pitch over the line height that was predicted for


def checked_analysis(scan: Scan, model: Model, hints: Hints, keep_out: Sequence[Points]) -> PageAnalysis:
    """The default's analysis. If it has left out writing, it is made again at that pitch, or else says so."""
    page = analyse_page(scan, model, hints)
    share, pitch = missed_writing(page, keep_out)
    if share and not hints.line_pitch and abs(np.log(pitch / page.prediction.height)) > MIN_SCALE_CHANGE:
        other = analyse_page(scan, model, replace(hints, guessed_pitch=pitch))
        if len(other.lines) > len(page.lines) and (other_share := missed_writing(other, keep_out)[0]) < share:
            page, share = other, other_share
    if page.lines and _only_shows_through(page):
        warn_of_show_through()
        return replace(page, lines=[], near_misses=page.lines)
    if share:
        LOG.warning(
            "About %.0f %% of what looks like writing has no lines; it may be faint, or show through", 100 * share
        )
    elif not page.lines and page.confidence([], [scan.area], keep_out) < MIN_BLANK_CONFIDENCE:
        LOG.warning("The page gets no lines, but may not be blank; a lone line can pass for a stain or show-through")
    if page.lines and not page.way_up_is_sure:
        LOG.warning("The page may be upside down. It was not turned over, since that is not sure")
    return replace(page, missed_share=share)


def _only_shows_through(page: PageAnalysis) -> bool:
    """The network sees too coarse a page to tell faded ink, which keeps its edges, from what shows through."""
    if page.prediction.normalization.contrast > FAINT_CONTRAST:
        return False
    sheet = Sheet.of(page.scan, page.prediction.line_height, page.prediction.angle, ())
    is_mirrored = mean_of(page.lines, CellMap.MIRRORED) > MIRRORED_PROBABILITY
    return sum((sheet.is_blurred, sheet.is_in_the_grain, is_mirrored)) > 1  # each sign alone can be wrong


def missed_writing(page: PageAnalysis, keep_out: Sequence[Points]) -> tuple[float, float]:
    """The share of the strokes that lie in no line or figure, and their pitch after Pintus et al.; or 0 and 0."""
    texture, frame = page.scan.roughly().texture()
    texture = texture * (1 - frame.mask(*keep_out))
    if page.lines:  # at a wrong scale, a whole page of writing can pass for a picture
        figures = page.prediction.cell_maps[CellMap.INITIAL : CellMap.NOTE].sum(axis=0)
        texture *= frame.resample(figures, page.prediction.cells.matrix) < 0.5
    unlined = texture * (1 - frame.mask(*(line.band(LINE_REACH) for line in page.lines)))
    share = float(np.sum(unlined > MIN_STROKE_TEXTURE) / (np.sum(texture > MIN_STROKE_TEXTURE) + 1))
    if share < MIN_MISSED_SHARE:
        return 0, 0
    pitch = estimate_pitch(
        Frame.around(page.scan.area, frame.scale, page.prediction.angle).resample(unlined, frame.matrix)
    )
    is_periodic = pitch.confidence > MIN_PITCH_CONFIDENCE
    return (share, pitch.value / frame.scale) if pitch.value and is_periodic else (0, 0)
