"""What generated pages are made from: the paper, hands and figures of the real ones, and pens."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.errors import InputError
from ocrd_manulines.imaging.geometry import as_polygon
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array
from ocrd_manulines.training import augmentation
from ocrd_manulines.training.pages import ScriptClass, TrainingPage

from . import grounds, scripts
from .digits import penned_numbers
from .hands import LINE_SIZE, Hand, copied_hand, font_hand, numerals, running
from .leaf import Leaf, Pen, ink_colour

Choice = TypeVar("Choice")


class Materials:
    """The real pages, sorted by what each can lend."""

    def __init__(self, pages: Sequence[TrainingPage]) -> None:
        real = [page for page in pages if all(line.script == ScriptClass.LATIN for line in page.lines)]
        self._others = [page for page in pages if page not in real and len(page.lines) > 8]
        self.real = [page for page in real if not page.annotated and len(page.lines) > 8]
        self.plain = [page for page in self.real if not page.figures and 17 < page.line_height < 27]
        self.upright = [page for page in self.real if not page.turn and page.line_height > 17 and _has_text(page)]
        self.tables = [page for page in self.real if page.is_table and not page.turn]
        self.noted = [page for page in self.upright if sum(CellMap.NOTE in line.roles for line in page.lines) > 2]
        self._slanted = sorted(self.real, key=_slant)[2 * len(self.real) // 3 :]
        self.books = [page for page in self.upright if page not in self._slanted] or self.upright
        self.letters = [page for page in self.upright if page not in self.books] or self.upright
        self.numerals = numerals(self.upright)
        self.cutouts = [(page, figure) for page in real for figure in page.figures]
        self.pictures = [
            (page, (kind, outline))
            for page, (kind, outline) in self.cutouts
            if kind == CellMap.PICTURE and as_polygon(outline).area > 20 * page.line_height**2
        ]

    def letter_or_book(self, random: Generator) -> TrainingPage:
        """Letters are the fewer, but have the more lone lines."""
        return one_of(random, self.letters if random.random() < 0.6 else self.books)

    def leaf(self, random: Generator, width: float, height: float, margin: float) -> Leaf:
        page = one_of(random, self.plain)
        if (
            margin < 4
            and random.random() < 0.5
            and 0.65 * width * LINE_SIZE < np.ptp(page.boxes, axis=(0, 1)).min() < 30 * LINE_SIZE
        ):
            return grounds.real_leaf(random, page)
        return grounds.made_leaf(random, width, height, margin)

    def latin_hand(self, random: Generator, cursive: bool = False) -> Hand:
        """From a real page, or at times from a font."""
        pages = self._slanted if cursive and random.random() < 0.8 else self.real
        hand = copied_hand(random, one_of(random, pages)) if random.random() < 0.85 else None
        hand = hand or font_hand(random, scripts.CURSIVE)
        return running(random, hand) if random.random() < (0.45 if cursive else 0.12) else hand

    def hand_in(self, random: Generator, script: scripts.Script) -> Hand:
        """From a font of that script, or at times from a real page in it."""
        pages = [page for page in self._others if page.lines[0].script == script.kind and page.line_height > 15]
        hand = copied_hand(random, one_of(random, pages)) if pages and random.random() < 0.3 else None
        hand = hand or font_hand(random, script)
        return running(random, hand) if script.kind != ScriptClass.ARABIC and random.random() < 0.25 else hand

    def archivist(self, random: Generator) -> Pen:
        """For a leaf's number or a shelfmark, often in pencil."""
        if (chance := random.random()) < 0.35 and self.numerals.words:
            hand = self.numerals
        else:
            hand = penned_numbers(random) if chance < 0.85 else font_hand(random, scripts.NUMBERS, 4)
        colour = np.full(3, random.uniform(0.13, 0.55), np.float32) if random.random() < 0.5 else ink_colour(random)
        return Pen(hand, colour, np.exp(random.uniform(-0.45, 0.9)), (CellMap.LABEL,))


def one_of(random: Generator, choices: Sequence[Choice]) -> Choice:
    if not choices:
        raise InputError("the corpus is too small: it needs pages of plain text, and some with a marked picture")
    return choices[random.integers(len(choices))]


def _has_text(page: TrainingPage) -> bool:
    lengths = [np.ptp(line.baseline[:, 0]) for line in page.lines if not line.roles and not line.is_gloss]
    return sum(length > 6 * page.line_height for length in lengths) > 8


def _slant(page: TrainingPage) -> float:
    """How far the strokes lean to the right, which tells a cursive hand from a book hand."""
    x, y = (slope.astype(np.float32) for slope in cv2.spatialGradient(cv2.extractChannel(page.rgb, 1)))
    return float((x * y).mean() / (x * x + y * y + 1).mean())


def pen_for(random: Generator, hand: Hand) -> Pen:
    return Pen(hand, ink_colour(random))


def smaller(random: Generator, pen: Pen, most: float = 0.62) -> Pen:
    colour = pen.colour * np.float32(random.uniform(0.45, 1)) if random.random() < 0.7 else ink_colour(random)
    return replace(pen, zoom=random.uniform(0.33, most), colour=colour)


def own_ink(page: TrainingPage) -> Array:
    ink = augmentation.ink_of(page.rgb).reshape(-1, 3)
    return ink[ink[:, 1] >= np.quantile(ink[:, 1], 0.99)].mean(axis=0)
