"""Light writing on a dark or coloured band. Without it, the network takes every such band for an ornament."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap

from . import prose
from .hands import LINE_SIZE
from .leaf import BLACK, Leaf, Pen
from .ornaments import PAINTS


def sections(leaf: Leaf, pen: Pen, heading: Pen) -> None:
    """Passages of text, each under a heading on a band."""
    random, area, top = leaf.random, leaf.area, leaf.area.top
    while top < area.bottom - 4 * LINE_SIZE:
        sized = replace(heading, zoom=random.uniform(0.8, 1.7))
        band = area._replace(top=top, bottom=top + sized.height * random.uniform(1.05, 2))
        banner(leaf, band._replace(right=band.right - band.width * random.choice([0, 0, 0.4])), sized)
        text = area._replace(top=band.bottom + LINE_SIZE * random.uniform(0.2, 1))
        text = text._replace(bottom=min(text.top + LINE_SIZE * random.uniform(2, 7), area.bottom))
        prose.column(leaf, text, pen, pen, prose.WritingStyle(random.uniform(0.9, 1.4)))
        top = text.bottom + LINE_SIZE * random.uniform(0.5, 1.2)


def banner(leaf: Leaf, box: Box, pen: Pen) -> None:
    """A band with one line."""
    random, rows, columns = leaf.random, slice(int(box.top), int(box.bottom)), slice(int(box.left), int(box.right))
    paper, length = leaf.rgb[rows, columns].copy(), box.width * random.uniform(0.3, 0.9)
    start = box.left + (box.width - length) * random.choice([0.1, 0.5]), (box.top + box.bottom) / 2 + 0.22 * pen.height
    leaf.write(replace(pen, colour=np.array(BLACK, np.float32), roles=(CellMap.NEGATIVE,)), start, length)
    ink = 1 - leaf.rgb[rows, columns, 1:2] / np.maximum(paper[..., 1:2], 1)
    ink = np.clip(ink * random.uniform(1, 2) / max(ink.max(), 0.1), 0, 1)
    paint = np.array(PAINTS[random.integers(len(PAINTS))]) / 240 * random.choice([0.1, 0.2, 0.6])
    leaf.rgb[rows, columns] = paper * (paint + ink * (1 - paint))
