"""Generated pages of running text, in many scripts."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.training.pages import TrainingPage

from . import grounds, margins, ornaments, prose, scripts
from .additions import NoteWriter, numbered
from .drawings import drawing
from .foliage import foliage
from .hands import LINE_SIZE, Hand, font_hand, invented
from .leaf import RED, ink_colour
from .prose import WritingStyle
from .stock import Materials, one_of, pen_for, smaller


def in_arabic(random: Generator, stock: Materials) -> TrainingPage:
    pen = pen_for(random, stock.hand_in(random, scripts.NASTALIQ if random.random() < 0.3 else scripts.NASKH))
    leaf = stock.leaf(random, random.uniform(11, 20), 20, random.choice([2.5, 6]))
    manner = WritingStyle(random.triangular(0.75, 0.95, 1.7), True, 0.25 * (random.random() < 0.2))
    area = leaf.area
    if random.random() < 0.3:
        manner = replace(manner, caesura=random.uniform(0.6, 2.8), ragged=0)
        for offset in (
            manner.caesura * LINE_SIZE * np.array([-0.35, -0.25, 0.25, 0.35]) if random.random() < 0.55 else ()
        ):
            x = (area.left + area.right) / 2 + offset
            leaf.rule(np.array([(x, area.top), (x, area.bottom)]), ink_colour(random), int(random.integers(1, 3)))
    if random.random() < 0.3:
        margins.headpiece(leaf, area._replace(bottom=(top := area.top + LINE_SIZE * random.uniform(2, 7))), pen)
        area = area._replace(top=top + LINE_SIZE / 3)
    prose.column(leaf, area, pen, smaller(random, pen), manner)
    margins.frames(leaf, 0.35)
    margins.fill(leaf, pen, manner, noted=0.55, turned=0.7)
    return leaf.finished()


def in_hebrew(random: Generator, stock: Materials) -> TrainingPage:
    script = scripts.SQUARE_HEBREW if random.random() < 0.35 else scripts.CURSIVE_HEBREW
    return _book(random, stock, stock.hand_in(random, script), 0.05, from_right=True)


def in_another_script(random: Generator, stock: Materials) -> TrainingPage:
    return _book(random, stock, stock.hand_in(random, one_of(random, scripts.OTHERS)), 0.15)


def in_an_unknown_script(random: Generator, stock: Materials) -> TrainingPage:
    if random.random() < 0.4:
        return _book(random, stock, font_hand(random, one_of(random, scripts.RARE)), 0.1)
    return _book(random, stock, invented(random, stock.latin_hand(random)), 0.1)


def in_latin(random: Generator, stock: Materials) -> TrainingPage:
    return _book(random, stock, stock.latin_hand(random), 0.6)


def leaves(random: Generator, stock: Materials) -> TrainingPage:
    """The wide leaves of South and South-East Asia, of paper or palm."""
    is_palm = random.random() < 0.55
    script = one_of(random, scripts.SOUTHERN) if is_palm or random.random() < 0.2 else scripts.DEVANAGARI
    pen = pen_for(random, font_hand(random, script, is_scratched=is_palm and random.random() < 0.7))
    tones, rough = (grounds.PALMS, 3) if is_palm else (grounds.PAPERS, 1)
    leaf = grounds.made_leaf(
        random, random.uniform(24, 34), random.uniform(6, 13), random.uniform(1, 3) if is_palm else 3, tones, rough
    )
    manner = WritingStyle(random.uniform(0.7, 1.3), ragged=0.04)
    if random.random() < 0.8:  # the room for the string's hole
        x, y = (leaf.area.corners.mean(axis=0) + random.normal(0, (3 * LINE_SIZE, 5))).astype(int).tolist()
        high, wide = int(LINE_SIZE * random.choice([1, 1.5, 2, 2.5, 9])), int(LINE_SIZE * random.uniform(0.6, 2.2))
        manner = replace(manner, holed=Box(x - wide, y - high, x + wide, y + high + LINE_SIZE / 2))
        radius = int(min(high, wide, 1.3 * LINE_SIZE) * random.uniform(0.25, 0.95))
        for inset, tone in enumerate(random.choice([20.0, 60.0, 250.0, 250.0], 2).tolist()):  # with its shadow
            cv2.circle(leaf.rgb, (x + 2 * inset, y + inset), radius - 2 * inset, 3 * [tone], -1, cv2.LINE_AA)
    prose.column(leaf, leaf.area, pen, pen, manner)
    if is_palm and random.random() < 0.6:  # the title stands in the left margin
        margin = leaf.area._replace(left=leaf.sheet.left + 5, right=leaf.area.left - LINE_SIZE * random.uniform(0.4, 1))
        prose.notes(leaf, margin, replace(pen, zoom=random.uniform(0.75, 1)), 0, dense=True)
    if not is_palm:
        for x in (leaf.area.left - 6, leaf.area.left - 11, leaf.area.right + 6, leaf.area.right + 11):
            leaf.rule(np.array([(x, leaf.sheet.top), (x, leaf.sheet.bottom)]), np.array(RED, np.float32) * (x % 3) / 3)
        margins.fill(leaf, pen, manner, noted=0.3, turned=0.1)
    return leaf.finished()


def vertical(random: Generator, stock: Materials) -> TrainingPage:
    """It is written lying on its side; half of the pages stay so, as the network sees them once they are turned."""
    pen = replace(pen_for(random, font_hand(random, one_of(random, scripts.VERTICAL))), roles=(CellMap.VERTICAL,))
    leaf = grounds.made_leaf(random, random.uniform(14, 22), 20, 2.5)
    pitch, is_ruled = LINE_SIZE * random.uniform(1, 1.7), random.random() < 0.4
    readings = replace(pen, zoom=0.35, is_truth=False) if pitch > 1.2 * LINE_SIZE and random.random() < 0.4 else None
    for y in np.arange(leaf.area.top + pitch / 2, leaf.area.bottom - pitch / 3, pitch):
        indent = LINE_SIZE * random.choice([0, 0, 0, 1, 2])
        length = (leaf.area.width - indent) * min(1, random.uniform(0.15, 3))
        leaf.write(pen, (leaf.area.left + indent, y), length, random.normal(0, 0.3))
        for x in random.uniform(0, length, 4) if readings else ():
            leaf.write(readings, (leaf.area.left + indent + x, y - 0.55 * LINE_SIZE), LINE_SIZE)
        if is_ruled:
            leaf.rule(np.array([(leaf.area.left, y + pitch / 2), (leaf.area.right, y + pitch / 2)]), pen.colour)
    margins.frames(leaf, 0.6)
    margins.stamp(leaf, 0.4)
    return leaf.finished(turn_clockwise=random.random() < 0.45)


def illustrated(random: Generator, stock: Materials) -> TrainingPage:
    """A painting or a drawing above or below the text, and at times a painted border."""
    leaf, pen = (
        stock.leaf(random, 17, 22, random.choice([3.5, 5])),
        pen_for(random, stock.latin_hand(random)),
    )
    area, (source, figure) = leaf.area, one_of(random, stock.pictures)
    middle = area.top + area.height * random.uniform(0.3, 0.7)
    picture, text = (area._replace(bottom=middle), area._replace(top=middle + 5))[:: random.choice([1, -1])]
    picture = picture._replace(left=picture.left + picture.width * random.uniform(0, 0.4))
    if random.random() < 0.75:
        drawing(leaf, picture, source, figure[1])
    else:
        ornaments.paste(leaf, source, figure, picture)
    prose.column(leaf, text, pen, pen, WritingStyle(random.uniform(0.9, 1.5), interrupted=0.1), stock.cutouts)
    sheet = leaf.sheet
    sides = (
        sheet._replace(right=area.left - 6),
        sheet._replace(left=area.right + 6),
        sheet._replace(top=area.bottom + 10),
    )
    style = random.choice(["plain", "painted", "leafy", "barred"], p=(0.25, 0.2, 0.4, 0.15))
    for side in sides:
        strip = Box(*(side + np.array([5, 5, -5, -5])))
        if style == "plain" or min(strip.width, strip.height) < LINE_SIZE:
            continue
        if style == "leafy":
            foliage(leaf, strip)
        elif style == "painted":
            ornaments.border(leaf, strip, source, figure[1])
        else:
            thin = LINE_SIZE * random.uniform(0.4, 1)
            is_tall = strip.height > strip.width
            bar = strip._replace(right=strip.left + thin) if is_tall else strip._replace(bottom=strip.top + thin)
            ornaments.pattern(leaf, bar)
    return numbered(stock, NoteWriter(random, leaf.finished(), sheet)) if leaf.lines else leaf.finished()


def _book(random: Generator, stock: Materials, hand: Hand, glossed: float, from_right: bool = False) -> TrainingPage:
    pen, is_glossed = pen_for(random, hand), random.random() < glossed
    leaf = stock.leaf(random, random.uniform(16, 26), 21, random.choice([3, 6]))
    manner = WritingStyle(
        random.uniform(1.0, 1.7) if is_glossed else random.triangular(0.75, 0.95, 1.9),
        from_right,
        glossed=random.uniform(0.25, 0.9) * is_glossed,
        interrupted=random.choice([0, 0.12]),
        ragged=random.choice([0.1, 0.1, 0.8]),
        is_sung=not is_glossed and not from_right and random.random() < 0.2,
        is_ruled=random.random() < 0.25,
        has_fillers=random.random() < 0.3,
    )
    small = smaller(random, replace(pen, hand=stock.latin_hand(random)) if glossed > 0.5 else pen)
    count, gutter = int(random.choice([1, 1, 1, 2, 2, 3, 4])), LINE_SIZE * random.uniform(0.8, 2)
    width = (leaf.area.width + gutter) / count
    for left in leaf.area.left + width * np.arange(count):
        prose.column(
            leaf,
            leaf.area._replace(left=left, right=left + width - gutter),
            pen,
            small,
            manner,
            stock.cutouts,
        )
    margins.fill(leaf, pen, manner, noted=0.75 if is_glossed else 0.3, turned=0.12)
    return leaf.finished()
