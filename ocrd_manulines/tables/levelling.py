"""How much higher or lower each column lies, on a page that is curved or on the two pages of a spread."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..records import Array
from .entries import Entries

STEP = 0.1  # line heights, as all lengths here
MOST_JUMP, MOST_TILT = 3.0, 0.8  # from one column to the next: of its middle, and of its ends against its middle
USUAL_SLOPE = 0.09  # of a row
JUMP_COST = 0.2  # where a column that agrees with the others in everything gains 1
MEMORY = 0.75  # the weight of a column against that of the next
RULE_WEIGHT, START_WEIGHT = 2.0, 1.0  # against that of an entry
CELL_GAP = 1.6  # above an entry that surely starts a cell


@dataclass(frozen=True, eq=False)
class Column:
    """A column's sides, its entries from the top, and the y and the darkness of the rules across it."""

    left: float
    right: float
    entries: Entries
    rules: Array
    darkness: Array


@dataclass(frozen=True)
class Level:
    """A column lies `offset` lower at y = 0, and is `stretch` times as high."""

    offset: float = 0.0
    stretch: float = 1.0

    def levelled(self, y: Array) -> Array:
        return (y - self.offset) / self.stretch

    def in_frame(self, y: Array) -> Array:
        return y * self.stretch + self.offset

    def applied(self, column: Column) -> Column:
        entries = replace(column.entries, y=self.levelled(column.entries.y))
        return replace(column, entries=entries, rules=self.levelled(column.rules))


def find_levels(columns: list[Column]) -> list[Level]:
    """Each column is matched with those before it: entries with entries, tops of cells with tops, rules with rules."""
    heights = np.concatenate([np.r_[column.entries.y, column.rules] for column in columns])
    top, bottom = heights.min() - 1, heights.max() + 1
    first = max(range(len(columns)), key=lambda index: len(columns[index].entries))
    levels = [Level()] * len(columns)
    for order in (range(first, -1, -1), range(first, len(columns))):
        seen, total = np.zeros((3, int((bottom - top) / STEP) + 1)), 0.0
        for previous, index in zip((None, *order), order, strict=False):
            column = columns[index]
            if previous is not None:
                distance = abs(column.left + column.right - columns[previous].left - columns[previous].right) / 2
                levels[index] = _matched(column, levels[previous], seen / total, distance, top, bottom)
            seen = MEMORY * seen + _profiles(levels[index].applied(column), top, seen.shape[1])
            total = MEMORY * total + 1
    return levels


def _marks(column: Column) -> tuple[Array, Array, Array]:
    y = column.entries.y
    return y, y[np.diff(y, prepend=-np.inf) > CELL_GAP], column.rules


def _profiles(column: Column, top: float, size: int) -> Array:
    places = (np.clip(((y - top) / STEP).round().astype(int), 0, size - 1) for y in _marks(column))
    counts = np.array([np.bincount(place, minlength=size) for place in places], float)
    sharp, broad = (gaussian_filter1d(counts, sigma, axis=1) * sigma * np.sqrt(2 * np.pi) for sigma in (2, 6))
    return np.minimum(sharp, 1) * [[0.5], [0.5], [0.9]] + np.minimum(broad, 1) * [[0.5], [0.5], [0.1]]


def _matched(column: Column, previous: Level, seen: Array, distance: float, top: float, bottom: float) -> Level:
    jumps, tilts = np.arange(-MOST_JUMP, MOST_JUMP + STEP / 2, STEP), np.arange(-MOST_TILT, MOST_TILT + STEP, 2 * STEP)
    jump, tilt = (values.ravel() for values in np.meshgrid(jumps, tilts))
    middle, half = (top + bottom) / 2, max((bottom - top) / 2, 15)
    gain, total = np.zeros(len(jump)), 4.0  # a few marks prove little
    for y, profile, weight in zip(_marks(column), seen, (1, START_WEIGHT, RULE_WEIGHT), strict=True):
        y = previous.levelled(y)
        moved = y - jump[:, None] - tilt[:, None] * (y - middle) / half
        gain += weight * profile[np.clip(((moved - top) / STEP).round().astype(int), 0, len(profile) - 1)].sum(axis=1)
        total += weight * len(y)
    bend = np.minimum(0.1 * (jump**2 + 3 * tilt**2) / (USUAL_SLOPE * max(distance, 2)) ** 2, JUMP_COST)
    best = int(np.argmax(gain / total - bend - 0.025 * (np.abs(jump) + 2 * np.abs(tilt))))
    stretch = 1 / (1 - tilt[best] / half)
    offset = (jump[best] - tilt[best] * middle / half) * stretch
    return Level(previous.offset + previous.stretch * offset, previous.stretch * stretch)
