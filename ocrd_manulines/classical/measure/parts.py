"""The angle and the pitch of given regions, which may hold too little writing to show their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...imaging.frame import Frame
from ...imaging.image import PITCH, box, px, weighted_quantile
from ...imaging.ink import vertical_edges, writing_map
from ...imaging.scan import Scan
from ...records import Array, Pitch, Points
from .letters import MIN_PITCH_PER_HEIGHT, WIDE_PITCH_PER_HEIGHT, Letters
from .pitch import estimate_pitch
from .skew import ANGLES, best_angle, periodicity, residual_skew
from .way_up import MIN_SIDEWAYS_ANGLE, asymmetry, is_upside_down
from .writing import MAX_SKEW, MAX_TALL_ROWS, MIN_ANGLE_STRENGTH, AngleAndPitch, TexturePatch, measure_writing

MIN_OWN_PITCH_CONFIDENCE = 0.4  # confidence from which a region's pitch is preferred to the page's
MIN_OWN_ANGLE_GAIN = 2.0  # how many times stronger a region's lines must be at another angle than at the page's
MAX_UNPROVEN_SLOPE = 8  # degrees by which a region's lines may slope without such proof
# A region's pitch over the page's. Beyond these, its letters must bear it out.
MIN_PITCH_RATIO, MAX_PITCH_RATIO = 0.4, 1.5
MIN_STROKE_TEXTURE = 0.25  # stroke texture from which a spot counts as written
MAX_SPARSE_SHARE = 0.3  # share of a region that is written
MIN_AGREEING_CELLS = 3  # that must agree on closer lines than the page shows
MIN_WORD_LENGTH = 1.2 * PITCH  # a number, measured from head to foot, is shorter


@dataclass(frozen=True, eq=False)
class RegionMeasurer:
    """Measures the regions with these `outlines`. What a region does not show is taken from the `page`."""

    scan: Scan
    page: AngleAndPitch
    outlines: Sequence[Points]

    def measure(self, outline: Points, expected: float) -> AngleAndPitch:
        """The region's own angle, which is the expected one unless its lines plainly run another way, and its pitch."""
        if (usual := self._usual_pitch).value is None:
            return self._on_its_own(outline, expected, MAX_SKEW)
        patch = TexturePatch.of(self.scan, outline, expected)
        if turn := self._own_turn(patch, outline, usual.value):
            patch = TexturePatch.of(self.scan, outline, expected + turn)
        pitch = self._own_pitch(patch, outline, usual.value)
        if pitch.value is None:
            return AngleAndPitch(patch.angle, usual)
        return AngleAndPitch(patch.angle + residual_skew(patch.texture, pitch.value * patch.scale), pitch)

    def measure_at(self, outline: Points, angle: float) -> AngleAndPitch:
        """The pitch of a region whose angle is known."""
        if (usual := self._usual_pitch).value is None:
            return self._on_its_own(outline, angle, 0)
        pitch = self._own_pitch(TexturePatch.of(self.scan, outline, angle), outline, usual.value)
        return AngleAndPitch(angle, pitch if pitch.value else usual)

    @cached_property
    def _usual_pitch(self) -> Pitch:
        """The page's, unless that is the height of a table's rows and its cells show closer lines."""
        pitch = self.page.pitch
        if pitch.value is None or np.ptp(self.scan.area, axis=0).min() > MAX_TALL_ROWS * pitch.value:
            return pitch
        if len(self.outlines) < MIN_AGREEING_CELLS or pitch.value <= WIDE_PITCH_PER_HEIGHT * self._letters.height_in(
            self.scan.area
        ):
            return pitch
        patches = (TexturePatch.of(self.scan, outline, self.page.angle) for outline in self.outlines)
        found = [(estimate_pitch(patch.texture), patch.scale) for patch in patches]
        own = [
            cell.value / scale for cell, scale in found if cell.value and cell.confidence >= MIN_OWN_PITCH_CONFIDENCE
        ]
        closer = [value for value in own if value < pitch.value / 2]
        return (
            Pitch(float(np.median(closer)), MIN_OWN_PITCH_CONFIDENCE)
            if len(closer) >= max(MIN_AGREEING_CELLS, len(own) / 2)
            else pitch
        )

    def _on_its_own(self, outline: Points, angle: float, leeway: float) -> AngleAndPitch:
        """For a region on a page without a pitch. If it shows none either but is flat, it is taken for one line."""
        writing = measure_writing(self.scan, outline, angle, leeway)
        height, width = Frame.around(outline, 1, writing.angle).shape
        if writing.pitch.value is None and width > 1.5 * height > 12:
            return AngleAndPitch(writing.angle, Pitch(0.8 * height, 0.0))
        return writing

    def _own_pitch(self, patch: TexturePatch, outline: Points, usual: float) -> Pitch:
        pitch = estimate_pitch(patch.texture)
        if pitch.value is None or pitch.confidence < MIN_OWN_PITCH_CONFIDENCE:
            return Pitch(None, 0.0)
        own = pitch.value / patch.scale
        # Two or three lines repeat too seldom to show a pitch far from the page's.
        too_few = len(patch.texture) < 3 * pitch.value and not MIN_PITCH_RATIO < own / usual < MAX_PITCH_RATIO
        # The bars and bows of digits repeat within each of them.
        are_strokes = own < MIN_PITCH_RATIO * usual and own < MIN_PITCH_PER_HEIGHT * self._letters.height_in(outline)
        if too_few or are_strokes or (own > MAX_PITCH_RATIO * usual and self._are_entries(outline, own)):
            return Pitch(None, 0.0)
        return Pitch(own, pitch.confidence)

    def _are_entries(self, outline: Points, period: float) -> bool:
        """Entries far apart in a margin have a long period too, but their letters are no larger for it."""
        height = self._letters.height_in(outline)
        return period > WIDE_PITCH_PER_HEIGHT * height or height < self._letters.height_in(self.scan.area)

    def _own_turn(self, patch: TexturePatch, outline: Points, pitch: float) -> float:
        if max(patch.texture.shape) < 4 * pitch * patch.scale:
            return 0.0
        stripes = periodicity(patch.texture, 1.6 * pitch * patch.scale)
        turn, strength = best_angle(stripes, np.ones(len(ANGLES)))
        near, near_strength = best_angle(stripes, np.abs(ANGLES) <= MAX_UNPROVEN_SLOPE)
        if strength >= max(MIN_ANGLE_STRENGTH, MIN_OWN_ANGLE_GAIN * near_strength):
            if abs(turn) <= MIN_SIDEWAYS_ANGLE:
                return turn
            # A column of numbers or initials is a stripe as well, but it has no words that run down it.
            if _word_length(ink := self._ink(outline, patch.angle + turn, pitch)) > MIN_WORD_LENGTH:
                usual = asymmetry(self._ink(self.scan.area, self.page.angle, pitch))
                return turn + 180 * is_upside_down(ink, turn, usual)
        return near if near_strength >= MIN_ANGLE_STRENGTH else 0.0

    def _ink(self, outline: Points, angle: float, pitch: float) -> Array:
        frame = Frame.at_pitch(outline, pitch, angle)
        grey, inside = self.scan.view(frame), frame.mask(outline)
        return writing_map(grey, inside, near_writing(self.scan, frame, inside))

    @cached_property
    def _letters(self) -> Letters:
        return Letters.of(self.scan, self.scan.area, self.page.angle)


def near_writing(scan: Scan, frame: Frame, inside: Array) -> Array:
    """The part of a mask in which to measure how dark its writing is.

    In a sparsely written region, the ruling or the grain of the ground would outweigh a few pale entries.
    """
    texture, overview = scan.texture()
    near = (
        cv2.dilate(
            (frame.resample(texture, overview.matrix) > MIN_STROKE_TEXTURE).view(np.uint8), box(px(0.3), px(0.3))
        )
        & inside
    )
    return near if PITCH**2 / 2 < np.count_nonzero(near) < MAX_SPARSE_SHARE * np.count_nonzero(inside) else inside


def _word_length(ink: Array) -> float:
    """How long the longer runs of close-set marks are, along the rows of a working image."""
    words = cv2.morphologyEx((ink > 0.4).view(np.uint8), cv2.MORPH_CLOSE, box(px(0.2), 1))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(words)
    # What is left of a rule is long too, but has none.
    strokes = np.bincount(labels.ravel(), vertical_edges(ink).ravel())
    return weighted_quantile(stats[1:, cv2.CC_STAT_WIDTH], strokes[1:], 0.7) if len(stats) > 1 else 0.0
