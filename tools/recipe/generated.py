"""Generated pages, which hold what the real ones lack: other scripts, tables, glosses, turned notes, blank leaves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.training import augmentation
from ocrd_manulines.training.bodies import with_lifts
from ocrd_manulines.training.pages import ScriptClass, TrainingPage

from . import banners, grounds, margins, ornaments, prose, scripts
from .additions import NoteWriter
from .clutter import cluttered_page
from .digits import penned_numbers
from .drawings import drawing
from .drawn import drawn_page
from .entries import entries
from .facing import cropped_close, with_facing_strip
from .foliage import foliage
from .hands import LINE_SIZE, Hand, chancery, copied_hand, font_hand, invented, widened
from .leaf import RED, Pen, ink_colour
from .opening import opening_page
from .prose import WritingStyle
from .registers import register
from .rewritten import rewritten_page
from .stock import Materials, one_of, own_ink, pen_for, smaller
from .thinned import thinned_page


class PageGenerator:
    """Makes pages from fonts, and from the words, paper and figures of the real pages that it is given."""

    def __init__(self, real: Sequence[TrainingPage]) -> None:
        self._stock = Materials(real)

    def page(self, seed: int) -> TrainingPage:
        """The same seed gives the same page."""
        random = np.random.default_rng([9, seed])
        kinds = {
            self._arabic: 0.1,
            self._hebrew: 0.15,
            self._unknown: 0.06,
            self._rewritten: 0.22,
            self._single_line: 0.02,
            opening_page: 0.04,
            self._leaves: 0.12,
            self._other: 0.09,
            self._latin: 0.08,
            self._annotated: 0.22,
            self._glossed: 0.28,
            self._charter: 0.05,
            self._table: 0.3,
            self._entries: 0.08,
            self._sparse: 0.07,
            self._illustrated: 0.17,
            self._vertical: 0.06,
            self._blank: 0.06,
            self._at_the_edge: 0.14,
            self._in_a_later_hand: 0.1,
            self._decorated: 0.2,
            self._thinned: 0.3,
            self._written_sideways: 0.12,
            self._with_banners: 0.07,
            cluttered_page: 0.02,
            drawn_page: 0.03,
        }
        shares = np.array([*kinds.values()])
        return with_lifts(list(kinds)[random.choice(len(kinds), p=shares / shares.sum())](random))

    def _arabic(self, random: Generator) -> TrainingPage:
        pen = pen_for(random, self._stock.hand_in(random, scripts.NASTALIQ if random.random() < 0.3 else scripts.NASKH))
        leaf = self._stock.leaf(random, random.uniform(11, 20), 20, random.choice([2.5, 6]))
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

    def _leaves(self, random: Generator) -> TrainingPage:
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
            margin = leaf.area._replace(
                left=leaf.sheet.left + 5, right=leaf.area.left - LINE_SIZE * random.uniform(0.4, 1)
            )
            prose.notes(leaf, margin, replace(pen, zoom=random.uniform(0.75, 1)), 0, dense=True)
        if not is_palm:
            for x in (leaf.area.left - 6, leaf.area.left - 11, leaf.area.right + 6, leaf.area.right + 11):
                leaf.rule(
                    np.array([(x, leaf.sheet.top), (x, leaf.sheet.bottom)]), np.array(RED, np.float32) * (x % 3) / 3
                )
            margins.fill(leaf, pen, manner, noted=0.3, turned=0.1)
        return leaf.finished()

    def _at_the_edge(self, random: Generator) -> TrainingPage:
        if self._stock.noted and random.random() < 0.35:
            return cropped_close(random, one_of(random, self._stock.noted))
        return with_facing_strip(random, one_of(random, self._stock.upright))

    def _other(self, random: Generator) -> TrainingPage:
        return self._book(random, self._stock.hand_in(random, one_of(random, scripts.OTHERS)), 0.15)

    def _hebrew(self, random: Generator) -> TrainingPage:
        script = scripts.SQUARE_HEBREW if random.random() < 0.35 else scripts.CURSIVE_HEBREW
        return self._book(random, self._stock.hand_in(random, script), 0.05, from_right=True)

    def _unknown(self, random: Generator) -> TrainingPage:
        if random.random() < 0.4:
            return self._book(random, font_hand(random, one_of(random, scripts.RARE)), 0.1)
        return self._book(random, invented(random, self._stock.latin_hand(random)), 0.1)

    def _rewritten(self, random: Generator) -> TrainingPage:
        script = one_of(random, one_of(random, scripts.FAMILIES))
        is_real = script.kind == ScriptClass.LATIN and random.random() < 0.4  # or its ground would tell a font
        hand = self._stock.latin_hand(random) if is_real else self._stock.hand_in(random, script)
        from_right = script.kind in (ScriptClass.ARABIC, ScriptClass.HEBREW)
        return rewritten_page(random, one_of(random, self._stock.upright), hand, from_right)

    def _single_line(self, random: Generator) -> TrainingPage:
        """A line as it is cut from its page, with what its neighbours reach into it."""
        page = one_of(random, self._stock.upright)
        line = max((one_of(random, page.lines) for _ in range(3)), key=lambda line: line.length)
        room = line.height * random.uniform(0, 0.25, (2, 2)) + [(0, line.above), (0, line.below)]
        low = np.maximum(line.baseline.min(axis=0) - room[0], 0).astype(int)
        high = (line.baseline.max(axis=0) + room[1]).astype(int)
        rgb = page.rgb[low[1] : high[1] + 1, low[0] : high[0] + 1].copy()
        return TrainingPage(rgb, (replace(line, baseline=line.baseline - low),), doubted=page.doubted)

    def _latin(self, random: Generator) -> TrainingPage:
        return self._book(random, self._stock.latin_hand(random), 0.6)

    def _annotated(self, random: Generator) -> TrainingPage:
        page = one_of(random, self._stock.upright)
        annotator = NoteWriter(random, page)
        hand = (copied_hand(random, page) if random.random() < 0.4 else None) or self._stock.latin_hand(random)
        pen = Pen(hand, own_ink(page) if random.random() < 0.6 else ink_colour(random))
        if random.random() < 0.7:
            annotator.gloss(smaller(random, pen, random.choice([0.62, 0.9])), random.uniform(0.15, 0.9))
        for _ in range(random.integers(2, 5)):
            small = smaller(random, pen, 1.25)
            for _ in range(3):
                annotator.note(small)
        for _ in range(random.integers(3)):
            annotator.head_or_foot_note(smaller(random, replace(pen, hand=self._stock.latin_hand(random)), 1.0))
        for _ in range(random.choice([0, 0, 3])):
            annotator.inset(np.array(RED, np.float32) * random.uniform(0.5, 1) if random.random() < 0.6 else pen.colour)
        margins.stamp(annotator.leaf, 0.3)
        return self._numbered(annotator)

    def _in_a_later_hand(self, random: Generator) -> TrainingPage:
        """A book with a reader's lines under a column, or any page with an archivist's remark in pencil."""
        hand = self._stock.latin_hand(random, cursive=True)
        if random.random() < 0.55:
            page = one_of(random, self._stock.books)
            annotator = NoteWriter(random, page)
            ink = own_ink(page) if random.random() < 0.5 else ink_colour(random)
            annotator.addition(Pen(hand, ink * np.float32(random.uniform(0.4, 0.9)), random.uniform(0.7, 1.1)))
        else:
            page = self._sparse(random) if random.random() < 0.5 else one_of(random, self._stock.upright)
            if not page.lines:
                return page
            annotator, pencil = NoteWriter(random, page), np.full(3, random.uniform(0.15, 0.45), np.float32)
            for _ in range(2):
                hand = penned_numbers(random, 12) if random.random() < 0.3 else hand
                annotator.head_or_foot_note(Pen(hand, pencil, random.uniform(0.7, 1.3)), most=2)
        return _aimed_at_additions(annotator.leaf.finished(), page)

    def _decorated(self, random: Generator) -> TrainingPage:
        """A real page with shelfmarks and lone words in its margins, and mostly with tendrils or flourishing."""
        page = one_of(random, self._stock.books if (is_adorned := random.random() < 0.6) else self._stock.upright)
        annotator = NoteWriter(random, page)
        if is_adorned:
            annotator.adorn()
        pen = Pen(copied_hand(random, page) or self._stock.latin_hand(random), own_ink(page))
        if random.random() < 0.25:  # the writer's own corrections
            annotator.gloss(replace(pen, zoom=random.uniform(0.55, 0.9)), 0.1)
        for _ in range(random.integers(8)):
            is_number = random.random() < 0.3
            annotator.mark(self._stock.archivist(random) if is_number else smaller(random, pen, 1.2))
        return _aimed_at_additions(self._numbered(annotator), page)

    def _thinned(self, random: Generator) -> TrainingPage:
        return thinned_page(random, one_of(random, self._stock.letters if random.random() < 0.6 else self._stock.books))

    def _written_sideways(self, random: Generator) -> TrainingPage:
        """Without such lines, all that runs along a margin passes for an ornament."""
        page = one_of(random, self._stock.letters if random.random() < 0.6 else self._stock.books)
        annotator, hand = NoteWriter(random, page), copied_hand(random, page) or self._stock.latin_hand(random)
        for _ in range(5):
            annotator.sideways(Pen(hand, own_ink(page), random.uniform(0.6, 1.1)))
        return _aimed_at_additions(annotator.leaf.finished(), page)

    def _with_banners(self, random: Generator) -> TrainingPage:
        leaf = self._stock.leaf(random, random.uniform(14, 24), 22, 2.5)
        script = one_of(random, (scripts.PRINT, scripts.PRINT, scripts.CAPITALS, scripts.NASKH))
        hands = self._stock.latin_hand(random), font_hand(random, script, 20)
        banners.sections(
            leaf, pen_for(random, one_of(random, hands)), pen_for(random, hands[int(random.random() < 0.7)])
        )
        return leaf.finished()

    def _glossed(self, random: Generator) -> TrainingPage:
        """A school book, in which several readers have written between the lines, mostly in a thinner ink."""
        page = one_of(random, self._stock.upright)
        annotator = NoteWriter(random, page)
        for _ in range(random.integers(2, 4)):
            hand = (copied_hand(random, page) if random.random() < 0.3 else None) or self._stock.latin_hand(random)
            ink = own_ink(page) if random.random() < 0.7 else ink_colour(random)
            thinned = 1 - (1 - ink.clip(0, 0.95)) ** random.triangular(0.2, 0.5, 1.3)
            hand = widened(hand, random.uniform(1, 1.5))
            pen = Pen(hand, thinned.astype(np.float32), random.triangular(0.3, 0.45, 0.7))
            annotator.gloss(pen, random.uniform(0.15, 0.6))
            for _ in range(3):
                annotator.note(replace(pen, zoom=pen.zoom * random.uniform(1, 1.3)))
        return annotator.leaf.finished()

    def _numbered(self, annotator: NoteWriter) -> TrainingPage:
        """With many numbers, to outweigh those that the truth of real pages leaves out."""
        for _ in range(8):
            annotator.label(self._stock.archivist(annotator.leaf.random))
        for _ in range(3):
            annotator.blot()
        return annotator.leaf.finished()

    def _charter(self, random: Generator) -> TrainingPage:
        leaf = grounds.made_leaf(random, random.uniform(22, 32), random.uniform(7, 14), 2.5, rough=2, below=9)
        if random.random() < 0.7:  # the foot is folded up, to bear the seals
            foot = leaf.sheet._replace(top=(leaf.area.bottom + LINE_SIZE / 2))
            leaf.rule(foot.corners[:2], np.full(3, random.uniform(0.2, 0.6), np.float32), int(random.integers(1, 4)))
        pen = pen_for(random, chancery(random, self._stock.latin_hand(random)))
        prose.column(leaf, leaf.area, pen, pen, WritingStyle(random.uniform(1.1, 1.9), ragged=0.03))
        for x in random.uniform(leaf.area.left + 2 * LINE_SIZE, leaf.area.right - 2 * LINE_SIZE, random.integers(3)):
            ornaments.seal(leaf, np.array([x, leaf.sheet.bottom + LINE_SIZE * random.uniform(4, 6)]))
        margins.stamp(leaf, 0.3)
        return self._numbered(NoteWriter(random, leaf.finished(), leaf.sheet))

    def _book(self, random: Generator, hand: Hand, glossed: float, from_right: bool = False) -> TrainingPage:
        pen, is_glossed = pen_for(random, hand), random.random() < glossed
        leaf = self._stock.leaf(random, random.uniform(16, 26), 21, random.choice([3, 6]))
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
        small = smaller(random, replace(pen, hand=self._stock.latin_hand(random)) if glossed > 0.5 else pen)
        count, gutter = int(random.choice([1, 1, 1, 2, 2, 3, 4])), LINE_SIZE * random.uniform(0.8, 2)
        width = (leaf.area.width + gutter) / count
        for left in leaf.area.left + width * np.arange(count):
            prose.column(
                leaf,
                leaf.area._replace(left=left, right=left + width - gutter),
                pen,
                small,
                manner,
                self._stock.cutouts,
            )
        margins.fill(leaf, pen, manner, noted=0.75 if is_glossed else 0.3, turned=0.12)
        return leaf.finished()

    def _illustrated(self, random: Generator) -> TrainingPage:
        """A painting or a drawing above or below the text, and at times a painted border."""
        leaf, pen = (
            self._stock.leaf(random, 17, 22, random.choice([3.5, 5])),
            pen_for(random, self._stock.latin_hand(random)),
        )
        area, (source, figure) = leaf.area, one_of(random, self._stock.pictures)
        middle = area.top + area.height * random.uniform(0.3, 0.7)
        picture, text = (area._replace(bottom=middle), area._replace(top=middle + 5))[:: random.choice([1, -1])]
        picture = picture._replace(left=picture.left + picture.width * random.uniform(0, 0.4))
        if random.random() < 0.75:
            drawing(leaf, picture, source, figure[1])
        else:
            ornaments.paste(leaf, source, figure, picture)
        prose.column(leaf, text, pen, pen, WritingStyle(random.uniform(0.9, 1.5), interrupted=0.1), self._stock.cutouts)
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
        return self._numbered(NoteWriter(random, leaf.finished(), sheet)) if leaf.lines else leaf.finished()

    def _table(self, random: Generator) -> TrainingPage:
        leaf = self._stock.leaf(random, random.uniform(24, 32), 24, 1.5)
        numerals = self._stock.numerals if random.random() < 0.5 else penned_numbers(random, 30)
        register(leaf, pen_for(random, self._stock.latin_hand(random, cursive=True)), numerals)
        return leaf.finished()

    def _entries(self, random: Generator) -> TrainingPage:
        leaf = self._stock.leaf(random, random.uniform(18, 26), 22, 2)
        entries(leaf, pen_for(random, self._stock.latin_hand(random, cursive=True)))
        return leaf.finished()

    def _sparse(self, random: Generator) -> TrainingPage:
        """A title, an address, or a picture with its caption."""
        leaf = self._stock.leaf(random, 18, 22, 2.5)
        area, pen = leaf.area, pen_for(random, self._stock.latin_hand(random))
        formal = pen_for(random, font_hand(random, one_of(random, (scripts.PRINT, scripts.CURSIVE)), 14))
        capitals = pen_for(random, font_hand(random, scripts.CAPITALS, 14))
        rubric = replace(capitals, colour=np.array(RED, np.float32) * np.float32(random.uniform(0.3, 0.9)))
        pens = (pen, pen, formal, capitals, rubric)
        y = area.top + random.uniform(0, 5 * LINE_SIZE)
        while y < area.bottom - 2 * LINE_SIZE:
            if random.random() < 0.15:
                source, figure = self._stock.cutouts[random.integers(len(self._stock.cutouts))]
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

    def _vertical(self, random: Generator) -> TrainingPage:
        """It is written lying on its side; half of the pages stay so, as the network sees them once they are turned."""
        pen = replace(pen_for(random, font_hand(random, one_of(random, scripts.VERTICAL))), roles=(CellMap.VERTICAL,))
        leaf = grounds.made_leaf(random, random.uniform(14, 22), 20, 2.5)
        pitch, is_ruled = LINE_SIZE * random.uniform(1, 1.7), random.random() < 0.4
        readings = (
            replace(pen, zoom=0.35, is_truth=False) if pitch > 1.2 * LINE_SIZE and random.random() < 0.4 else None
        )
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

    def _blank(self, random: Generator) -> TrainingPage:
        chance = random.random()
        if chance < 0.2:
            return grounds.binding(random).finished()
        if chance < 0.55:
            return grounds.erased(random, one_of(random, self._stock.real))
        leaf = self._stock.leaf(random, 20, 24, 3)
        if chance < 0.88:
            back = one_of(random, self._stock.real).rgb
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


def _aimed_at_additions(made: TrainingPage, page: TrainingPage) -> TrainingPage:
    added = [line.baseline for line in made.lines[len(page.lines) :]]
    added += [outline for _, outline in made.figures[len(page.figures) :]]
    return replace(made, hard_places=tuple(points.mean(axis=0) for points in added))
