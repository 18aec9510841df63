"""The dashes and ditto marks that stand in a table for "none" or "the same". Each is a line."""

from __future__ import annotations

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array
from ocrd_manulines.training.augmentation import ink_of
from ocrd_manulines.training.pages import TrueLine

from .hands import LINE_SIZE
from .leaf import Leaf

ABOVE, BELOW = 0.6 * LINE_SIZE, 0.25 * LINE_SIZE  # the reach of such a line
LIFT = 3.0  # pixels of a dash above its baseline


class Dittos:
    """Those of one column, which are alike. Dashes run from a hairline that crosses the cell to a short, fat dab."""

    def __init__(self, leaf: Leaf, ink: Array, dash_share: float = 0.7) -> None:
        self._leaf, random = leaf, leaf.random
        self._is_dash, self._is_double = random.random() < dash_share, random.random() < 0.12
        self._ink = ink * np.float32(random.uniform(0.5, 1))
        self._width = LINE_SIZE * np.exp(random.uniform(-0.9, 1.2) if self._is_dash else -0.7)
        self._thickness, self._slope = np.exp(random.uniform(-0.9, 0.9)), random.normal(-0.02, 0.04)

    def in_cell(self, cell: Box) -> None:
        random = self._leaf.random
        y = cell.top + random.uniform(ABOVE, max(0.7 * LINE_SIZE, cell.height - 0.3 * LINE_SIZE))
        width = min(self._any_width(), cell.width)
        self._write(cell.left + (cell.width - width) * random.uniform(0.25, 0.75), y, width)

    def in_column(self, x: float, rows: Array) -> None:
        """Centred on `x`, in each of the rows where the paper is bare and has no line yet."""
        leaf, random = self._leaf, self._leaf.random
        is_taken = (ink_of(leaf.rgb.clip(0, 255).astype(np.uint8)).mean(axis=2) > 0.2).view(np.uint8)
        for line in leaf.lines:
            cv2.fillPoly(is_taken, [line.band().astype(np.int32)], 1)
        for y in rows:
            width = self._any_width()
            left = x - width / 2 + random.normal(0, 2)
            room = is_taken[max(0, int(y - ABOVE)) : int(y + BELOW), max(0, int(left) - 4) : int(left + width) + 4]
            if room.size and room.mean() < 0.02:
                room[:] = 1
                self._write(left, y, width)

    def _any_width(self) -> float:
        return max(7.0, self._width * np.exp(self._leaf.random.normal(0, 0.2)))

    def _write(self, x: float, y: float, width: float) -> None:
        leaf, random = self._leaf, self._leaf.random
        drop = self._is_dash * (self._slope + random.normal(0, 0.03)) * min(width, 2 * LINE_SIZE)
        if self._is_dash:
            for lift in (LIFT, random.uniform(6, 8))[: 1 + (self._is_double and width < LINE_SIZE)]:
                ink = _stroke(random, int(width), drop, self._thickness)
                leaf.stain(ink, np.array([(1, 0, x), (0, 1, y - lift - len(ink) // 2)]), self._ink)
        else:
            stroke = np.array([(0, 0), (random.uniform(0, 3), -random.uniform(3, 7))])
            for offset in np.array([-1, 1])[: random.choice([1, 2, 2])] * random.uniform(1.2, 2.5):
                leaf.rule(stroke + np.array([x + width / 2 + offset, y]), self._ink, 1 + (self._thickness > 1.4))
        baseline = np.array([(x, y - drop / 2), (x + width, y + drop / 2)])
        leaf.lines.append(TrueLine(baseline, ABOVE, BELOW, roles=(CellMap.TABLE,)))


def _stroke(random: Generator, width: int, drop: float, thickness: float) -> Array:
    """The ink of a quick stroke, which bends a little, and thins out where the pen lands or lifts."""
    along, rows = np.linspace(0, 1, width), np.arange(-LINE_SIZE // 2, LINE_SIZE // 2 + 1)[:, None]
    middle = drop * (along - 0.5) + random.normal(0, 0.3 + 0.015 * width) * (np.sin(np.pi * along) - 0.6)
    pressure = np.interp(along, (0, 0.25, 0.75, 1), random.uniform((0.3, 0.8, 0.7, 0.1), (1.4, 1.2, 1.2, 1.1)))
    half = thickness * pressure / 2
    covered = np.minimum(rows + 0.5, middle + half) - np.maximum(rows - 0.5, middle - half)
    return covered.clip(0).astype(np.float32)
