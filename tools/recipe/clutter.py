"""What a scan shows beside the leaf, and what gets no line however much it looks like one."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.training.augmentation import clouds
from ocrd_manulines.training.pages import TrainingPage

from .grounds import PAPERS, edges, texture
from .hands import LINE_SIZE, font_hand
from .leaf import BLACK, Leaf, Pen
from .scripts import PRINT


def cluttered_page(random: Generator) -> TrainingPage:
    """A part of the scanner's bed, at any quarter turn."""
    page = (_colour_chart if random.random() < 0.5 else _book_edge)(random)
    return replace(page, rgb=np.ascontiguousarray(np.rot90(page.rgb, int(random.integers(4)))))


def _colour_chart(random: Generator) -> TrainingPage:
    """A white or black card with rows of patches, its maker's name and a scale."""
    step, counts = LINE_SIZE * random.uniform(1.2, 3.5), np.array([random.integers(3, 7), random.integers(2, 8)])
    rim, bed = LINE_SIZE * random.uniform(1.5, 2.5), LINE_SIZE * random.uniform(1, 4)
    card = Box(bed, bed, *(bed + 2 * rim + step * counts))
    leaf = Leaf(random, np.full((int(card.bottom + bed), int(card.right + bed), 3), 240.0), card, card)
    black = np.array(BLACK, np.float32)
    for y in (card.top + rim - 0.4 * LINE_SIZE, card.bottom - rim + 1.1 * LINE_SIZE):
        if random.random() < 0.65:
            pen = Pen(font_hand(random, PRINT, 8), black, random.uniform(0.5, 1.2), is_truth=False)
            leaf.write(pen, (card.left + rim, y), step * counts[0], anchor=random.random())
        else:
            for count, x in enumerate(np.arange(card.left + rim, card.right - rim, random.uniform(3, 7))):
                leaf.rule(np.array([(x, y), (x, y - (12 if count % 5 == 0 else 8))]), black)
    if random.random() < 0.6:
        leaf.rgb = 265 - leaf.rgb
    for place in np.ndindex(*counts):
        corner = bed + rim + step * np.array(place)
        colour = random.uniform(0, 255, 3) if place[1] else np.full(3, 250 * (1 - place[0] / counts[0]))
        cv2.rectangle(leaf.rgb, corner.astype(int), (corner + 0.82 * step).astype(int), colour.tolist(), -1)
    leaf.rgb[: int(bed * random.random())] = PAPERS[random.integers(len(PAPERS))]
    return leaf.finished()


def _book_edge(random: Generator) -> TrainingPage:
    """The edges of a few leaves, mostly in black and white, where each grey turns into dots."""
    shape, width = (16 * LINE_SIZE, 12 * LINE_SIZE), int(LINE_SIZE * random.uniform(0.7, 5))
    rgb, left = texture(random, shape, PAPERS, 1), (shape[1] - width) // 2
    rgb[:, left : left + width] = edges(random, (shape[0], width), PAPERS)
    if random.random() < 0.25:
        return TrainingPage(rgb.clip(0, 255).astype(np.uint8), ())
    grey = cv2.resize(rgb[..., 1], None, fx=2, fy=2)
    grey *= 1 + random.uniform(0.01, 0.15) * clouds(random, grey.shape, random.uniform(1, 3))
    grey *= 1 + 0.05 * clouds(random, grey.shape, random.uniform(15, 80))
    is_white = grey > np.quantile(grey[:, 2 * left : 2 * (left + width)], random.uniform(0.05, 0.4))
    dotted = cv2.resize(is_white * np.uint8(255), shape[::-1], interpolation=cv2.INTER_AREA)
    return TrainingPage(cv2.cvtColor(dotted, cv2.COLOR_GRAY2RGB), ())
