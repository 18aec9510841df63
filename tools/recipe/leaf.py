"""A generated page while it is being written, with its truth."""

from __future__ import annotations

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box, transform
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array, Points
from ocrd_manulines.training.augmentation import clouds
from ocrd_manulines.training.pages import TrainingPage, TrueLine

from .hands import BASELINE_ROW, LINE_SIZE, WORD_ROWS, Hand

BLACK, BROWN, RED, BLUE = (0.88, 0.88, 0.88), (0.55, 0.68, 0.78), (0.15, 0.68, 0.72), (0.7, 0.55, 0.2)


@dataclass(frozen=True, eq=False)
class Pen:
    """A hand at a size, with the share of each channel's light that its ink takes."""

    hand: Hand
    colour: Array
    zoom: float = 1.0
    roles: tuple[CellMap, ...] = ()
    is_gloss: bool = False
    is_truth: bool = True  # the facing page and a ruler's numbers are not

    @property
    def height(self) -> float:
        return self.zoom * LINE_SIZE


def ink_colour(random: Generator) -> Array:
    """Mostly black or brown, at times red or blue, at times pale."""
    colour = np.array([BLACK, BROWN, RED, BLUE][random.choice(4, p=(0.5, 0.38, 0.06, 0.06))])
    return (colour * (random.uniform(0.8, 1.08) if random.random() < 0.75 else random.uniform(0.35, 0.8))).astype(
        np.float32
    )


class Leaf:
    """`area` is the part of the paper that is meant for the text, and `sheet` all of the paper."""

    def __init__(self, random: Generator, paper: Array, area: Box, sheet: Box) -> None:
        self.random, self.area, self.sheet = random, area, sheet
        self.rgb = paper.astype(np.float32)
        self.lines: list[TrueLine] = []
        self.figures: list[tuple[CellMap, Points]] = []
        self.doubted: tuple[CellMap, ...] = ()
        self._waviness = random.choice([0.3, 0.8, 1.8])

    def write(self, pen: Pen, start: tuple[float, float], length: float, angle: float = 0, anchor: float = 0) -> float:
        """Write a line within `length` from `start`, at its left (`anchor` 0) or right (1). Return its length."""
        strip = pen.hand.line(self.random, length / pen.zoom)
        width = strip.shape[1]
        wave = (
            self._waviness * clouds(self.random, (1, width), 7 * LINE_SIZE)[0] * min(1, width / 6 / LINE_SIZE)
        ).astype(np.float32)
        rows, columns = np.indices((WORD_ROWS, width), np.float32)
        strip = cv2.remap(strip, columns, rows - wave, cv2.INTER_LINEAR)
        if pen.zoom < 0.75:
            strip = np.minimum(1.25 * cv2.GaussianBlur(strip, (0, 0), 0.3 / pen.zoom), 1)
        turn = cv2.getRotationMatrix2D((0, 0), angle, pen.zoom)[:, :2]
        matrix = np.c_[turn, start + turn @ (anchor * (length / pen.zoom - width), -BASELINE_ROW)]
        colour = np.array(RED, np.float32) if self.random.random() < 0.03 else pen.colour
        self.stain(strip, matrix, colour)
        x = np.linspace(0, width - 1, 2 + width // (2 * LINE_SIZE))
        if pen.is_truth:
            baseline = transform(np.c_[x, BASELINE_ROW + wave[x.astype(int)]], matrix)
            above = pen.height * pen.hand.above
            self.lines.append(TrueLine(baseline, above, pen.height - above, pen.is_gloss, pen.roles, pen.hand.script))
        return width * pen.zoom

    def stain(self, ink: Array, matrix: Array, colour: Array | float) -> None:
        """Darken the paper by an image of ink, grey or in colour, from which `matrix` leads onto the page."""
        corners = transform(Box(0, 0, ink.shape[1], ink.shape[0]).corners, matrix)
        low = np.maximum(corners.min(axis=0).astype(int), 0)
        high = np.minimum(corners.max(axis=0).astype(int) + 1, self.rgb.shape[1::-1])
        if (high > low).all():
            placed = cv2.warpAffine(ink, matrix - np.c_[np.zeros((2, 2)), low], (high - low).tolist())
            self.rgb[low[1] : high[1], low[0] : high[0]] *= 1 - np.atleast_3d(placed) * colour

    def rule(self, path: Points, colour: Array, thickness: int = 1) -> None:
        """Draw a line that is no writing."""
        low = path.min(axis=0) - 2 * thickness
        ink = np.zeros((np.ptp(path, axis=0)[::-1] + 4 * thickness).astype(int), np.uint8)
        cv2.polylines(ink, [np.round(8 * (path - low)).astype(np.int32)], False, 255, thickness, cv2.LINE_AA, 3)
        worn = np.clip(0.85 + 0.2 * clouds(self.random, ink.shape, 30), 0, 1) / 255
        self.stain(ink * worn, np.c_[np.eye(2), low], colour)

    def frame(self, box: Box, colour: Array, thickness: int = 1) -> None:
        for first, second in zip(box.corners, np.roll(box.corners, 1, axis=0), strict=True):
            self.rule(np.array([first, second]), colour, thickness)

    def finished(self, turn_clockwise: bool = False) -> TrainingPage:
        """The page as a camera sees it."""
        rgb = cv2.GaussianBlur(self.rgb, (0, 0), self.random.uniform(0.3, 0.65))
        rgb += self.random.uniform(0.5, 3) * self.random.standard_normal((*rgb.shape[:2], 1), np.float32)
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(self.random.integers(60, 96))]
        stored = cv2.imdecode(cv2.imencode(".jpg", rgb.clip(0, 255).astype(np.uint8), quality)[1], cv2.IMREAD_COLOR)
        assert stored is not None
        page = TrainingPage(stored, tuple(self.lines), tuple(self.figures), doubted=self.doubted)
        if not turn_clockwise:
            return page
        matrix = np.array([(0, -1, len(stored) - 1), (1, 0, 0)])
        lines = (replace(line, baseline=transform(line.baseline, matrix)) for line in page.lines)
        figures = ((kind, transform(outline, matrix)) for kind, outline in page.figures)
        return TrainingPage(cv2.rotate(stored, cv2.ROTATE_90_CLOCKWISE), tuple(lines), tuple(figures))
