"""The size of the letters: it stands in for the period of a single line, and checks that of a table."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.frame import Frame
from ...imaging.image import box, weighted_quantile
from ...imaging.scan import Scan
from ...records import Array, Pitch, Points

# Pitches, as multiples of the height of a joined group of letters.
PITCH_PER_HEIGHT = 1.7
USUAL_PITCHES_PER_HEIGHT = (0.8, 1.2, 1.8)
MIN_PITCH_PER_HEIGHT = 0.6  # lines do not run closer
WIDE_PITCH_PER_HEIGHT = 3.0  # few hands leave more room than this
MAX_PITCH_PER_HEIGHT = 4.5  # and none this much

MIN_MARKS = 4  # in a line
MIN_LINE_ASPECT = 4  # times as long as high
MIN_SHARE_IN_LINES = 0.3  # of the marks' ink that must stand in lines
GUESS_CONFIDENCE = 0.2  # the confidence of a pitch that is taken from the letters


@dataclass(frozen=True, eq=False)
class Letters:
    """The marks that are shaped like letters or words: OpenCV's statistics and their centres, in an upright frame."""

    frame: Frame
    stats: Array
    centres: Array

    @classmethod
    def of(cls, scan: Scan, outline: Points, angle: float) -> Letters:
        frame = Frame.around(outline, scan.overview().scale, angle)
        stats, centres = _letter_shaped_marks(scan.view(frame), frame.mask(outline))
        return cls(frame, stats, centres.astype(int))

    def height_in(self, outline: Points) -> float:
        """The height of the taller marks within an outline, in pixels of the page; infinite if there are too few."""
        _, _, _, heights, areas = self.stats[self.frame.mask(outline)[self.centres[:, 1], self.centres[:, 0]] > 0].T
        return weighted_quantile(heights, areas, 0.75) / self.frame.scale if len(areas) >= MIN_MARKS else np.inf

    def guess_pitch(self) -> Pitch:
        """A pitch that fits the height of the marks, if they stand side by side like the letters of a line."""
        if len(self.stats) < MIN_MARKS:
            return Pitch(None, 0.0)
        left, _, widths, heights, areas = self.stats.T
        # Smeared along the writing, letters merge into something long and flat; dirt and ornament do not.
        smeared = np.zeros(self.frame.shape, np.uint8)
        for x, y, width, height in zip(left, self.centres[:, 1], widths, heights, strict=True):
            smeared[max(0, y - height // 4) : y + height // 4 + 1, max(0, x - height) : x + width + height] = 1
        _, labels, rows, _ = cv2.connectedComponentsWithStats(smeared)
        row = labels[self.centres[:, 1], self.centres[:, 0]].astype(np.intp)
        in_line = ((rows[:, 2] > MIN_LINE_ASPECT * rows[:, 3]) & (np.bincount(row, minlength=len(rows)) >= MIN_MARKS))[
            row
        ]
        if areas[in_line].sum() < MIN_SHARE_IN_LINES * areas.sum():
            return Pitch(None, 0.0)
        return Pitch(
            PITCH_PER_HEIGHT * weighted_quantile(heights[in_line], areas[in_line]) / self.frame.scale, GUESS_CONFIDENCE
        )


def _letter_shaped_marks(grey: Array, inside: Array) -> tuple[Array, Array]:
    """OpenCV's statistics and the centres of the dark components that are neither specks, rules nor blots."""
    window = max(9, max(grey.shape) // 60)
    dark = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, box(window, window)) * inside
    _, marks = cv2.threshold(dark, 0, 1, cv2.THRESH_OTSU)
    if not marks.any() or marks.mean() > 0.25 or dark[marks > 0].mean() < max(12, 4 * np.median(dark)):
        marks[:] = 0
    _, _, stats, centres = cv2.connectedComponentsWithStats(marks)
    widths, heights, areas = stats[1:, 2:].T
    shaped = (heights >= 5) & (heights < max(grey.shape) / 12) & (widths < 12 * heights) & (heights < 6 * widths)
    shaped &= (areas > 0.12 * widths * heights) & (areas < 0.75 * widths * heights)
    return stats[1:][shaped], centres[1:][shaped]
