"""The first page of an Arabic book: a few lines, far apart in a close frame, under a title and the opening formula."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.training.pages import TrainingPage

from . import grounds, margins, prose, scripts
from .hands import LINE_SIZE, font_hand
from .leaf import ink_colour
from .stock import pen_for


def opening_page(random: Generator) -> TrainingPage:
    pen = pen_for(random, font_hand(random, scripts.NASTALIQ if random.random() < 0.2 else scripts.NASKH))
    leaf = grounds.made_leaf(random, random.uniform(7, 14), random.uniform(10, 14), 2)
    area, pitch, ruling = leaf.area, LINE_SIZE * random.uniform(1.1, 2.7), ink_colour(random)
    top = area.top + LINE_SIZE * random.uniform(3, 5) * (random.random() < 0.7)
    if top > area.top:
        margins.headpiece(leaf, area._replace(bottom=top), pen)
    bands = random.uniform(0, 0.12) * (pitch > 1.6 * LINE_SIZE) * (random.random() < 0.4)
    for row, y in enumerate(np.arange(top + 0.7 * pitch, area.bottom, pitch)):
        if random.random() < (0.1 if row else 0.9):
            prose.drawn_out(leaf, pen, (area.left, y), area.width)
        else:
            leaf.write(replace(pen, zoom=random.uniform(0.95, 1.05)), (area.left, y), area.width, anchor=1)
        for offset in pitch * np.array([0.35 - bands, 0.35 + bands]) if bands else ():
            leaf.rule(np.array([(area.left, y + offset), (area.right, y + offset)]), ruling)
    for step in range(random.integers(4)):
        room = random.uniform(1, 3) + 4 * step
        box = Box(*(area + room * np.array([-1, -1, 1, 1]) + (0, 0, 0, 5)))
        leaf.frame(box, ruling, int(random.integers(1, 4)))
    return leaf.finished()
