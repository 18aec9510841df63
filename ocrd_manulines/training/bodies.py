"""The centre of the letter bodies, which the network learns in place of the baseline, since no half turn moves it."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np

from ..imaging.geometry import arc_lengths, points_at
from ..imaging.image import weighted_quantile
from ..neural.model.channels import CellMap
from ..records import Array
from .pages import TrainingPage, TrueLine

OFFSETS = np.linspace(-0.35, 0.7, 22)  # line heights above the baseline at which the ink is measured
TRUSTED_LENGTH = 1.5  # line heights, at which a line's own ink counts as much as the page's habit


def with_lifts(page: TrainingPage) -> TrainingPage:
    """The page with the distance from each baseline up to its centre line, as the ink shows it."""
    if not page.lines:
        return page
    grey = cv2.cvtColor(page.rgb, cv2.COLOR_RGB2GRAY)
    heights = np.array([line.height for line in page.lines])
    lengths = np.array([line.length for line in page.lines]) / heights
    shares = np.array([_centre(grey, line) for line in page.lines])
    usual = weighted_quantile(shares, lengths)
    trust = lengths / (lengths + TRUSTED_LENGTH)
    # The ink around a gloss is mostly that of its neighbours. A number stands clear, and its digits are tall.
    trust[[line.is_gloss for line in page.lines]] *= 0.2
    trust[[CellMap.LABEL in line.roles for line in page.lines]] = 1
    lifts = heights * (usual + trust * (shares - usual).clip(-0.25, 0.25))
    return replace(page, lines=tuple(replace(n, lift=float(lift)) for n, lift in zip(page.lines, lifts, strict=True)))


def _centre(grey: Array, line: TrueLine) -> float:
    """In line heights above the baseline. It goes by the strokes that cross the line, so a rule or a bar is nothing."""
    length = arc_lengths(line.baseline)[-1]
    points = points_at(line.baseline, np.linspace(0, length, int(np.clip(length, 3, 30_000))))
    places = (points + line.height * OFFSETS[:, None, None] * line.up).astype(np.float32)
    strip = cv2.remap(grey, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)  # type: ignore[call-overload]
    profile = np.abs(np.diff(strip.astype(np.float32), axis=1)).mean(axis=1)
    profile = (profile - profile.min()) * np.exp(-0.5 * ((OFFSETS - 0.17) / 0.5) ** 2)
    return float(np.average(OFFSETS, weights=np.maximum(profile - 0.45 * profile.max(), 1e-6)))
