"""Generated pages that are made from a real one, by adding to it or taking from it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ocrd_manulines.training.pages import ScriptClass, TrainingPage

from . import margins, scripts
from .additions import NoteWriter, numbered
from .digits import penned_numbers
from .dittos import Dittos
from .documents import sparse, table
from .facing import cropped_close, with_facing_strip
from .hands import LINE_SIZE, copied_hand, widened
from .leaf import RED, Pen, ink_colour
from .rewritten import rewritten_page
from .stock import Materials, one_of, own_ink, smaller
from .thinned import thinned_page


def annotated(random: Generator, stock: Materials) -> TrainingPage:
    page = one_of(random, stock.upright)
    annotator = NoteWriter(random, page)
    hand = (copied_hand(random, page) if random.random() < 0.4 else None) or stock.latin_hand(random)
    pen = Pen(hand, own_ink(page) if random.random() < 0.6 else ink_colour(random))
    if random.random() < 0.7:
        annotator.gloss(smaller(random, pen, random.choice([0.62, 0.9])), random.uniform(0.15, 0.9))
    for _ in range(random.integers(2, 5)):
        small = smaller(random, pen, 1.25)
        for _ in range(3):
            annotator.note(small)
    for _ in range(random.integers(3)):
        annotator.head_or_foot_note(smaller(random, replace(pen, hand=stock.latin_hand(random)), 1.0))
    for _ in range(random.choice([0, 0, 3])):
        annotator.inset(np.array(RED, np.float32) * random.uniform(0.5, 1) if random.random() < 0.6 else pen.colour)
    margins.stamp(annotator.leaf, 0.3)
    return numbered(stock, annotator)


def glossed(random: Generator, stock: Materials) -> TrainingPage:
    """A school book, in which several readers have written between the lines, mostly in a thinner ink."""
    page = one_of(random, stock.upright)
    annotator = NoteWriter(random, page)
    for _ in range(random.integers(2, 4)):
        hand = (copied_hand(random, page) if random.random() < 0.3 else None) or stock.latin_hand(random)
        ink = own_ink(page) if random.random() < 0.7 else ink_colour(random)
        thinned = 1 - (1 - ink.clip(0, 0.95)) ** random.triangular(0.2, 0.5, 1.3)
        hand = widened(hand, random.uniform(1, 1.5))
        pen = Pen(hand, thinned.astype(np.float32), random.triangular(0.3, 0.45, 0.7))
        annotator.gloss(pen, random.uniform(0.15, 0.6))
        for _ in range(3):
            annotator.note(replace(pen, zoom=pen.zoom * random.uniform(1, 1.3)))
    return annotator.leaf.finished()


def in_a_later_hand(random: Generator, stock: Materials) -> TrainingPage:
    """A book with a reader's lines under a column, or any page with an archivist's remark in pencil."""
    hand = stock.latin_hand(random, cursive=True)
    if random.random() < 0.55:
        page = one_of(random, stock.books)
        annotator = NoteWriter(random, page)
        ink = own_ink(page) if random.random() < 0.5 else ink_colour(random)
        annotator.addition(Pen(hand, ink * np.float32(random.uniform(0.4, 0.9)), random.uniform(0.7, 1.1)))
    else:
        page = sparse(random, stock) if random.random() < 0.5 else one_of(random, stock.upright)
        if not page.lines:
            return page
        annotator, pencil = NoteWriter(random, page), np.full(3, random.uniform(0.15, 0.45), np.float32)
        for _ in range(2):
            hand = penned_numbers(random, 12) if random.random() < 0.3 else hand
            annotator.head_or_foot_note(Pen(hand, pencil, random.uniform(0.7, 1.3)), most=2)
    return _aimed_at_additions(annotator.leaf.finished(), page)


def decorated(random: Generator, stock: Materials) -> TrainingPage:
    """A real page with shelfmarks and lone words in its margins, and mostly with tendrils or flourishing."""
    page = one_of(random, stock.books if (is_adorned := random.random() < 0.6) else stock.upright)
    annotator = NoteWriter(random, page)
    if is_adorned:
        annotator.adorn()
    pen = Pen(copied_hand(random, page) or stock.latin_hand(random), own_ink(page))
    if random.random() < 0.25:  # the writer's own corrections
        annotator.gloss(replace(pen, zoom=random.uniform(0.55, 0.9)), 0.1)
    for _ in range(random.integers(8)):
        is_number = random.random() < 0.3
        annotator.mark(stock.archivist(random) if is_number else smaller(random, pen, 1.2))
    return _aimed_at_additions(numbered(stock, annotator), page)


def written_sideways(random: Generator, stock: Materials) -> TrainingPage:
    """Without such lines, all that runs along a margin passes for an ornament."""
    page = stock.letter_or_book(random)
    annotator, hand = NoteWriter(random, page), copied_hand(random, page) or stock.latin_hand(random)
    for _ in range(5):
        annotator.sideways(Pen(hand, own_ink(page), random.uniform(0.6, 1.1)))
    return _aimed_at_additions(annotator.leaf.finished(), page)


def dashed(random: Generator, stock: Materials) -> TrainingPage:
    """A table with dashes in its empty cells. The real ones have few, so a dash would be told by its made-up ground."""
    page = one_of(random, stock.tables) if stock.tables and random.random() < 0.6 else table(random, stock)
    if not page.lines:
        return page
    leaf, ink = NoteWriter(random, page).leaf, own_ink(page)
    middles = np.array([line.baseline.mean(axis=0) for line in leaf.lines])
    for x in random.permutation(middles[:, 0])[:20]:
        beside = middles[np.abs(middles[:, 0] - one_of(random, middles[:, 0].tolist())) < LINE_SIZE, 1]
        Dittos(leaf, ink, 0.85).in_column(x, beside[random.random(len(beside)) < random.uniform(0.3, 1)])
    return _aimed_at_additions(leaf.finished(), page)


def at_the_edge(random: Generator, stock: Materials) -> TrainingPage:
    if stock.noted and random.random() < 0.35:
        return cropped_close(random, one_of(random, stock.noted))
    return with_facing_strip(random, one_of(random, stock.upright))


def rewritten(random: Generator, stock: Materials) -> TrainingPage:
    script = one_of(random, one_of(random, scripts.FAMILIES))
    is_real = script.kind == ScriptClass.LATIN and random.random() < 0.4  # or its ground would tell a font
    hand = stock.latin_hand(random) if is_real else stock.hand_in(random, script)
    from_right = script.kind in (ScriptClass.ARABIC, ScriptClass.HEBREW)
    return rewritten_page(random, one_of(random, stock.upright), hand, from_right)


def single_line(random: Generator, stock: Materials) -> TrainingPage:
    """A line as it is cut from its page, with what its neighbours reach into it."""
    page = one_of(random, stock.upright)
    line = max((one_of(random, page.lines) for _ in range(3)), key=lambda line: line.length)
    room = line.height * random.uniform(0, 0.25, (2, 2)) + [(0, line.above), (0, line.below)]
    low = np.maximum(line.baseline.min(axis=0) - room[0], 0).astype(int)
    high = (line.baseline.max(axis=0) + room[1]).astype(int)
    rgb = page.rgb[low[1] : high[1] + 1, low[0] : high[0] + 1].copy()
    return TrainingPage(rgb, (replace(line, baseline=line.baseline - low),), doubted=page.doubted)


def thinned(random: Generator, stock: Materials) -> TrainingPage:
    return thinned_page(random, stock.letter_or_book(random))


def _aimed_at_additions(made: TrainingPage, page: TrainingPage) -> TrainingPage:
    added = [line.baseline for line in made.lines[len(page.lines) :]]
    added += [outline for _, outline in made.figures[len(page.figures) :]]
    return replace(made, hard_places=tuple(points.mean(axis=0) for points in added))
