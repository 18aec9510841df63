"""Which of a block's found lines are no writing: show-through, flourishes, rules and the edges of ornament."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from ...imaging.image import PITCH, px, weighted_quantile
from ...imaging.ink import vertical_edges
from ...imaging.polygons import BODY_HALF_HEIGHT
from ...records import Array
from .baseline import BAND_REACH

# Shares of the usual value among the block's lines.
MIN_DENSITY_RATIO = 0.66
MIN_SHARPNESS_RATIO = 0.8
MAX_WEIGHT_RATIO = 1.4
MIN_STROKES_RATIO = 0.5  # in a column of numbers, every line has few strokes
# Values of their own.
MAX_CLUTTER = 0.5
MIN_UPRIGHTNESS = 0.33
MAX_ORNAMENT_SHARE = 0.35
MIN_STROKES = 9


class LineFeatures(NamedTuple):
    """What the band of ink around a line looks like."""

    length: float
    strokes: float  # about the number of upright strokes
    density: float  # of strokes, in its better half
    sharpness: float
    weight: float  # ink for each length of edge: the width of the pen
    clutter: float  # the fuller of the lanes above and below, over the letter bodies
    uprightness: float  # share of the edges that cross the writing direction
    adorned: float  # share of it that runs on or along ornament

    @classmethod
    def of(cls, band: Array, adorned: float) -> LineFeatures:
        body = slice(BAND_REACH - BODY_HALF_HEIGHT, BAND_REACH + BODY_HALF_HEIGHT + 1)
        upright = vertical_edges(band)
        along = upright[body].mean(axis=0)
        stretches = cv2.blur(along[None], (PITCH, 1))[0]
        better = stretches >= np.sort(stretches)[len(stretches) // 2]
        level = cv2.absdiff(band[body.start + 1 : body.stop + 1], band[body.start - 1 : body.stop - 1]).mean(axis=0)
        ink = band.mean(axis=1)
        profile = upright.mean(axis=1) + 0.5 * ink
        lanes = (
            profile[BAND_REACH - px(0.9) : BAND_REACH - px(0.25)],
            profile[BAND_REACH + px(0.25) : BAND_REACH + px(0.9)],
        )
        return cls(
            length=len(along),
            strokes=float(along.sum()) / 2,
            density=float(along[better].mean()),
            sharpness=float(np.sort(upright[body].max(axis=0))[int(0.9 * len(along))]),
            weight=float(ink[body].mean() / (along.mean() + level.mean() + 1e-6)),
            clutter=float(max(lane.min() for lane in lanes) / (profile[body].mean() + 1e-6)),
            uprightness=float(along[better].sum() / (along[better].sum() + level[better].sum() + 1e-6)),
            adorned=adorned,
        )


def are_writing(lines: list[LineFeatures]) -> list[bool]:
    """A line may be unlike writing in one way, being short or pale or crowded, but not in two."""
    strokes = np.array([line.strokes for line in lines])
    usual = LineFeatures(*(weighted_quantile(values, strokes) for values in np.array(lines).T))
    return [sum(_anomalies(line, usual)) < 2 for line in lines]


def _anomalies(line: LineFeatures, usual: LineFeatures) -> tuple[bool, ...]:
    has_words = usual.strokes >= MIN_STROKES  # in a column of numbers, a 2 or a 7 is sparse and flat, and no less true
    return (
        line.strokes < min(MIN_STROKES, MIN_STROKES_RATIO * usual.strokes) and line.length < 4 * PITCH,
        has_words and line.density < MIN_DENSITY_RATIO * usual.density,
        line.sharpness < MIN_SHARPNESS_RATIO * usual.sharpness,
        line.weight > MAX_WEIGHT_RATIO * usual.weight,
        line.clutter > np.clip(usual.clutter + 0.15, MAX_CLUTTER, 0.7),
        has_words and line.uprightness < MIN_UPRIGHTNESS,
        line.adorned > MAX_ORNAMENT_SHARE,
    )
