"""Where along its row a line begins and ends."""

from __future__ import annotations

import cv2
import numpy as np

from ...imaging.image import PITCH, box, px, runs
from ...imaging.ink import vertical_edges
from ...records import Array

MIN_LETTER_DARKNESS = 0.4  # share of the line's own darkness from which a column holds a letter
GAP_COST = 0.5  # strokes that a word must have for each pitch of gap before it, or it is a stray mark
MIN_STROKES = 0.45  # a single 7
MIN_LINE_LENGTH = 0.25 * PITCH


def written_part(bodies: Array) -> slice | None:
    """The columns from the first word to the last in the ink of a row's letter bodies; None if it holds no writing."""
    strongest = bodies.max(axis=0)
    inked = strongest > MIN_LETTER_DARKNESS * max(0.6, np.sort(strongest)[int(0.9 * len(strongest))])
    words = runs(cv2.morphologyEx(inked.view(np.uint8)[None], cv2.MORPH_CLOSE, box(px(0.4), 1))[0] > 0)
    if not len(words):
        return None
    # Each side shows in two columns.
    before = np.concatenate([[0], np.cumsum(vertical_edges(bodies).mean(axis=0) * inked)]) / 4
    strokes = before[words[:, 1]] - before[words[:, 0]]
    first, last = _best_stretch(strokes, GAP_COST * (words[1:, 0] - words[:-1, 1]) / PITCH)
    if strokes[first : last + 1].sum() < MIN_STROKES or words[last, 1] - words[first, 0] < MIN_LINE_LENGTH:
        return None
    return slice(words[first, 0], words[last, 1])


def _best_stretch(gains: Array, tolls: Array) -> tuple[int, int]:
    """The run of words whose gains most exceed the tolls for the gaps between them."""
    after = np.cumsum(gains - np.concatenate([[0], tolls]))
    before = after - gains
    last = int((after - np.minimum.accumulate(before)).argmax())
    return int(before[: last + 1].argmin()), last
