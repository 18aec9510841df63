"""What generated pages are written on: made-up paper on a scanner's bed, or a real page with its writing erased."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array
from ocrd_manulines.training.augmentation import clouds, paper_of
from ocrd_manulines.training.pages import TrainingPage

from .hands import LINE_SIZE, font_hand
from .leaf import BLACK, Leaf, Pen
from .scripts import NUMBERS, PRINT

PAPERS = ((238, 232, 215), (222, 205, 168), (205, 180, 135), (245, 245, 243), (190, 186, 170), (225, 185, 150))
PALMS = ((200, 150, 85), (170, 125, 75), (150, 150, 150), (130, 100, 70))
LEATHERS = ((80, 55, 40), (30, 30, 30), (120, 60, 45), (60, 70, 60), (170, 140, 100), (60, 60, 90))


def texture(random: Generator, shape: tuple[int, int], tones: tuple[tuple[int, int, int], ...], rough: float) -> Array:
    """A surface of one of these tones, with clouds, fibres and specks."""
    light = 1 + sum(rough * random.uniform(0, 0.02) * clouds(random, shape, size) for size in (2, 6, 25, 150))
    fibres = cv2.resize(clouds(random, (shape[0], shape[1] // 25 + 1), 2), shape[::-1])
    specks = np.maximum(clouds(random, shape, random.uniform(3, 9)) - random.uniform(2.3, 3.8), 0)
    light = light + rough * random.uniform(0, 0.015) * fibres - random.uniform(0.2, 1) * np.minimum(specks, 0.7)
    tone = np.array(tones[random.integers(len(tones))]) * random.uniform(0.85, 1.03) + random.normal(0, 3, 3)
    return (light[..., None] * tone).astype(np.float32)


def made_leaf(
    random: Generator,
    width: float,
    height: float,
    margin: float,
    tones: tuple = PAPERS,
    rough: float = 1,
    below: float = 0,
) -> Leaf:
    """A sheet with a text area of that size in lines, on a bed that may hold a ruler and reach further `below`."""
    margins = LINE_SIZE * margin * random.uniform(0.3, 1.5, 4) * (1, 0.6, 1, 0.7)
    bed = LINE_SIZE * random.uniform(0.3, 3.5, 4) * (random.random(4) < 0.7) * (random.random() < 0.7)
    bed[3] += LINE_SIZE * below
    sheet = Box(*bed[:2], *(bed[:2] + margins[:2] + margins[2:] + LINE_SIZE * np.array([width, height])))
    shape = int(sheet.bottom + bed[3]), int(sheet.right + bed[2])
    paper = texture(random, shape, tones, rough)
    y, x = np.indices(shape, np.float32)
    depth = np.minimum(np.minimum(x - sheet.left, sheet.right - x), np.minimum(y - sheet.top, sheet.bottom - y))
    depth = depth.astype(np.float32) + random.uniform(0, 2) * clouds(random, shape, random.uniform(8, 60))
    paper *= 1 - random.uniform(0, 0.4) * np.exp(-np.maximum(depth, 0) / random.uniform(3, 30))[..., None]
    if bed.any():
        paper[depth < 0] = random.choice([15, 40, 70, 130, 200, 250]) + random.normal(0, 3, 3)
        for side in (slice(0, int(sheet.left)), slice(int(sheet.right), shape[1])):
            if side.stop - side.start > 0.5 * LINE_SIZE and random.random() < 0.4:
                paper[:, side] = edges(random, (shape[0], side.stop - side.start), tones)
    area = Box(*(np.array(sheet) + margins * (1, 1, -1, -1)))
    leaf = Leaf(random, paper, area, sheet)
    if bed[3] > 1.8 * LINE_SIZE and random.random() < 0.7:
        top = max(sheet.bottom + 6, shape[0] - 2.5 * LINE_SIZE)
        _ruler(leaf, Box(random.uniform(0, 100), top, shape[1] - random.uniform(0, 100), shape[0] - 2))
    return leaf


def edges(random: Generator, shape: tuple[int, int], tones: tuple) -> Array:
    """The edges of the leaves under this one, which make long, broken streaks."""
    streaks = cv2.resize(clouds(random, (shape[0] // random.integers(15, 90) + 2, shape[1]), 2.5), shape[::-1])
    light = 0.8 + random.uniform(0.05, 0.25) * np.minimum(streaks + 0.5 * clouds(random, shape, 2.5), 0.7)
    return texture(random, shape, tones, 2) * light[..., None]


def _ruler(leaf: Leaf, box: Box) -> None:
    """A scale with its numbers, or a colour chart with its maker's name."""
    random, black = leaf.random, np.array(BLACK, np.float32)
    strip = leaf.rgb[int(box.top) : int(box.bottom), int(box.left) : int(box.right)]
    strip[:] = random.uniform(200, 250)
    step, is_chart = random.uniform(2.5, 7), random.random() < 0.4
    depth = int(random.uniform(12, box.height - 14))
    pen = Pen(font_hand(random, PRINT if is_chart else NUMBERS, 6), black, random.uniform(0.4, 0.8), is_truth=False)
    for count, x in enumerate(np.arange(0, box.width - 10 * step, step)):
        if count % 10 == 0:
            leaf.write(pen, (box.left + x, box.top + max(28, depth + 12)), 6 * step if is_chart else pen.height)
            if is_chart:
                strip[:depth, int(x) : int(x + 9.5 * step)] = random.uniform(0, 255, 3)
        if not is_chart:
            strip[: 13 if count % 5 == 0 else 8, int(x)] = 40


def erased(random: Generator, page: TrainingPage) -> TrainingPage:
    """A real page with its lines painted out."""
    written = np.zeros(page.rgb.shape[:2], np.uint8)
    for line in page.lines:
        middle = line.baseline - (0, (line.above - line.below) / 2)
        cv2.polylines(
            written, [middle.astype(np.int32)], False, 255, int(1.7 * max(line.above + line.below, page.line_height))
        )
    for _, outline in page.figures:
        cv2.fillPoly(written, [outline.astype(np.int32)], 0)
    paper = paper_of(page.rgb, 13)
    if random.random() < 0.6:
        paper = cv2.blur(paper, (21, 21)) + random.uniform(0, 3) * clouds(random, paper.shape, 2)[..., None] - 4
    share = cv2.blur(written, (5, 5))[..., None] / np.float32(255)
    return replace(page, rgb=(share * paper + (1 - share) * page.rgb).clip(0, 255).astype(np.uint8), lines=(), weight=1)


def real_leaf(random: Generator, page: TrainingPage) -> Leaf:
    """The same to write on, where its lines were."""
    area = Box(*page.boxes[:, 0].min(axis=0), *page.boxes[:, 1].max(axis=0))
    room = np.array([-2.5, -2, 2.5, 2]) * LINE_SIZE
    sheet = Box(*np.clip(area + room, 0, 2 * page.rgb.shape[1::-1]))
    leaf = Leaf(random, erased(random, page).rgb, area, sheet)
    leaf.doubted = (CellMap.INITIAL, CellMap.PICTURE, CellMap.STAMP)  # those that nobody marked are still there
    return leaf


def binding(random: Generator) -> Leaf:
    """Leather or marbled paper, with creases and tooled lines."""
    leaf = made_leaf(random, 18, 22, 2, LEATHERS, random.uniform(1, 6))
    shape = leaf.rgb.shape[:2]
    veins = np.abs(clouds(random, shape, random.uniform(15, 90)) + 0.3 * clouds(random, shape, random.uniform(4, 12)))
    patches = np.clip(clouds(random, shape, 120), 0, 1)
    leaf.rgb *= 1 + (random.uniform(-0.6, 0.9) * np.exp(-veins * random.uniform(4, 15)) * patches)[..., None]
    for inset in random.uniform(0, 3 * LINE_SIZE, random.integers(4)):
        leaf.frame(
            Box(*(leaf.area + inset * np.array([1, 1, -1, -1]))), np.full(3, random.uniform(-0.8, 0.6), np.float32), 2
        )
    return leaf
