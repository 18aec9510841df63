"""The foot of the letter bodies, from the ink in a band around a line's middle."""

from __future__ import annotations

import numpy as np

from ...imaging.image import PITCH, blur, pool, px
from ...imaging.ink import vertical_edges
from ...records import Array

BAND_REACH = px(1.0)  # a band reaches this far above and below the middle
CELL_WIDTH = px(0.5)
FOOT_DENSITY = 0.82  # share of the densest row that the letter bodies still have at their foot
BELOW_FOOT_DENSITY = 0.6  # share under which the foot has surely been passed
MAX_FOOT_LIFT = 0.12  # pitches that the foot may lie above that


def foot_of_letters(band: Array) -> Array:
    """For each column, how far below the middle the letter bodies begin to thin out."""
    # The sides of strokes, unlike the ink itself, give a head stroke or an underline no weight.
    profiles = blur(pool(vertical_edges(band), CELL_WIDTH), 0.1, 0.04 * PITCH)
    offsets = np.arange(-BAND_REACH, BAND_REACH + 1)
    whole = profiles.sum(axis=1) * (np.abs(offsets) <= 0.55 * PITCH)
    full, half = (
        offsets[np.flatnonzero(whole >= share * whole.max())[-1]] for share in (FOOT_DENSITY, BELOW_FOOT_DENSITY)
    )
    usual = max(full, half - MAX_FOOT_LIFT * PITCH) + 0.5
    # Along the line, the foot moves as the steepest fall of the profile does.
    fall = np.maximum(blur(-np.gradient(profiles, axis=0), PITCH / CELL_WIDTH, 0.1), 0) ** 2
    fall *= np.exp(-0.5 * ((offsets - usual - 1) / (0.12 * PITCH)) ** 2)[:, None]
    weights = fall.sum(axis=0)
    shift = (offsets - (offsets @ fall).sum() / (weights.sum() + 1e-9)) @ fall / (weights + 0.1 * weights.mean() + 1e-9)
    return usual + np.interp(np.arange(band.shape[1]), (np.arange(len(shift)) + 0.5) * CELL_WIDTH, shift)
