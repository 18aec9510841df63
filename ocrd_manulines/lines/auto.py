"""The default line method: peaks of the strokes' profile along the lines' own course, separated by seams."""

from __future__ import annotations

from dataclasses import dataclass

from ..image import pool, sample_rows
from ..ink import stems
from .block import Block, Rows
from .flow import Flow
from .seam import edge_image, separate
from .tracks import STEP, as_middles, find_tracks

WIDTH = 5.0
INK = 0.4
FLOW = 1
LOWER = 2.0
EINK = 0.0


@dataclass(frozen=True)
class Auto:
    """It has no parameters."""

    def __call__(self, block: Block) -> Rows:
        strokes = (stems(block.ink) + INK * block.ink) * (1 - block.ornament)
        flow = Flow.of(block)
        if FLOW:
            strokes = sample_rows(strokes, flow.course)
        middle = as_middles(find_tracks(pool(strokes, STEP), WIDTH), block.ink.shape[1])
        return separate(edge_image(block.ink) + EINK * block.ink, flow.bend(middle) if FLOW else middle, LOWER)
