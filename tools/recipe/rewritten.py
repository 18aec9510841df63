"""Real pages whose lines are written anew in another hand, so that neither paper nor layout gives a script away."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.training.pages import TrainingPage

from . import grounds
from .hands import LINE_SIZE, Hand
from .leaf import Leaf, Pen, ink_colour
from .stock import own_ink


def rewritten_page(random: Generator, page: TrainingPage, hand: Hand, from_right: bool) -> TrainingPage:
    """Each line keeps its place and its role. For a script that runs from the right, the layout is mirrored."""
    colour = own_ink(page).clip(0.3) if random.random() < 0.7 else ink_colour(random)
    page = page.mirrored() if from_right else page
    whole = Box(0, 0, *page.rgb.shape[1::-1])
    leaf = Leaf(random, cv2.GaussianBlur(grounds.erased(random, page).rgb, (3, 3), 0.5), whole, whole)
    leaf.figures, leaf.doubted = list(page.figures), page.doubted
    size = random.uniform(0.8, 1.05) / LINE_SIZE
    for line in page.lines:
        # The height of a true polygon varies by more than the writing in it does.
        height = line.height if line.is_gloss or line.roles else page.line_height
        pen = Pen(hand, colour, size * min(height, 1.2 * page.line_height), line.roles, line.is_gloss)
        x, y = line.baseline[-1] - line.baseline[0]
        leaf.write(pen, tuple(line.baseline[0]), line.length, -np.degrees(np.arctan2(y, x)), from_right)
        leaf.lines[-1] = replace(leaf.lines[-1], block=line.block)
    return leaf.finished()
