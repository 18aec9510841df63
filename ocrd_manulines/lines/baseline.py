"""The foot of the letter bodies, from the ink in a band around a line's middle."""

from __future__ import annotations

import cv2
import numpy as np

from ..image import PITCH, blur, pool, px
from ..model import Array

HALF = px(1.0)  # a band reaches this far above and below the middle
CELL = px(0.5)


def foot_of_letters(band: Array) -> Array:
    """For each column, how far below the middle the letter bodies end."""
    # The sides of strokes, unlike the ink itself, give a head stroke or an underline no weight.
    stems = np.abs(cv2.Sobel(band, cv2.CV_32F, 1, 0, ksize=1))
    profiles = blur(pool(stems + 0.5 * band, CELL), 0.1, 0.04 * PITCH)
    drop = profiles[:-2] - profiles[2:]
    offsets = np.arange(1 - HALF, HALF)
    usual = offsets[(drop.sum(axis=1) * ((offsets >= 0) & (offsets <= 0.45 * PITCH))).argmax()]
    local = np.maximum(blur(drop, 1.0 * PITCH / CELL, 0.1), 0) ** 2
    weights = local * np.exp(-0.5 * ((offsets - usual) / (0.12 * PITCH)) ** 2)[:, None]
    prior = 0.05 * weights.sum(axis=0).mean() + 1e-9
    foot = (offsets @ weights + prior * usual) / (weights.sum(axis=0) + prior)
    return np.interp(np.arange(band.shape[1]), (np.arange(len(foot)) + 0.5) * CELL, foot)
