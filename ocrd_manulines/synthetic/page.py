"""The layout of a generated page."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import Generator
from PIL import Image

from ..imaging.geometry import Box
from ..records import Pitch, Points, Region, Segmentation
from . import ornament
from .canvas import Canvas
from .options import PageOptions
from .scribe import INITIAL_LINES, SHOW_THROUGH_COLOUR, Scribe
from .scripts import SCRIPTS

MARGIN, NOTE_MARGIN, HEAD_MARGIN, FOOT_MARGIN = 0.13, 0.3, 0.11, 0.13  # shares of the leaf
GUTTER_WIDTH = 1.4  # pitches between columns
SMALL_HAND_SCALE = 0.6
MAX_NOTE_LINES = 4


@dataclass(frozen=True, eq=False)
class SyntheticPage:
    """An RGB image, its true segmentation, and the outlines of what is drawn but is not text."""

    image: Image.Image
    truth: Segmentation
    ornaments: tuple[Points, ...]


def generate_page(seed: int = 0, **options: Any) -> SyntheticPage:
    """Draw a manuscript page. The same seed and options give the same page; `PageOptions` lists the options.

    The truth holds the columns in reading order, then the notes, then header, page number and catch-word.

    >>> len(generate_page(1, columns=2, lines=5).truth.lines)
    10
    """
    chosen = PageOptions(**options)
    if chosen.script not in SCRIPTS:
        raise ValueError(f"unknown script {chosen.script!r}: choose from {', '.join(SCRIPTS)}")
    rng = np.random.default_rng(seed)
    layout = _PageComposer(Canvas(chosen.size, chosen.skew, chosen.scanner_bed), rng, chosen)
    if chosen.show_through:
        layout.write_reverse()
    ornaments = tuple(layout.canvas.to_image(box.grown(0.05 * chosen.pitch).corners) for box in layout.decorate())
    written = filter(None, [*layout.write_columns(), *layout.write_notes(), *layout.write_small_text()])
    regions = tuple(replace(region, id=f"r{number}") for number, region in enumerate(written, 1))
    pitch = Pitch(chosen.pitch, 1) if regions else Pitch(None, 0)
    return SyntheticPage(layout.canvas.scan(rng, chosen.bitonal), Segmentation(*chosen.size, pitch, regions), ornaments)


class _PageComposer:
    """Where things go on the upright canvas."""

    def __init__(self, canvas: Canvas, rng: Generator, options: PageOptions) -> None:
        self.canvas, self.rng, self.options, self.pitch = canvas, rng, options, options.pitch
        self.leaf_width = canvas.width / (2 if options.spread else 1)
        self.direction = SCRIPTS[options.script].direction
        self.texts = self._text_boxes()
        leaves = self.texts if self.direction == "left-to-right" else self.texts[::-1]
        self.columns = [column for text in leaves for column in self._split(text)]
        left, top, right, bottom = self.columns[0]
        self.picture = Box(left, top, right, top + 0.3 * (bottom - top))
        if options.picture:
            self.columns[0] = Box(left, self.picture.bottom + 0.5 * self.pitch, right, bottom)

    def write_reverse(self) -> None:
        options = PageOptions(pitch=self.pitch, script=self.options.script)
        scribe = Scribe(self.canvas, self.rng, options, SHOW_THROUGH_COLOUR, is_mirrored=True)
        for text in self.texts:
            # The other side's text does not quite register with this one's, and its letters face the other way.
            box = np.add(text, self.pitch * np.array([-1.2, 0.45, -1.2, 1.45]))
            scribe.write_block(Box(*box))
        self.canvas.soften(0.035 * self.pitch)

    def decorate(self) -> list[Box]:
        canvas, options, pitch = self.canvas, self.options, self.pitch
        covered = ornament.draw_binding(canvas) if options.spread else []
        if options.picture:
            covered += ornament.draw_picture(canvas, self.rng, self.picture, pitch)
        if options.initial:
            covered += ornament.draw_initial(canvas, self._initial_box())
        for text in self.texts if options.border else []:
            covered += ornament.draw_border(canvas, self.rng, text.grown(0.6 * pitch), pitch)
        if options.stamp:
            covered += ornament.draw_stamp(
                canvas, self.rng, (0.3 * canvas.width, 0.94 * canvas.height), 0.045 * canvas.height
            )
        return covered

    def write_columns(self) -> list[Region | None]:
        later = replace(self.options, initial=False)
        return [
            Scribe(self.canvas, self.rng, later if index else self.options).write_block(column)
            for index, column in enumerate(self.columns)
        ]

    def write_notes(self) -> list[Region | None]:
        """Notes stand one below the other in the right margin, each as long as its place allows."""
        _, top, left, bottom = self._clear_of(self.texts[-1])
        right = self.canvas.width - 0.04 * self.leaf_width
        width, height = right - left, (bottom - top) / max(1, len(self.options.notes))
        pitch = SMALL_HAND_SCALE * self.pitch
        depth = pitch * np.clip(int(0.65 * min(width, height) / pitch), 1, MAX_NOTE_LINES)
        regions = []
        for index, angle in enumerate(self.options.notes):
            turn = np.radians(angle + 90 * (self.direction == "top-to-bottom"))
            cos, sin = np.abs([np.cos(turn), np.sin(turn)]) + 1e-9
            fitting = min((width - depth * sin) / cos, (height - pitch - depth * cos) / sin)
            centre = ((left + right) / 2, top + (index + 0.5) * height)
            regions.append(self._write_small("marginalia", centre, np.clip(fitting, pitch, 12 * pitch), depth, angle))
        return regions

    def write_small_text(self) -> list[Region | None]:
        left, top, right, bottom = self._clear_of(self.texts[-1])
        pitch = self.pitch
        end = right - 2 * pitch if self.direction == "left-to-right" else left + 2 * pitch
        wanted = [
            (self.options.header, "header", ((left + right) / 2, top - 0.7 * pitch), 0.3 * (right - left)),
            (self.options.page_number, "page-number", (right - 0.5 * pitch, top - pitch), 0.8 * pitch),
            (self.options.catch_word, "catch-word", (end, bottom + 0.7 * pitch), 1.8 * pitch),
        ]
        level = 90 if self.direction == "top-to-bottom" else 0  # the head and foot margins are too low for a column
        return [
            self._write_small(kind, at, size, SMALL_HAND_SCALE * pitch, level) for on, kind, at, size in wanted if on
        ]

    def _write_small(
        self, kind: str, centre: tuple[float, float], length: float, depth: float, angle: float
    ) -> Region | None:
        hand = PageOptions(pitch=SMALL_HAND_SCALE * self.pitch, script=self.options.script, slant=self.options.slant)
        half = np.array((depth, length) if self.direction == "top-to-bottom" else (length, depth)) / 2
        return Scribe(self.canvas, self.rng, hand).write_block(Box(*(centre - half), *(centre + half)), kind, angle)

    def _text_boxes(self) -> list[Box]:
        """The written area of each leaf, from the left."""
        top, bottom = HEAD_MARGIN * self.canvas.height, (1 - FOOT_MARGIN) * self.canvas.height
        last = 1 - (NOTE_MARGIN if self.options.notes else MARGIN)
        shares = [(MARGIN, 1 - MARGIN), (1 + MARGIN, 1 + last)] if self.options.spread else [(MARGIN, last)]
        boxes = [Box(left * self.leaf_width, top, right * self.leaf_width, bottom) for left, right in shares]
        return [box.grown(-1.2 * self.pitch) for box in boxes] if self.options.border else boxes

    def _split(self, text: Box) -> list[Box]:
        """The columns of a leaf in reading order; vertical script has tiers instead."""
        left, top, right, bottom = text
        gutter, vertical = GUTTER_WIDTH * self.pitch, self.direction == "top-to-bottom"
        first, last = (top, bottom) if vertical else (left, right)
        edges = np.linspace(first, last + gutter, self.options.columns + 1)
        spans = list(zip(edges[:-1], edges[1:] - gutter, strict=True))
        boxes = [Box(left, a, right, b) if vertical else Box(a, top, b, bottom) for a, b in spans]
        return boxes[::-1] if self.direction == "right-to-left" else boxes

    def _initial_box(self) -> Box:
        left, top, right, _ = self.columns[0]
        size = (INITIAL_LINES - 0.2) * self.pitch
        start = left if self.direction == "left-to-right" else right - size
        return Box(start, top, start + size, top + size)

    def _clear_of(self, text: Box) -> Box:
        """The box that other writing keeps out of."""
        return text.grown(self.pitch * (2.0 if self.options.border else 0.7))
