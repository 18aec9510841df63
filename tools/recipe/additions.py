"""Real pages with added glosses, notes and numbers, or in which a passage is set off."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box, transform
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array, Points
from ocrd_manulines.training.augmentation import paper_of
from ocrd_manulines.training.pages import TrainingPage, TrueLine

from . import penwork
from .foliage import foliage
from .hands import LINE_SIZE
from .leaf import Leaf, Pen
from .stock import Materials


class NoteWriter:
    """Writes where the page is still free. On generated pages alone, glosses would be told by their made-up ground."""

    def __init__(self, random: Generator, page: TrainingPage, sheet: Box | None = None) -> None:
        scale = LINE_SIZE / page.line_height
        rgb = cv2.resize(page.rgb, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
        matrix = np.c_[scale * np.eye(2), np.full(2, (scale - 1) / 2)]
        area = Box(*scale * page.boxes[:, 0].min(axis=0), *scale * page.boxes[:, 1].max(axis=0))
        self.leaf = leaf = Leaf(random, rgb, area, sheet or Box(0, 0, *rgb.shape[1::-1]))
        leaf.lines = [
            replace(n, baseline=transform(n.baseline, matrix), above=scale * n.above, below=scale * n.below)
            for n in page.lines
        ]
        leaf.figures = [(kind, transform(outline, matrix)) for kind, outline in page.figures]
        leaf.doubted = page.doubted
        self._text = [
            n for n in leaf.lines if not n.roles and not n.is_gloss and np.ptp(n.baseline[:, 0]) > 5 * LINE_SIZE
        ]
        self._taken = _not_paper(rgb, area)
        for line in leaf.lines:
            self._take(line)
        for _, outline in leaf.figures:
            cv2.fillPoly(self._taken, [outline.astype(np.int32)], 1)

    def gloss(self, pen: Pen, share: float) -> None:
        """Words over that share of the lines."""
        random, pen = self.leaf.random, replace(pen, is_gloss=True)
        for line in self._text:
            x = random.uniform(*line.baseline[[0, -1], 0]) if random.random() < share else np.inf
            while x < line.baseline[-1, 0]:
                length = pen.height * np.exp(random.uniform(-0.2, 2.5))
                ends = np.array([x, x + length])
                lift = LINE_SIZE * random.triangular(0.34, 0.48, 0.8) + np.array([0, random.normal(0, 0.015) * length])
                self._write(pen, np.c_[ends, np.interp(ends, *line.baseline.T) - lift], shortest=0.8)
                x += length + LINE_SIZE * random.uniform(1.5, 12)

    def note(self, pen: Pen) -> None:
        """A block beside the text, whose lines may all but touch those of the text."""
        random, pen = self.leaf.random, replace(pen, roles=(CellMap.NOTE,))
        on_left, beside = random.random() < 0.5, self._text[random.integers(len(self._text))].baseline
        ends = np.array([line.baseline[0 if on_left else -1] for line in self._text])
        edge = beside[0 if on_left else -1]
        near = ends[(np.abs(ends - edge) < (3 * LINE_SIZE, 4 * LINE_SIZE)).all(axis=1), 0]
        gap, width = LINE_SIZE * random.triangular(-0.1, 0.1, 1), LINE_SIZE * random.uniform(1.5, 7)
        x = near.min() - gap - width if on_left else near.max() + gap
        pitch, rise = pen.height * random.uniform(0.8, 1.3), random.normal(0, random.choice([0.04, 0.04, 0.15]))
        for y in edge[1] + random.choice([0, random.uniform(0, LINE_SIZE)]) + pitch * np.arange(random.integers(1, 13)):
            self._write(pen, np.array([(x, y), (x + width, y + rise * width)]))

    def head_or_foot_note(self, pen: Pen, most: int = 5) -> None:
        """A few lines over or under the text, which need not keep to its edges."""
        random, area, pen = self.leaf.random, self.leaf.area, replace(pen, roles=(CellMap.NOTE,))
        width = area.width * random.uniform(0.15, 0.8)
        x = area.left + random.uniform(-3 * LINE_SIZE, area.width - width + 3 * LINE_SIZE)
        offsets = LINE_SIZE * random.uniform(0.2, 3) + pen.height * random.uniform(0.8, 1.2) * np.arange(most)
        rows = area.top - 0.8 * LINE_SIZE - offsets if random.random() < 0.5 else area.bottom + pen.height + offsets
        rise = random.normal(0, 0.02) * width
        for y in rows[: random.integers(1, most + 1)]:
            self._write(pen, np.array([(x, y), (x + width * random.uniform(0.7, 1), y + rise)]), shortest=3)

    def addition(self, pen: Pen) -> None:
        """A later reader goes on under a column, flush with it, so that only hand and ink set those lines apart."""
        random, pen = self.leaf.random, replace(pen, roles=(CellMap.NOTE,))
        x = self._text[random.integers(len(self._text))].baseline[:, 0].mean()
        column = np.array([n.baseline[[0, -1]] for n in self._text if n.baseline[0, 0] < x < n.baseline[-1, 0]])
        start, stop = column[column[:, 0, 1].argmax()]
        left, right = np.median(column[..., 0], axis=0)
        rise = (stop[1] - start[1]) / (stop[0] - start[0])
        for row in range(random.integers(1, 5)):
            y, length = start[1] + LINE_SIZE * (row + random.uniform(0.9, 1.1)), (right - left) * random.uniform(0.5, 1)
            self._write(pen, np.array([(left, y), (left + length, y + rise * length)]), shortest=3)

    def inset(self, colour: Array) -> None:
        """Part some lines as a scribe does who sets a passage into the column: by a stroke in a very narrow gap."""
        random, leaf = self.leaf.random, self.leaf
        first = self._text[random.integers(len(self._text))].baseline
        x, top = first[0] + (first[-1] - first[0]) * random.uniform(0.3, 0.7)
        half, bottom = LINE_SIZE * random.uniform(0.17, 0.42), top + LINE_SIZE * random.uniform(3, 14)
        crossed = [
            line
            for line in leaf.lines
            if line.baseline[0, 0] < x < line.baseline[-1, 0] and top - 4 < np.interp(x, *line.baseline.T) < bottom
        ]
        if len(crossed) < 3 or any(np.abs(line.baseline[[0, -1], 0] - x).min() < LINE_SIZE for line in crossed):
            return
        top, bottom = top - 0.7 * LINE_SIZE, max(np.interp(x, *line.baseline.T) for line in crossed) + 0.25 * LINE_SIZE
        gap = np.s_[max(0, int(top)) : int(bottom), int(x - half) : int(x + half)]
        leaf.rgb[gap] = cv2.blur(paper_of(leaf.rgb, 11), (5, 15))[gap]
        for line in crossed:
            leaf.lines.remove(line)
            for left, right in ((line.baseline[0, 0], x - half), (x + half, line.baseline[-1, 0])):
                stops = np.linspace(left, right, 8)
                leaf.lines.append(replace(line, baseline=np.c_[stops, np.interp(stops, *line.baseline.T)]))
        stroke = np.c_[x + random.normal(0, 0.8, 5), np.linspace(top, bottom, 5)]
        hook = np.array([LINE_SIZE * random.uniform(-2, 2), 0])
        for offset in (0,) if half < 0.3 * LINE_SIZE or random.random() < 0.5 else (-0.6 * half, 0.6 * half):
            leaf.rule(np.add([stroke[0] + hook, *stroke, stroke[-1] + hook], (offset, 0)), colour)

    def label(self, pen: Pen) -> None:
        """A leaf's number or a shelfmark, mostly in a corner above the text."""
        random, area, sheet = self.leaf.random, self.leaf.area, self.leaf.sheet
        x = random.choice([area.left, area.right, area.right, random.uniform(area.left, area.right), sheet.right])
        top, bottom = (sheet.top + LINE_SIZE / 2, area.top) if random.random() < 0.75 else (area.bottom, sheet.bottom)
        self._word(pen, x + LINE_SIZE * random.uniform(-3, 3), top + random.random() * (bottom - top))

    def mark(self, pen: Pen) -> None:
        """A lone word or number in a side margin."""
        random, area, sheet = self.leaf.random, self.leaf.area, self.leaf.sheet
        left, right = (sheet.left, area.left - 2 * pen.height) if random.random() < 0.5 else (area.right, sheet.right)
        x, y = left + random.random() * (right - left), random.uniform(area.top, area.bottom)
        self._word(replace(pen, roles=(CellMap.NOTE,)), x, y)

    def sideways(self, pen: Pen) -> None:
        """One line or a few, up or down a side margin, where a writer goes on once the page is full."""
        random, area, sheet = self.leaf.random, self.leaf.area, self.leaf.sheet
        pen, step = replace(pen, roles=(CellMap.NOTE,)), random.choice([-1, 1]) * pen.height
        x = (area.left if step < 0 else area.right) + step * random.uniform(0.7, 1.6)
        ends = np.sort(random.uniform(area.top, area.bottom, 2))[:: random.choice([1, -1])]
        is_ruled = random.random() < 0.25
        for _ in range(random.choice([1, 1, 2, 3])):
            if sheet.left < x < sheet.right:
                self._write(pen, np.c_[x + random.normal(0, 2, 2), ends], shortest=3)
                if is_ruled:
                    self.leaf.rule(np.c_[np.full(2, x + 4 * np.sign(ends[0] - ends[1])), ends], pen.colour)
            x += step * random.uniform(0.9, 1.5)

    def _word(self, pen: Pen, x: float, y: float) -> None:
        random, sheet = self.leaf.random, self.leaf.sheet
        words = [
            pen.hand.words[index] for index in random.integers(len(pen.hand.words), size=random.choice([1, 1, 1, 2]))
        ]
        number = np.hstack(words)
        width, count = pen.zoom * (number.shape[1] + 1), len(self.leaf.lines)
        x = np.clip(x, sheet.left, sheet.right - width)
        ends = np.array([(x, y), (x + width, y + random.normal(0, 0.08) * width)])
        self._write(replace(pen, hand=replace(pen.hand, words=[number])), ends, shortest=0.9 * width / pen.height)
        if len(self.leaf.lines) > count and (chance := random.random()) < 0.25:  # underlined, or in a ring
            angles = np.linspace(0, 2 * np.pi, 30)
            ring = np.c_[np.cos(angles), np.sin(angles)] * (0.6 * width + 5, 0.65 * pen.height) - (0, 0.25 * pen.height)
            self.leaf.rule(ring + ends.mean(axis=0) if chance < 0.12 else np.add(ends, (0, 3)), pen.colour)

    def adorn(self) -> None:
        """Fill stretches of the margins, which are then taken."""
        random, area, sheet, is_leafy = (
            self.leaf.random,
            self.leaf.area,
            self.leaf.sheet,
            self.leaf.random.random() < 0.55,
        )
        for _ in range(25):
            depth = LINE_SIZE * (random.uniform(1.5, 4) if is_leafy else random.uniform(0.5, 1.5))
            gap = LINE_SIZE * (0.3 + 3 * random.random() ** 2)
            (left, right), (top, bottom) = np.sort(random.uniform(area[:2], area[2:], (2, 2)).T)
            box = [
                Box(left, area.bottom + gap, right, area.bottom + gap + depth),
                Box(left, area.top - 0.6 * LINE_SIZE - gap - depth, right, area.top - 0.6 * LINE_SIZE - gap),
                Box(area.left - gap - depth, top, area.left - gap, bottom),
                Box(area.right + gap, top, area.right + gap + depth, bottom),
            ][random.choice(4, p=(0.4, 0.3, 0.15, 0.15))]
            is_on_sheet = (np.greater(box[:2], sheet[:2]) & np.less(box[2:], sheet[2:])).all()
            room = self._taken[int(box.top) : int(box.bottom), int(box.left) : int(box.right)]
            if is_on_sheet and min(room.shape) >= int(depth) and max(room.shape) > 3 * LINE_SIZE and not room.any():
                band = penwork.painted_band if random.random() < 0.25 else penwork.flourished_band
                (foliage if is_leafy else band)(self.leaf, box)
                room[:] = 1

    def blot(self) -> None:
        """Where a number or a short note might stand."""
        random = self.leaf.random
        centre = random.uniform(self.leaf.sheet[:2], self.leaf.sheet[2:])
        x, y = (centre - LINE_SIZE).clip(0).astype(int)
        if not self._taken[y : y + 2 * LINE_SIZE, x : x + 2 * LINE_SIZE].any():
            penwork.blot(self.leaf, centre, LINE_SIZE * random.uniform(0.15, 0.7))

    def _write(self, pen: Pen, ends: Points, shortest: float = 1.2) -> None:
        """Along the longest free stretch between two points, if that is so many times the pen's height."""
        run = ends[1] - ends[0]
        points, up = np.linspace(*ends, int(np.abs(run).max()) + 1), run[::-1] * (1, -1) / np.hypot(*run)
        bodies = (points[:, None] + pen.height * np.outer((0, 0.3), up)).astype(int)
        x, y = np.moveaxis(bodies.clip(0, np.array(self._taken.shape[::-1]) - 1), 2, 0)
        stops = np.flatnonzero(np.r_[True, self._taken[y, x].any(axis=1), True])
        first, length = stops[np.diff(stops).argmax()], np.diff(stops).max() - 1
        if length > shortest * pen.height:
            self.leaf.write(pen, tuple(points[first]), length, -np.degrees(np.arctan2(*run[::-1])))
            self._take(self.leaf.lines[-1])

    def _take(self, line: TrueLine) -> None:
        cv2.fillPoly(self._taken, [line.band(0.5, 0.3).astype(np.int32)], 1)


def numbered(stock: Materials, annotator: NoteWriter) -> TrainingPage:
    """With many numbers, to outweigh those that the truth of real pages leaves out."""
    for _ in range(8):
        annotator.label(stock.archivist(annotator.leaf.random))
    for _ in range(3):
        annotator.blot()
    return annotator.leaf.finished()


def _not_paper(rgb: Array, text: Box) -> Array:
    """The scanner's bed and the rim of the image."""
    smooth = cv2.blur(rgb[..., 1], (LINE_SIZE, LINE_SIZE))
    left, top, right, bottom = np.maximum(text, 0).astype(int)
    paper = np.quantile(rgb[top : bottom + 1, left : right + 1, 1], 0.85)
    taken = ((smooth < 0.6 * paper) | (smooth > 1.25 * paper)).view(np.uint8)
    return cv2.rectangle(taken, (0, 0), (rgb.shape[1] - 1, rgb.shape[0] - 1), 1, LINE_SIZE // 2)
