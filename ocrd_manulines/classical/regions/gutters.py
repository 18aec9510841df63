"""The gutter between two columns, where it is too narrow for the Gabor filter to part them."""

from __future__ import annotations

import cv2
import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import PITCH, px
from .rows import PageRows

MIN_BOX_SIDE = 3 * PITCH  # a narrower or lower box is not split
MIN_LOG_LIKELIHOOD = 9.0  # log-likelihood ratio from which a clear strip is no chance meeting of word gaps
CONTEXT_WIDTH = 4 * PITCH  # how far to each side of a strip the text is looked at
MAX_INKED_SHARE = 0.55  # a gutter is inked in less than this share of the rows that are inked beside it


def split_at_gutters(area: Box, rows: PageRows) -> list[Box]:
    """The parts of a box, from the left, between the strips that nearly all its rows leave clear."""
    if min(area.width, area.height) < MIN_BOX_SIDE:
        return [area]
    counts = (rows.inked & rows.within(area)).sum(axis=0, dtype=np.float32)[None, int(area.left) : int(area.right)]
    counts = cv2.blur(counts, (px(0.2) | 1, 1))[0]
    lines = max(float(np.quantile(counts, 0.98)), 1)
    share = counts / lines
    smooth, reach = cv2.blur(share[None], (px(0.5) | 1, 1)), np.ones((1, CONTEXT_WIDTH), np.uint8)
    before, after = (cv2.dilate(smooth, reach, anchor=(x, 0))[0] for x in (CONTEXT_WIDTH - 1, 0))
    full = np.clip(0.92 * np.minimum(before, after), 0.02, 0.9)  # the maxima overstate the usual share a little
    clear = np.clip(share, 0.01, full)
    evidence = lines * (clear * np.log(clear / full) + (1 - clear) * np.log((1 - clear) / (1 - full)))
    evidence[share > MAX_INKED_SHARE * full] = evidence[: px(0.5)] = evidence[-px(0.5) :] = 0
    x = int(evidence.argmax())
    if evidence[x] < MIN_LOG_LIKELIHOOD:
        return [area]
    written = np.flatnonzero(share > (share[x] + full[x]) / 2)
    left, right = written[written < x].max(initial=1), written[written > x].min(initial=len(share) - 1)
    parts = area._replace(right=area.left + float(left)), area._replace(left=area.left + float(right))
    return [piece for part in parts for piece in split_at_gutters(part, rows)]
