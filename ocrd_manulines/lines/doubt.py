"""Which of a block's found lines are no writing: show-through, flourishes, rules and the edges of ornament."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from ..image import PITCH, px, weighted_quantile
from ..ink import stems
from ..model import Array
from .baseline import BODY, HALF


class Traits(NamedTuple):
    """What the band of ink around a line looks like."""

    strokes: float  # about the number of upright strokes
    density: float  # of strokes, in its better stretches
    sharpness: float
    clutter: float  # the fuller of the lanes above and below, over the letter bodies
    uprightness: float  # share of the edges that cross the writing direction
    weight: float  # ink for each length of edge: the width of the pen

    @classmethod
    def of(cls, band: Array) -> Traits:
        body = slice(HALF - BODY, HALF + BODY + 1)
        upright = stems(band)
        along = upright[body].mean(axis=0)
        stretches = cv2.blur(along[None], (PITCH, 1))[0]
        better = stretches >= np.sort(stretches)[len(stretches) // 2]
        level = np.abs(band[HALF - BODY + 1 : HALF + BODY + 2] - band[HALF - BODY - 1 : HALF + BODY]).mean(axis=0)
        profile = (upright + 0.5 * band).mean(axis=1)
        lanes = profile[HALF - px(0.9) : HALF - px(0.25)], profile[HALF + px(0.25) : HALF + px(0.9)]
        return cls(
            strokes=float(along.sum()) / 2,
            density=float(along[better].mean()),
            sharpness=float(np.sort(upright[body].max(axis=0))[int(0.9 * len(along))]),
            clutter=float(max(lane.min() for lane in lanes) / (profile[body].mean() + 1e-6)),
            uprightness=float(along[better].sum() / (along[better].sum() + level[better].sum() + 1e-6)),
            weight=float(band[body].mean(axis=0).sum() / (along.sum() + level.sum() + 1e-6)),
        )


def are_writing(lines: list[Traits]) -> Array:
    """A line may be unlike the block's others in one way, being short or pale or crowded, but not in two."""
    own = Traits(*np.array(lines).T)
    usual = Traits(*(weighted_quantile(values, np.asarray(own.strokes)) for values in np.array(lines).T))  # type: ignore[arg-type]
    doubts = (
        own.density < SPARSE * usual.density,
        (own.clutter > CLUTTER) & (own.clutter > min(usual.clutter + 0.15, 0.7)),
        own.sharpness < SHARP * usual.sharpness,
        own.uprightness < UPRIGHT,
        own.weight > HEAVY * usual.weight,
        own.strokes < SHORT,
    )
    return np.sum(doubts, axis=0) < 2


SPARSE = 0.66
CLUTTER = 0.5
SHARP = 0.8
UPRIGHT = 0.4
SHORT = 9
HEAVY = 1.4
