"""What stands around the text of a generated page: frames, notes, labels, a headpiece, a stamp."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ocrd_manulines.imaging.geometry import Box

from . import ornaments, penwork, prose
from .hands import LINE_SIZE
from .leaf import RED, Leaf, Pen, ink_colour
from .prose import WritingStyle
from .stock import smaller


def frames(leaf: Leaf, chance: float) -> None:
    random = leaf.random
    for step in range(int(random.integers(1, 4)) * (random.random() < chance)):
        box = Box(*(leaf.area + (5 + 4 * step) * np.array([-1, -1, 1, 1]) + (0, 0, 0, 5)))
        leaf.frame(box, ink_colour(random), int(random.integers(1, 3)))


def fill(leaf: Leaf, pen: Pen, manner: WritingStyle, noted: float, turned: float) -> None:
    random, area, sheet = leaf.random, leaf.area, leaf.sheet
    if area.left - sheet.left + sheet.right - area.right > 7 * LINE_SIZE and random.random() < 0.75 * noted:
        prose.commentary(leaf, smaller(random, pen, 0.85), turned)
        return
    gap = LINE_SIZE * random.uniform(0.15, 1.1)
    sides = (
        Box(sheet.left + 5, area.top, area.left - gap, area.bottom),
        Box(area.right + gap, area.top, sheet.right - 5, area.bottom),
    )
    inner, small = random.integers(2), smaller(random, pen, 0.95)
    for side, margin in enumerate(sides):
        if side == inner and random.random() < 0.35:
            prose.facing_strip(leaf, pen, manner.pitch * LINE_SIZE, on_left=side == 0)
        elif random.random() < noted:
            prose.notes(leaf, margin, small, turned, dense=random.random() < 0.4)
        elif margin.width > LINE_SIZE and random.random() < 0.08:
            ornaments.pattern(leaf, margin)
    if random.random() < 0.3 * noted:
        prose.notes(leaf, Box(area.left, area.bottom + gap + 5, area.right, sheet.bottom - 5), small, turned / 2, True)
        prose.notes(leaf, Box(area.left, sheet.top + 5, area.right, area.top - gap), small, turned / 2, True)
    else:
        prose.labels(leaf, pen)
    stamp(leaf, 0.12)


def stamp(leaf: Leaf, chance: float) -> None:
    if leaf.random.random() < chance:
        ornaments.stamp(leaf, leaf.random.uniform(leaf.area[:2], leaf.sheet[2:]))


def headpiece(leaf: Leaf, box: Box, pen: Pen) -> None:
    """A painted panel, and often a title in a field under it."""
    random = leaf.random
    if random.random() < 0.6:
        band = box._replace(top=box.bottom - LINE_SIZE * random.uniform(0.3, 0.7))
        penwork.painted_band(leaf, band)
        box = box._replace(bottom=band.top)
    if random.random() < 0.4 or box.height < 3 * LINE_SIZE:
        ornaments.pattern(leaf, box)
        return
    field = box._replace(top=box.bottom - LINE_SIZE * random.uniform(1.4, 2))
    inner = field._replace(left=field.left + 0.2 * box.width, right=field.right - 0.2 * box.width)
    for part in (box._replace(bottom=field.top), field._replace(right=inner.left), field._replace(left=inner.right)):
        ornaments.pattern(leaf, part)
    leaf.frame(inner, ink_colour(random))
    title = replace(pen, colour=np.array(RED, np.float32), zoom=random.uniform(0.9, 1.4))
    leaf.write(title, (inner.left + 6, inner.top + 0.65 * inner.height), inner.width - 12, anchor=0.5)
