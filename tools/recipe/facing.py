"""Real pages with writing at the edge of the image: the facing page's, which gets no lines, or their own notes."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.records import Array
from ocrd_manulines.training.pages import TrainingPage


def with_facing_strip(random: Generator, page: TrainingPage) -> TrainingPage:
    """The strip is the other edge of the page's own text, so that only its place tells it from a note."""
    if random.random() < 0.5:
        return _with_strip_at_right(random, page)
    return _with_strip_at_right(random, page.mirrored()).mirrored()


def cropped_close(random: Generator, page: TrainingPage) -> TrainingPage:
    """The image ends where the page's outermost writing does, on one side."""
    if random.random() < 0.5:
        return _cropped_at_right(random, page)
    return _cropped_at_right(random, page.mirrored()).mirrored()


def _cropped_at_right(random: Generator, page: TrainingPage) -> TrainingPage:
    outermost = page.boxes[np.argsort(page.boxes[:, 1, 0])[-4:], 1]
    width = int(outermost[-1, 0] + page.line_height * random.uniform(0, 0.5)) + 1
    return replace(page, rgb=page.rgb[:, :width].copy(), hard_places=tuple(outermost))


def _with_strip_at_right(random: Generator, page: TrainingPage) -> TrainingPage:
    unit, (rows, columns) = page.line_height, page.rgb.shape[:2]
    right = max(points[:, 0].max() for points in [page.boxes[:, 1], *(outline for _, outline in page.figures)])
    fold = min(columns, int(right + unit * random.triangular(0.1, 0.6, 4)))
    rgb = np.hstack([page.rgb[:, :fold], _line_starts(random, page)])
    beyond = np.arange(rgb.shape[1]) - fold
    shadow = random.uniform(0, 0.5) * np.exp(-np.abs(beyond) / (unit * np.exp(random.uniform(-2.5, 0.5))))
    light = (1 - shadow) * np.where(beyond < 0, 1, random.uniform(0.75, 1.05))
    places = tuple(np.array([fold, share * rows]) for share in (0.2, 0.4, 0.6, 0.8))
    rgb = cv2.convertScaleAbs(rgb * light[:, None].astype(np.float32))
    return replace(page, rgb=rgb, hard_places=places)


def _line_starts(random: Generator, page: TrainingPage) -> Array:
    """With some of their margin, narrowed and sloping as on a leaf that rises from the fold."""
    unit, rows = page.line_height, len(page.rgb)
    left = np.quantile([line.baseline[0, 0] for line in page.lines if line.length > 6 * unit], 0.25)
    start, stop = max(0, left - unit * random.uniform(0.2, 2.5)), left + unit * random.uniform(0.8, 4.5)
    narrowing, slope = random.uniform(0.35, 1), random.normal(0, 0.12)
    matrix = np.array([(narrowing, 0, -narrowing * start), (slope, 1, unit * random.uniform(-2, 2) - slope * start)])
    size = max(2, int(narrowing * (stop - start))), rows
    return cv2.warpAffine(page.rgb, matrix, size, borderMode=cv2.BORDER_REPLICATE)
