"""Writes blocks of text on a canvas, and records their truth."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.random import Generator

from ..imaging.geometry import Box, clip_line, clip_outline, image_outline, transform, wrapped
from ..records import Array, Line, Pitch, Points, Region
from .canvas import Canvas, Colour, turning
from .options import PageOptions
from .scripts import SCRIPTS

INK_COLOUR, PALE_RED, SHOW_THROUGH_COLOUR = (74, 54, 44), (214, 92, 78), (232, 226, 220)
TOUCHING_SCALE = 1.4  # lets a descender overlap an ascender of the next line
FIRST_BASELINE_DROP = 0.7  # pitches below the top of a block
INITIAL_LINES = 3
RED_ROW, INTERLINEAR_ROW, GAP_ROW = 1, 2, 3
Warp = Callable[[Points], Points]


@dataclass(frozen=True)
class Scribe:
    """One hand at one size. It works in a block's own frame, in pitches: x along the writing, y across it."""

    canvas: Canvas
    rng: Generator
    options: PageOptions
    ink: Colour = INK_COLOUR
    is_mirrored: bool = False

    def write_block(self, box: Box, kind: str = "paragraph", angle: float = 0) -> Region | None:
        """Fill a box, which is then turned counter-clockwise around its centre. None if it has no line."""
        length, depth, place = self._frame(box, angle)
        rows = self._rows(length, depth)
        slopes = np.tan(np.radians(self.options.fan)) * np.linspace(-0.5, 0.5, len(rows))
        lines = [
            self._write_line(self._spans(index, len(rows), length), index, self._warp(row, slope, length, place))
            for index, (row, slope) in enumerate(zip(rows, slopes, strict=True))
        ]
        return self._region(lines, kind, angle) if lines else None

    def _frame(self, box: Box, angle: float) -> tuple[float, float, Warp]:
        """The block's length and depth in pitches, and the way from its frame to the leaf."""
        pitch, direction = self.options.pitch, SCRIPTS[self.options.script].direction
        length, depth = box.width / pitch, box.height / pitch
        if direction == "top-to-bottom":
            length, depth, angle = depth, length, angle - 90
        scale = pitch * np.array([-1 if (direction == "right-to-left") != self.is_mirrored else 1, 1])
        matrix = turning(angle, (0, 0), ((box.left + box.right) / 2, (box.top + box.bottom) / 2))
        return length, depth, lambda points: transform((points - (length / 2, depth / 2)) * scale, matrix)

    def _rows(self, length: float, depth: float) -> Array:
        """Where the baselines begin."""
        options = self.options
        swing = length * abs(np.tan(np.radians(options.fan))) / 2 + abs(options.curvature) / 2
        steps = 1 + options.uneven * self.rng.uniform(-1, 1, int(2 * depth) + 1)
        rows = swing + FIRST_BASELINE_DROP + np.r_[0, np.cumsum(steps)]
        rows = rows[rows < depth - swing]
        if options.lines is not None and options.lines > len(rows):
            raise ValueError(f"{options.lines} lines do not fit a column of {len(rows)}: raise size or lower pitch")
        return rows[: options.lines]

    def _warp(self, row: float, slope: float, length: float, place: Warp) -> Warp:
        """The way from a straight line at y = 0 to the leaf."""

        def warp(points: Points) -> Points:
            x, y = points[..., 0], points[..., 1]
            wave = self.options.curvature / 2 * np.sin(1.5 * np.pi * x / length + 0.04 * row)
            return place(np.stack([x, y + row + slope * x + wave], axis=-1))

        return warp

    def _spans(self, index: int, count: int, length: float) -> list[tuple[float, float, Colour]]:
        """The stretches of a line that are written, each with its ink."""
        options = self.options
        start = INITIAL_LINES if options.initial and index < INITIAL_LINES else 0
        if options.short_last_line and index == count - 1:
            return [(start, start + length / 4, self.ink)]
        middle, third = (start + length) / 2, (length - start) / 3
        if options.verse or (options.gap and index == GAP_ROW):
            half_gap = min(0.75 if options.verse else 1.5, third)
            return [(start, middle - half_gap, self.ink), (middle + half_gap, length, self.ink)]
        if options.red_ink and index == RED_ROW:
            inks = (self.ink, PALE_RED, self.ink)
            return [(start + i * third, start + (i + 1) * third, ink) for i, ink in enumerate(inks)]
        return [(start, length, self.ink)]

    def _write_line(self, spans: list[tuple[float, float, Colour]], index: int, warp: Warp) -> Line:
        script = SCRIPTS[self.options.script]
        body = script.body * (TOUCHING_SCALE if self.options.touching else 1)
        parts = [self._write_words((start, 0), stop - start, body, ink, warp) for start, stop, ink in spans]
        if self.options.interlinear and index == INTERLINEAR_ROW:
            start, stop, _ = spans[0]
            place = (0.6 * start + 0.4 * stop, script.band[0] * body - 0.2)
            parts.append(self._write_words(place, min(1.6, (stop - start) / 2), body / 2, self.ink, warp))
        upper, lower = _envelope(np.concatenate(parts).reshape(-1, 2), body * np.array(script.band))
        baseline = np.linspace((upper[0, 0], 0), (upper[-1, 0], 0), 12 if self.options.curvature else 2)
        baseline[[0, -1], 0] += (0.06, -0.06)  # its ends stay inside the polygon after rounding
        if script.direction == "right-to-left":
            baseline = baseline[::-1]
        return Line(self.canvas.to_image(warp(np.r_[upper, lower[::-1]])), self.canvas.to_image(warp(baseline)))

    def _write_words(self, start: tuple[float, float], length: float, body: float, ink: Colour, warp: Warp) -> Array:
        script = SCRIPTS[self.options.script]
        strokes = body * script.write(self.rng, length / body)
        lean = np.tan(np.radians(self.options.slant)) * (-1 if script.direction == "right-to-left" else 1)
        strokes[..., 0] -= lean * strokes[..., 1]
        strokes += start
        red, green, blue = np.add(ink, (255 - np.array(ink)) * self.rng.uniform(0, 0.12)).astype(int).tolist()
        self.canvas.stroke(warp(strokes), (red, green, blue), script.nib * body / script.body * self.options.pitch)
        return strokes

    def _region(self, lines: list[Line], kind: str, angle: float) -> Region | None:
        pitch = self.options.pitch
        hull = shapely.multipoints(np.concatenate([line.polygon for line in lines])).convex_hull
        roomy = hull.buffer(0.2 * pitch, join_style="mitre").simplify(0.08 * pitch)
        outline = clip_outline(shapely.get_coordinates(roomy), image_outline(*self.canvas.size))
        if outline is None:
            return None
        clipped = tuple(line for line in (clip_line(line, outline) for line in lines) if line)
        orientation = wrapped(angle + self.canvas.skew)
        return Region(outline, kind, orientation, Pitch(pitch, 1), SCRIPTS[self.options.script].direction, clipped)


def _envelope(points: Points, band: Array) -> tuple[Points, Points]:
    """The upper and the lower edge of a line's ink, with some air, and never narrower than the letters' bodies."""
    air = 0.1
    x, y = points.T
    knots = np.linspace(x.min() - air, x.max() + air, 2 + int(np.ptp(x) / 0.4))
    top, bottom = (np.full(len(knots), edge) for edge in band)
    following = np.searchsorted(knots, x)
    for knot in (following - 1, following):
        np.minimum.at(top, knot, y)
        np.maximum.at(bottom, knot, y)
    return np.c_[knots, top - air], np.c_[knots, bottom + air]
