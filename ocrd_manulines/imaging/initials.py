"""The one line of a region that holds a large initial."""

from __future__ import annotations

import cv2
import numpy as np

from ..records import Line, Points
from .frame import Frame
from .geometry import as_polygon
from .scan import Scan

WORKING_SIDE = 64  # pixels of the working copy
FLOURISH_SHARE = 0.03  # of the ink, which lies under the baseline, and beyond each of its ends
BODY_WIDTH = 0.75  # of the outline at its widest; what hangs below the letter is narrower


def line_of_initial(scan: Scan, outline: Points, orientation: float) -> Line:
    """A line with the region's own outline, and a baseline under the letter. Pen flourishes are no further lines."""
    frame = Frame.around(outline, WORKING_SIDE / np.ptp(outline, axis=0).max(), orientation)
    grey, inside = scan.view(frame), frame.mask(outline) > 0
    threshold = cv2.threshold(grey[inside], 0, 255, cv2.THRESH_OTSU)[0]
    ink = inside & (grey <= threshold)
    amount = np.cumsum(ink.sum(axis=1))
    wide = np.flatnonzero(inside.sum(axis=1) >= BODY_WIDTH * inside.sum(axis=1).max())
    lowest = min(wide[-1], as_polygon(frame.from_page(outline)).bounds[3]) - 1
    foot = min(np.searchsorted(amount, (1 - FLOURISH_SHARE) * amount[-1]), lowest) if amount[-1] else lowest
    left, right = (
        np.quantile(np.nonzero(ink)[1], (FLOURISH_SHARE, 1 - FLOURISH_SHARE)) if ink.any() else (0, ink.shape[1])
    )
    baseline = frame.to_page(np.array([(left - 1, foot), (right + 1, foot)]))
    return Line(outline, baseline, type="DropCapitalLine")
