"""The strip of the facing page that a photograph shows beyond the fold."""

from __future__ import annotations

import numpy as np

from ...imaging.image import PITCH, px
from ...records import Array
from .components import Components

MIN_CUT_LINES = 8  # so many lines must be cut off by the image's side
MAX_CUT_DISTANCE = px(0.1)  # ink this close to that side is cut off
MAX_STRIP_WIDTH = 5 * PITCH  # the fold is not sought further in
MIN_READABLE_WIDTH = 2 * PITCH  # a narrower strip holds nothing to read, whichever page it is of
MAX_FOLD_INK_SHARE = 0.3  # share of the strip's ink that the lane of the fold stays under
MIN_PITCH_AGREEMENT = 0.33  # how far the strip keeps in step with the pitch, from 0 to 1; a cropped note does not


def on_facing_strip(components: Components, marks: Array, inside: Array) -> Array:
    """Which of the flagged components lie between a side of the page's mask that cuts lines off, and the fold."""
    found = np.zeros(len(marks), bool)
    x, y, owner = (values[marks[components.owner]] for values in (components.x, components.y, components.owner))
    first, last = inside.argmax(axis=1), inside.shape[1] - 1 - inside[:, ::-1].argmax(axis=1)
    for inward in (x - first[y], last[y] - x):
        cut_rows = np.unique(y[inward < MAX_CUT_DISTANCE] // PITCH)
        if len(cut_rows) < MIN_CUT_LINES:
            continue
        beside = np.isin(y // PITCH, cut_rows) & (inward < MAX_STRIP_WIDTH)
        profile = np.convolve(np.bincount(inward[beside].clip(0), minlength=MAX_STRIP_WIDTH), np.ones(px(0.3)), "valid")
        clear = np.flatnonzero(profile < MAX_FOLD_INK_SHARE * np.maximum.accumulate(profile))
        if len(clear) and (clear[0] < MIN_READABLE_WIDTH or _keeps_pitch(y[inward < clear[0]])):
            found[owner[inward < clear[0]]] = True
    return found


def _keeps_pitch(y: Array) -> bool:
    waves = (np.bincount(y // (3 * PITCH), wave(2 * np.pi * y / PITCH)) for wave in (np.cos, np.sin))
    return bool(np.hypot(*waves).sum() > MIN_PITCH_AGREEMENT * len(y))
