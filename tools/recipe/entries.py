"""A parish register or a minute book without rules: short paragraphs, with dates between them and names beside them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ocrd_manulines.neural.model.channels import CellMap

from .digits import penned_numbers
from .hands import LINE_SIZE
from .leaf import Leaf, Pen


def entries(leaf: Leaf, pen: Pen) -> None:
    """The short lines are squeezed in, so that the loops of their neighbours run through them."""
    random, area = leaf.random, leaf.area
    pitch, squeeze, slope = LINE_SIZE * random.uniform(0.7, 1.15), random.uniform(0.65, 1), random.normal(0, 1.2)
    left, y = area.left + LINE_SIZE * random.choice([0, 3, 4]), area.top + LINE_SIZE
    names = replace(pen, zoom=random.uniform(0.75, 1.1), roles=(CellMap.NOTE,))
    numbers = replace(pen, hand=penned_numbers(random, 12))

    def write(writer: Pen, x: float, y: float, length: float) -> None:
        leaf.write(writer, (x, y - np.radians(slope) * (x - left)), length, slope + random.normal(0, 0.5))

    while y < area.bottom - 2 * pitch:
        writer = numbers if random.random() < 0.2 else replace(pen, zoom=random.uniform(0.8, 1.1))
        write(writer, left + (area.right - left) * random.uniform(0.2, 0.6), y, LINE_SIZE * random.uniform(0.8, 4.5))
        rows = y + squeeze * pitch + pitch * np.arange(random.integers(1, 5))
        rows = rows[rows < area.bottom]
        for row in rows:
            start = left + LINE_SIZE * abs(random.normal(0, 0.3))
            share = random.uniform(0.2, 1) if row == rows[-1] else random.uniform(0.9, 1)
            write(pen, start, row, share * (area.right - start))
        if left > area.left and random.random() < 0.6:
            for row in rows[: random.integers(1, 4)] + random.normal(0, 0.2 * pitch):
                length = (left - area.left) * random.choice([0.2, 0.75, 0.9])
                write(names, (area.left + left - length) / 2, row, length)
        y = rows[-1] + pitch * squeeze * random.choice([1, 1, 1.5])
