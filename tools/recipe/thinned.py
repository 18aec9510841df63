"""Real pages with most of their writing erased. What is left are lone lines and words, in real ink on real paper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator
from scipy import ndimage
from shapely import LineString

from ocrd_manulines.imaging.geometry import united
from ocrd_manulines.imaging.image import runs
from ocrd_manulines.records import Array
from ocrd_manulines.training.augmentation import ink_of
from ocrd_manulines.training.pages import TrainingPage, TrueLine

from . import grounds

KEPT, ERASED = 1, 2
MAX_PART = 5.0  # line heights of what is left of a shortened line


def thinned_page(random: Generator, page: TrainingPage) -> TrainingPage:
    """As a salutation, a date, an address or the last word of a paragraph stands."""
    is_ink, whole, short, kept = _ink_mask(page), random.uniform(0.1, 0.6), random.uniform(0.2, 0.4), []
    figures = united([outline for _, outline in page.figures])  # in which nothing is erased
    for line in page.lines:
        if (chance := random.random()) < whole or line.roles or figures.intersects(LineString(line.baseline)):
            kept.append(line)
        elif chance < whole + short and (part := _some_words(random, line, is_ink)):
            kept.append(part)
    return with_only(random, page, kept)


def with_only(random: Generator, page: TrainingPage, kept: Sequence[TrueLine], strength: float = 1) -> TrainingPage:
    """The page with no other lines than those, and with that share of their contrast."""
    bodies = np.zeros(page.rgb.shape[:2], np.uint8)
    for lines, fate in ((page.lines, ERASED), (kept, KEPT)):
        for line in lines:
            cv2.fillPoly(bodies, [line.band(0.4, 0).astype(int)], fate)
    share = strength * cv2.blur(_kept_strokes(bodies, _ink_mask(page)), (3, 3))[..., None]
    rgb = share * page.rgb + (1 - share) * grounds.erased(random, page).rgb
    return replace(page, rgb=rgb.astype(np.uint8), lines=tuple(kept), hard_places=(), weight=1)


def _ink_mask(page: TrainingPage) -> Array:
    ink = ink_of(page.rgb, 9).mean(axis=2)
    return ink > 0.3 * np.quantile(ink, 0.99)


def _some_words(random: Generator, line: TrueLine, is_ink: Array) -> TrueLine | None:
    """Mostly its first ones. None if it has no gap at which to cut."""
    x = np.arange(int(max(line.baseline[0, 0], 0)), int(min(line.baseline[-1, 0], is_ink.shape[1])))
    y = np.interp(x, *line.baseline.T) - np.linspace(0, 0.5 * line.above, 8)[:, None]
    gaps = [(a, b) for a, b in runs(~is_ink[y.astype(int).clip(0, len(is_ink) - 1), x].any(axis=0)) if b - a > 2]
    start = 0 if random.random() < 0.7 or not gaps else gaps[random.integers(len(gaps))][1]
    stops = [stop for stop, _ in gaps if 0.7 * line.height < stop - start < MAX_PART * line.height]
    if not stops:
        return None
    along = np.linspace(x[start], x[min(random.choice(stops, 2))], 4)
    return replace(line, baseline=np.c_[along, np.interp(along, *line.baseline.T)])


def _kept_strokes(bodies: Array, is_ink: Array) -> Array:
    """A stroke goes whole with the letters that it touches. One that touches both kinds is cut halfway."""
    is_kept = bodies[tuple(ndimage.distance_transform_edt(bodies == 0, None, False, True))] == KEPT
    _, strokes = cv2.connectedComponents(is_ink.view(np.uint8))
    on_kept, on_erased = (np.isin(strokes, strokes[bodies == fate]) for fate in (KEPT, ERASED))
    is_kept = is_ink & np.where(on_kept == on_erased, is_kept, on_kept)
    with_rims = cv2.dilate(is_kept.view(np.uint8), np.ones((5, 5), np.uint8)) | (bodies == KEPT)
    return with_rims.astype(np.float32)
