"""The strip of the facing page that a photograph shows beyond the fold."""

from __future__ import annotations

import numpy as np

from ...imaging.image import PITCH, px
from ...records import Array
from .components import Components

CUT_LINES = 8  # so many lines must be cut off by the image's side
TOUCHING = px(0.1)  # ink this close to that side is cut off
WIDEST = 5 * PITCH  # the fold is not sought further in
STUBS = 2 * PITCH  # a narrower strip holds nothing to read, whichever page it is of
FOLD = 0.3  # share of the strip's ink that the lane of the fold stays under
IN_ROWS = 0.33  # how far the strip keeps in step with the pitch, from 0 to 1; a cropped note does not


def on_facing_strip(components: Components, marks: Array, inside: Array) -> Array:
    """Which of the flagged components lie between a side of the page's mask that cuts lines off, and the fold."""
    found = np.zeros(len(marks), bool)
    x, y, owner = (values[marks[components.owner]] for values in (components.x, components.y, components.owner))
    first, last = inside.argmax(axis=1), inside.shape[1] - 1 - inside[:, ::-1].argmax(axis=1)
    for inward in (x - first[y], last[y] - x):
        cut_rows = np.unique(y[inward < TOUCHING] // PITCH)
        if len(cut_rows) < CUT_LINES:
            continue
        beside = np.isin(y // PITCH, cut_rows) & (inward < WIDEST)
        profile = np.convolve(np.bincount(inward[beside].clip(0), minlength=WIDEST), np.ones(px(0.3)), "valid")
        clear = np.flatnonzero(profile < FOLD * np.maximum.accumulate(profile))
        if len(clear) and (clear[0] < STUBS or _keeps_pitch(y[inward < clear[0]])):
            found[owner[inward < clear[0]]] = True
    return found


def _keeps_pitch(y: Array) -> bool:
    waves = (np.bincount(y // (3 * PITCH), wave(2 * np.pi * y / PITCH)) for wave in (np.cos, np.sin))
    return bool(np.hypot(*waves).sum() > IN_ROWS * len(y))
