"""Seeded registers whose tables, cells and lines are known exactly. Lengths are in pitches, unless said otherwise."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..imaging.geometry import Box
from ..records import Cell, Line, Pitch, Points, Region, Segmentation, Table
from .canvas import Canvas, Colour
from .options import PageOptions
from .page import SyntheticPage
from .scribe import INK_COLOUR, Scribe
from .scripts import SCRIPTS

MARGIN, FOLD_WIDTH, PADDING = 2.5, 2.0, 0.4
HEADER_HEIGHT, PROSE_LINES = 2.6, 3
MAX_NUMBER_WIDTH = 3.0  # a narrower column has one short line in each row
RULE_COLOUR, FAINT_RULE_COLOUR = (96, 84, 78), (226, 222, 218)
WORDS = ("Anna", "Huber", "Maria", "Bauer", "Josef", "Weber", "Passau", "March", "June", "Smith", "farmer", "widow")


@dataclass(frozen=True)
class RegisterOptions:
    """The keywords of `generate_register`.

    Attributes
    ----------
    widths : of the columns, in the order of reading.
    rows : how many entries there are under the header.
    lines : the most lines in a cell. One column of each row has as many.
    row_gap : the empty space in a row.
    column_rules, row_rules : whether these are drawn. The header is ruled off if either is.
    header : a first row of headings.
    group : the first and last column under a shared heading, which makes the header two rows high.
    empty, faint : the columns without entries, and those whose leading rule can hardly be seen.
    fold : the column that begins on the second page of a spread; 0 for a single page.
    offset : how much lower that page lies.
    tables : how many there are, under each other, with a line of prose between them.
    prose : a paragraph above the tables and one below.
    printed : the entries are words and numbers in print, which a recognizer can read; each line has its `text`.
    pitch, script, skew, curvature : as in `PageOptions`.
    """

    widths: Sequence[float] = (2.4, 6, 5, 7, 4)
    rows: int = 6
    lines: int = 2
    row_gap: float = 0.9
    column_rules: bool = True
    row_rules: bool = False
    header: bool = True
    group: tuple[int, int] | None = None
    empty: Sequence[int] = ()
    faint: Sequence[int] = ()
    fold: int = 0
    offset: float = 0
    tables: int = 1
    prose: bool = False
    printed: bool = False
    pitch: float = 28
    script: str = "latin"
    skew: float = 0
    curvature: float = 0


def generate_register(seed: int = 0, **options: Any) -> SyntheticPage:
    """Draw a page of a register. `RegisterOptions` lists the options. The truth has every cell, row by row.

    >>> table = generate_register(1, widths=(3, 6, 5), rows=4).truth.tables[0]
    >>> table.rows, table.columns
    (5, 3)
    """
    return _Register(RegisterOptions(**options), np.random.default_rng(seed)).page()


class _BentCanvas(Canvas):
    """A leaf whose rows follow a wave, and lie lower to the right of a fold. Lengths are in pixels."""

    def __init__(self, size: tuple[int, int], skew: float, wave: float, fold: float, offset: float) -> None:
        super().__init__(size, skew, scanner_bed=False)
        self._wave, self._fold, self._offset = wave, fold, offset
        self._shift = np.subtract((self.width, self.height), size) / 2  # the table keeps its size when it is skewed

    def to_image(self, points: Points) -> Points:
        x, y = points[..., 0], points[..., 1]
        drop = self._wave / 2 * np.sin(1.5 * np.pi * x / self.size[0]) + self._offset * (x > self._fold)
        return super().to_image(np.stack([x, y + drop], axis=-1) + self._shift)

    def print(self, text: str, start: Points, font: Any) -> None:
        left, foot = self.to_image(start).round().astype(int)
        stamp = Image.new("RGB", (int(font.getlength(text)) + 2, 2 * int(font.size)), "white")
        ImageDraw.Draw(stamp).text((0, int(font.size)), text, INK_COLOUR, font, anchor="ls")
        part = self._pigment[foot - int(font.size) :, left:][: stamp.height, : stamp.width]
        np.minimum(part, np.asarray(stamp)[: part.shape[0], : part.shape[1]], out=part)


class _Register:
    def __init__(self, options: RegisterOptions, rng: np.random.Generator) -> None:
        self.options, self.rng = options, rng
        self.direction = SCRIPTS[options.script].direction
        inner_width = sum(options.widths) + FOLD_WIDTH * bool(options.fold)
        self.head = [0.0] + ([1.4, 1.4 + HEADER_HEIGHT] if options.group else [HEADER_HEIGHT]) * options.header
        self.table_height = self.head[-1] + options.rows * (options.lines + options.row_gap)
        inner_height = options.tables * (self.table_height + 3) - 3 + 2 * (PROSE_LINES + 1) * options.prose
        self.margin = MARGIN + max(inner_width, inner_height) * abs(np.sin(np.radians(options.skew))) / 2
        self.width, height = inner_width + 2 * self.margin, inner_height + 2 * self.margin + abs(options.offset)
        places = np.arange(len(options.widths))
        self.lefts = self.margin + np.r_[0, np.cumsum(options.widths)[:-1]]
        self.lefts += FOLD_WIDTH * (places >= options.fold) * bool(options.fold)
        self.rights = self.lefts + options.widths
        fold = self._pixels(np.array([(self.lefts[options.fold] - FOLD_WIDTH / 2, 0)]))[0, 0]
        size = round(self.width * options.pitch), round(height * options.pitch)
        wave, offset = options.pitch * options.curvature, options.pitch * options.offset * bool(options.fold)
        self.canvas = _BentCanvas(size, options.skew, wave, fold, offset)
        self.scribe = Scribe(self.canvas, rng, PageOptions(pitch=options.pitch, script=options.script))
        self.font = ImageFont.load_default(round(0.72 * options.pitch))

    def page(self) -> SyntheticPage:
        options, top = self.options, self.margin
        regions: list[Region] = []
        tables: list[Table] = []
        for index in range(options.tables):
            if count := 1 if index else PROSE_LINES * options.prose:
                regions.append(self._prose(top, count))
                top += count + 1
            edges = top + np.r_[self.head[:-1], np.linspace(self.head[-1], self.table_height, options.rows + 1)]
            self._draw_rules(edges)
            regions += self._cells(index, edges)
            outline = self._outline(Box(self.lefts[0], top, self.rights[-1], edges[-1]))
            tables.append(Table(outline, len(edges) - 1, len(options.widths)))
            top = edges[-1] + 1
        regions += [self._prose(top, PROSE_LINES)] if options.prose else []
        named = tuple(replace(region, id=f"r{number}") for number, region in enumerate(regions, 1))
        truth = Segmentation(*self.canvas.size, Pitch(options.pitch, 1), named, tables=tuple(tables))
        return SyntheticPage(self.canvas.scan(self.rng, bitonal=False), truth, ())

    def _places(self, table: int) -> Iterator[Cell]:
        options, header_rows = self.options, len(self.head) - 1
        first, last = options.group or (-1, -1)
        for row in range(header_rows + options.rows):
            for column in range(len(options.widths)):
                is_grouped = first <= column <= last
                if row >= header_rows or (row and is_grouped):
                    yield Cell(table, row, column, header=row < header_rows)
                elif not row and not is_grouped:
                    yield Cell(table, row, column, row_span=header_rows, header=True)
                elif not row and column == first:
                    yield Cell(table, row, column, column_span=last - first + 1, header=True)

    def _cells(self, table: int, edges: Points) -> Iterator[Region]:
        options = self.options
        widest = max(set(range(len(options.widths))) - set(options.empty), key=options.widths.__getitem__, default=0)
        for cell in self._places(table):
            left, right = self.lefts[cell.column], self.rights[cell.column + cell.column_span - 1]
            top, bottom = edges[cell.row], edges[cell.row + cell.row_span]
            count = options.lines if cell.column == widest else int(self.rng.integers(1, options.lines + 1))
            if cell.header:
                count = min(int(self.rng.integers(1, 3)), int(bottom - top))
            count = (
                0
                if cell.column in options.empty and not cell.header
                else 1
                if right - left < MAX_NUMBER_WIDTH
                else count
            )
            padding = PADDING if options.column_rules else 1.6 * PADDING
            room, first = right - left - 2 * padding, top + min(0.3, options.row_gap / 2)
            lines = []
            for number in range(count):
                length = room * self.rng.uniform(0.6, 1)
                start = left + padding + (room - length) / 2 * cell.header
                lines.append(self._line(start, first + number + self.rng.normal(0, 0.04), length))
            outline = self._outline(Box(left, top, right, bottom))
            yield Region(outline, orientation=options.skew, direction=self.direction, lines=tuple(lines), cell=cell)

    def _prose(self, top: float, count: int) -> Region:
        left, right = self.lefts[0], self.rights[self.options.fold - 1]
        lines = tuple(self._line(left, top + number, right - left) for number in range(count))
        outline = self._outline(Box(left - PADDING, top - PADDING, right + PADDING, top + count + PADDING))
        return Region(outline, orientation=self.options.skew, direction=self.direction, lines=lines)

    def _line(self, left: float, top: float, length: float) -> Line:
        left, top, right, bottom = box = Box.around(self._pixels(Box(left, top, left + length, top + 1).corners))
        if not self.options.printed:
            written = self.scribe.write_block(box)
            assert written is not None  # the box is as high as one line
            return written.lines[0]
        words = [str(word) for word in self.rng.choice(WORDS, 1 + int(length))]
        texts = [" ".join(words[:count]) for count in range(len(words), 0, -1)]
        text = next(
            (text for text in texts if self.font.getlength(text) <= right - left), str(self.rng.integers(10, 99))
        )
        right, foot = left + self.font.getlength(text), top + 0.75 * self.options.pitch
        self.canvas.print(text, np.array([left, foot]), self.font)
        outline = self.canvas.to_image(Box(left - 2, top + 1, right + 2, bottom - 1).corners)
        return Line(outline.round(), self.canvas.to_image(np.array([(left, foot), (right, foot)])).round(), text=text)

    def _draw_rules(self, edges: Points) -> None:
        options, header_rows = self.options, len(self.head) - 1
        first, last = options.group or (-1, -1)
        pages = [(0, options.fold), (options.fold, len(options.widths))] if options.fold else [(0, len(options.widths))]
        for column, left in enumerate(self.lefts if options.column_rules else ()):
            top = edges[int(first < column <= last)]
            self._rule((left, top), (left, edges[-1]), FAINT_RULE_COLOUR if column in options.faint else RULE_COLOUR)
        for start, stop in pages:
            left, right = self.lefts[start], self.rights[stop - 1]
            if options.column_rules:
                self._rule((right, edges[0]), (right, edges[-1]), RULE_COLOUR)
            for row, y in enumerate(edges):
                is_frame = options.column_rules and row in (0, header_rows, len(edges) - 1)
                if (is_frame or options.row_rules) and not 0 < row < header_rows:
                    self._rule((left, y), (right, y), RULE_COLOUR, 2 if row and row == header_rows else 1)
        if options.group and options.header:
            self._rule((self.lefts[first], edges[1]), (self.rights[last], edges[1]), RULE_COLOUR)

    def _rule(self, start: tuple[float, float], stop: tuple[float, float], colour: Colour, weight: int = 1) -> None:
        self.canvas.stroke(
            self._pixels(np.linspace(start, stop, 24))[None], colour, 0.045 * weight * self.options.pitch
        )

    def _outline(self, box: Box) -> Points:
        ring = box.corners[[0, 1, 2, 3, 0]]
        steps = 8 if self.options.curvature or self.options.offset else 1
        sides = [np.linspace(start, stop, steps, endpoint=False) for start, stop in pairwise(ring)]
        return self.canvas.to_image(self._pixels(np.vstack(sides))).round()

    def _pixels(self, points: Points) -> Points:
        """Points on the leaf. The first column of a script that runs from the right is the rightmost."""
        mirrored = points * (-1, 1) + (self.width, 0) if self.direction == "right-to-left" else points
        return mirrored * self.options.pitch
