"""The angle and the pitch of the writing on a page or in a region."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...imaging.frame import MAX_SQUARE_PITCHES, Frame
from ...imaging.scan import Scan
from ...records import Array, Pitch, Points
from .letters import (
    GUESS_CONFIDENCE,
    MAX_PITCH_PER_HEIGHT,
    MIN_MARKS,
    PITCH_PER_HEIGHT,
    USUAL_PITCHES_PER_HEIGHT,
    WIDE_PITCH_PER_HEIGHT,
    Letters,
)
from .pitch import CLEAR_CONFIDENCE, best_of, estimate_pitch, pitch_of_best_part
from .skew import ANGLES, best_angle, continuity, periodicity, residual_skew, segment_skew

MAX_SKEW = 50.0
MIN_OVERVIEW_PITCH = 9  # overview pixels a line; under this, measure again at twice the size
MIN_ANGLE_STRENGTH = 3.0  # how many times the usual periodicity the best angle must have
MIN_HORIZONTAL_CONFIDENCE = 0.55  # confidence under which the letters of vertical lines may have been taken for lines
MIN_CONTINUITY = 0.1  # stems stay under 0.08, and lines have about 0.6
MAX_TALL_ROWS = 16  # on a page of more rows than this, none has room for several lines


@dataclass(frozen=True)
class AngleAndPitch:
    """`angle` is the clockwise turn that makes the lines level; it is the expected one where not `angle_is_sure`."""

    angle: float
    pitch: Pitch
    angle_is_sure: bool = True


@dataclass(frozen=True, eq=False)
class TexturePatch:
    """The stroke texture within an outline, turned clockwise by `angle`, at `scale` times the page's size."""

    texture: Array
    frame: Frame
    angle: float

    @classmethod
    def of(cls, scan: Scan, outline: Points, angle: float, zoom: int = 1) -> TexturePatch:
        texture, overview = scan.texture(zoom)
        frame = Frame.around(outline, overview.scale, angle)
        return cls(frame.resample(texture, overview.matrix) * frame.mask(outline), frame, angle)

    @property
    def scale(self) -> float:
        return self.frame.scale


class Measurement(NamedTuple):
    """A measurement with the patch on which it was made, so that each later check needs no new one."""

    writing: AngleAndPitch
    patch: TexturePatch

    def runs_on(self) -> bool:
        """The stems of a regular hand repeat too, and more evenly than its lines may, but they are short."""
        pitch = self.writing.pitch.value
        return pitch is not None and continuity(self.patch.texture, pitch * self.patch.scale) > MIN_CONTINUITY


def measure_page(scan: Scan, outline: Points, expected: float) -> AngleAndPitch:
    """The writing within an outline, around the expected angle, or across it where the lines plainly run that way.

    Angles are clockwise corrections in degrees, and the pitch is in pixels of the scan.
    """
    found = _measure_closely(scan, outline, expected, MAX_SKEW)
    pitch, runs_on = found.writing.pitch, found.runs_on()
    if not runs_on or pitch.confidence < MIN_HORIZONTAL_CONFIDENCE:
        across = _measure(scan, outline, expected - 90, 90 - MAX_SKEW, zoom=1)
        is_plainer = across.writing.pitch.confidence > pitch.confidence + 0.3
        were_stems = not runs_on and (across.writing.pitch.value or 0) > 2 * (pitch.value or np.inf)
        if (is_plainer or were_stems) and across.runs_on():
            found = across
    return _of_lines(scan, outline, found)


def measure_writing(scan: Scan, outline: Points, angle: float, leeway: float) -> AngleAndPitch:
    """The writing within an outline, within `leeway` degrees of the expected angle."""
    return _of_lines(scan, outline, _measure_closely(scan, outline, angle, leeway))


def measure_angle(scan: Scan, outline: Points, expected: float, leeway: float) -> float | None:
    """The clockwise turn that makes the writing level, within `leeway` degrees of the expected one; None if unsure."""
    writing = _measure_closely(scan, outline, expected, leeway).writing
    if writing.angle_is_sure and writing.pitch.value:
        return writing.angle
    letters = Letters.of(scan, outline, expected)
    if len(letters.stats) < MIN_MARKS:
        return None
    turn = segment_skew(scan.view(letters.frame), leeway)
    return None if turn is None else expected + turn


def _measure_closely(scan: Scan, outline: Points, angle: float, leeway: float) -> Measurement:
    found = _measure(scan, outline, angle, leeway, zoom=1)
    scale = scan.overview().scale
    if scale < 0.7 and (found.writing.pitch.value or 0) * scale < MIN_OVERVIEW_PITCH:
        closer = _measure(scan, outline, angle, leeway, zoom=2)
        found = max(found, closer, key=lambda measurement: measurement.writing.pitch.confidence)
    if found.writing.pitch.value is None:
        guess = Letters.of(scan, outline, found.writing.angle).guess_pitch()
        if guess.value is not None:
            return Measurement(replace(found.writing, pitch=guess), found.patch)
    return found


def _measure(scan: Scan, outline: Points, expected: float, leeway: float, zoom: int) -> Measurement:
    patch, sure = TexturePatch.of(scan, outline, expected, zoom), False
    if leeway:
        stripes = periodicity(patch.texture, max(16, max(patch.texture.shape) / 8))
        turn, strength = best_angle(stripes, np.abs(ANGLES) <= leeway)
        if (sure := strength >= MIN_ANGLE_STRENGTH) and turn:
            patch = TexturePatch.of(scan, outline, expected + turn, zoom)
    page = scan.overview(zoom)
    pitch = _plausible(estimate_pitch(patch.texture), page)
    if pitch.confidence < CLEAR_CONFIDENCE and (local := _plausible(pitch_of_best_part(patch.texture), page)).value:
        pitch = local
    if pitch.value is None:
        return Measurement(AngleAndPitch(patch.angle, pitch, sure), patch)
    angle = patch.angle + (residual_skew(patch.texture, pitch.value) if leeway else 0)
    return Measurement(AngleAndPitch(angle, Pitch(pitch.value / patch.scale, pitch.confidence), bool(leeway)), patch)


def _plausible(pitch: Pitch, page: Frame) -> Pitch:
    """A few blots can repeat at a third of the page, and the ticks of a ruler at a five-hundredth; lines do not."""
    if pitch.value and not np.sqrt(2 * np.prod(page.shape) / MAX_SQUARE_PITCHES) < pitch.value < max(page.shape) / 5:
        return Pitch(None, 0.0)
    return pitch


def _of_lines(scan: Scan, outline: Points, found: Measurement) -> AngleAndPitch:
    """The rows of a table repeat more evenly than the lines in them, but are far too high for their letters."""
    writing, patch = found
    period = (writing.pitch.value or 0) * patch.scale
    if len(patch.texture) > MAX_TALL_ROWS * period:
        return writing
    height = Letters.of(scan, outline, writing.angle).height_in(outline) * patch.scale
    if period <= WIDE_PITCH_PER_HEIGHT * height:
        return writing
    closer = best_of(patch.texture, [share * height for share in USUAL_PITCHES_PER_HEIGHT])
    if closer.value and closer.value < period / 2:
        return replace(writing, pitch=Pitch(closer.value / patch.scale, closer.confidence))
    if period > MAX_PITCH_PER_HEIGHT * height:
        return replace(writing, pitch=Pitch(PITCH_PER_HEIGHT * height / patch.scale, GUESS_CONFIDENCE))
    return writing
