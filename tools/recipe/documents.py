"""Generated pages that hold no running text of a book: charters, tables, titles and blank leaves."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.training import augmentation
from ocrd_manulines.training.pages import TrainingPage

from . import banners, grounds, margins, ornaments, prose, scripts
from .additions import NoteWriter, numbered
from .digits import penned_numbers
from .entries import entries
from .hands import LINE_SIZE, chancery, font_hand
from .leaf import RED
from .prose import WritingStyle
from .registers import register
from .stock import Materials, one_of, pen_for


def charter(random: Generator, stock: Materials) -> TrainingPage:
    leaf = grounds.made_leaf(random, random.uniform(22, 32), random.uniform(7, 14), 2.5, rough=2, below=9)
    if random.random() < 0.7:  # the foot is folded up, to bear the seals
        foot = leaf.sheet._replace(top=(leaf.area.bottom + LINE_SIZE / 2))
        leaf.rule(foot.corners[:2], np.full(3, random.uniform(0.2, 0.6), np.float32), int(random.integers(1, 4)))
    pen = pen_for(random, chancery(random, stock.latin_hand(random)))
    prose.column(leaf, leaf.area, pen, pen, WritingStyle(random.uniform(1.1, 1.9), ragged=0.03))
    for x in random.uniform(leaf.area.left + 2 * LINE_SIZE, leaf.area.right - 2 * LINE_SIZE, random.integers(3)):
        ornaments.seal(leaf, np.array([x, leaf.sheet.bottom + LINE_SIZE * random.uniform(4, 6)]))
    margins.stamp(leaf, 0.3)
    return numbered(stock, NoteWriter(random, leaf.finished(), leaf.sheet))


def table(random: Generator, stock: Materials) -> TrainingPage:
    leaf = stock.leaf(random, random.uniform(24, 32), 24, 1.5)
    numerals = stock.numerals if random.random() < 0.5 else penned_numbers(random, 30)
    register(leaf, pen_for(random, stock.latin_hand(random, cursive=True)), numerals)
    return leaf.finished()


def list_of_entries(random: Generator, stock: Materials) -> TrainingPage:
    leaf = stock.leaf(random, random.uniform(18, 26), 22, 2)
    entries(leaf, pen_for(random, stock.latin_hand(random, cursive=True)))
    return leaf.finished()


def sparse(random: Generator, stock: Materials) -> TrainingPage:
    """A title, an address, or a picture with its caption."""
    leaf = stock.leaf(random, 18, 22, 2.5)
    area, pen = leaf.area, pen_for(random, stock.latin_hand(random))
    formal = pen_for(random, font_hand(random, one_of(random, (scripts.PRINT, scripts.CURSIVE)), 14))
    capitals = pen_for(random, font_hand(random, scripts.CAPITALS, 14))
    rubric = replace(capitals, colour=np.array(RED, np.float32) * np.float32(random.uniform(0.3, 0.9)))
    pens = (pen, pen, formal, capitals, rubric)
    y = area.top + random.uniform(0, 5 * LINE_SIZE)
    while y < area.bottom - 2 * LINE_SIZE:
        if random.random() < 0.15:
            source, figure = stock.cutouts[random.integers(len(stock.cutouts))]
            size = np.ptp(figure[1], axis=0) * min(1, 0.8 * area.width / np.ptp(figure[1], axis=0).max())
            left = area.left + (area.width - size[0]) / 2
            ornaments.paste(leaf, source, figure, Box(left, y, left + size[0], y + size[1]))
            y += size[1]
        else:
            sized = replace(one_of(random, pens), zoom=np.exp(random.uniform(-0.3, 1.1)))
            length = area.width * random.uniform(0.1, 0.9)
            y += sized.height
            leaf.write(
                sized,
                (area.left + (area.width - length) * random.uniform(0.3, 0.7), y),
                length,
                random.normal(0, 2),
            )
        y += LINE_SIZE * random.choice([0.3, 0.6, 2, 8])
    prose.labels(leaf, pen)
    margins.stamp(leaf, 0.5)
    return leaf.finished()


def with_banners(random: Generator, stock: Materials) -> TrainingPage:
    leaf = stock.leaf(random, random.uniform(14, 24), 22, 2.5)
    script = one_of(random, (scripts.PRINT, scripts.PRINT, scripts.CAPITALS, scripts.NASKH))
    hands = stock.latin_hand(random), font_hand(random, script, 20)
    banners.sections(leaf, pen_for(random, one_of(random, hands)), pen_for(random, hands[int(random.random() < 0.7)]))
    return leaf.finished()


def blank(random: Generator, stock: Materials) -> TrainingPage:
    chance = random.random()
    if chance < 0.2:
        return grounds.binding(random).finished()
    if chance < 0.55:
        return grounds.erased(random, one_of(random, stock.real))
    leaf = stock.leaf(random, 20, 24, 3)
    if chance < 0.88:
        back = one_of(random, stock.real).rgb
        back = cv2.resize(back, leaf.rgb.shape[1::-1]) if back.shape[0] < 1.4 * len(leaf.rgb) else back
        back = np.pad(back, ((0, len(leaf.rgb)), (0, leaf.rgb.shape[1]), (0, 0)), "wrap")
        leaf.rgb = augmentation.shown_through(random, leaf.rgb, back[: len(leaf.rgb), : leaf.rgb.shape[1]]).astype(
            np.float32
        )
    else:
        for y in np.arange(leaf.area.top, leaf.area.bottom, LINE_SIZE * random.uniform(0.8, 1.5)):
            leaf.rule(np.array([(leaf.area.left, y), (leaf.area.right, y)]), np.full(3, 0.3, np.float32))
    margins.stamp(leaf, 0.15)
    return leaf.finished()
