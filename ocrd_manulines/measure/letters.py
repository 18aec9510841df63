"""A pitch for writing that has no period: a single line, or lines at very uneven distances."""

from __future__ import annotations

import cv2
import numpy as np

from ..frame import Frame
from ..image import box, weighted_quantile
from ..model import Pitch, Points
from ..scan import Scan

PITCH_PER_HEIGHT = 1.7  # usual ratio of the pitch to the height of a joined group of letters
GUESSED = 0.2  # the confidence of such a pitch


def pitch_from_letters(scan: Scan, outline: Points, angle: float) -> Pitch:
    """Guess the pitch from the height of marks that stand side by side like the letters of a line."""
    frame = Frame.around(outline, scan.overview().scale, angle)
    grey = scan.view(frame)
    window = max(9, max(grey.shape) // 60)
    dark = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, box(window, window)) * frame.mask(outline)
    _, marks = cv2.threshold(dark, 0, 1, cv2.THRESH_OTSU)
    if not marks.any() or marks.mean() > 0.25 or dark[marks > 0].mean() < max(12, 4 * np.median(dark)):
        return Pitch(None, 0.0)
    _, _, stats, centres = cv2.connectedComponentsWithStats(marks)
    widths, heights, areas = stats[1:, 2:].T
    letters = (heights >= 6) & (heights < 0.5 * max(grey.shape)) & (widths < 12 * heights) & (heights < 8 * widths)
    if letters.sum() < 4:
        return Pitch(None, 0.0)
    height = weighted_quantile(heights[letters], np.sqrt(areas[letters]))
    letters &= (heights > 0.4 * height) & (heights < 2.5 * height)
    # Smeared along the writing, letters merge into something long and flat; dirt and ornament do not.
    boxes = np.zeros(grey.shape, np.uint8)
    for (_, y), (x, _, width, _, _) in zip(centres[1:][letters], stats[1:][letters], strict=True):
        cv2.line(boxes, (int(x - height), int(y)), (int(x + width + height), int(y)), 1, max(1, int(height / 2)))
    _, labels, rows, _ = cv2.connectedComponentsWithStats(boxes)
    row = labels[tuple(centres[1:][letters].astype(int).T[::-1])]
    is_line = (rows[:, 2] > 6 * height) & (rows[:, 3] < 0.4 * rows[:, 2]) & (np.bincount(row, minlength=len(rows)) >= 4)
    if areas[letters][is_line[row]].sum() < 0.4 * areas[letters].sum() or not letters.any():
        return Pitch(None, 0.0)
    return Pitch(PITCH_PER_HEIGHT * height / frame.scale, GUESSED)
