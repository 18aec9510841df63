"""How much higher or lower each column lies, on a page that is curved or on the two pages of a spread."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..records import Array
from .entries import Entries
from .paths import best_paths

BIN_HEIGHT = 0.1  # line heights, as all lengths here
KNOT_DISTANCE = 2.5
MAX_JUMP, MAX_TILT = 3.0, 0.8  # from one column to the next: of its middle, and of its ends against its middle
MAX_DRIFT = 0.5  # of a single row, on top of those
USUAL_SLOPE = 0.09  # of a row
JUMP_COST = 0.2  # where a column that agrees with the others in everything gains 1
DRIFT_COST, BENDING_COST = 1.5, 2.5  # for each squared line height, where an entry that agrees with others gains 1
EMA_DECAY = 0.75  # the weight of a column against that of the next
MARK_WEIGHTS = (1.0, 1.0, 2.0)  # of an entry, of the top of a cell, and of a rule
MIN_CELL_GAP = 1.6  # above an entry that surely starts a cell


@dataclass(frozen=True, eq=False)
class Column:
    """A column's sides, its entries from the top, and the y and the darkness of the rules across it."""

    left: float
    right: float
    entries: Entries
    rules: Array
    darkness: Array


@dataclass(frozen=True, eq=False)
class ColumnOffset:
    """By how much a column lies lower at each of some heights of the levelled table."""

    knots: Array
    drops: Array

    def levelled(self, y: Array) -> Array:
        return y - np.interp(y, self.knots + self.drops, self.drops)

    def in_frame(self, y: Array) -> Array:
        return y + np.interp(y, self.knots, self.drops)

    def lowered(self, amounts: Array) -> ColumnOffset:
        """The same, but lower by an amount at each knot. The knots keep their order."""
        least = np.arange(len(self.knots)) * KNOT_DISTANCE / 2
        return ColumnOffset(
            self.knots, np.maximum.accumulate(self.in_frame(self.knots + amounts) - least) + least - self.knots
        )

    def applied(self, column: Column) -> Column:
        entries = replace(column.entries, y=self.levelled(column.entries.y))
        return replace(column, entries=entries, rules=self.levelled(column.rules))


def find_levels(columns: list[Column]) -> list[ColumnOffset]:
    """Each column is matched with those before it: entries with entries, tops of cells with tops, rules with rules."""
    heights = np.concatenate([np.r_[column.entries.y, column.rules] for column in columns])
    knots = np.arange(heights.min() - 1, heights.max() + 1 + KNOT_DISTANCE, KNOT_DISTANCE)
    first = max(range(len(columns)), key=lambda index: len(columns[index].entries))
    levels = [ColumnOffset(knots, np.zeros(len(knots)))] * len(columns)
    for order in (range(first, -1, -1), range(first, len(columns))):
        seen, total = np.zeros((3, int(np.ptp(knots) / BIN_HEIGHT) + 1)), 0.0
        for previous, index in zip((None, *order), order, strict=False):
            column = columns[index]
            if previous is not None:
                distance = abs(column.left + column.right - columns[previous].left - columns[previous].right) / 2
                level = _shifted(column, levels[previous], seen / total, max(distance, 2))
                levels[index] = _drifted(column, level, seen / total)
            seen = EMA_DECAY * seen + _profiles(levels[index].applied(column), knots[0], seen.shape[1])
            total = EMA_DECAY * total + 1
    return levels


def levelled_columns(columns: list[Column]) -> list[Column]:
    """The columns with their rows side by side."""
    return [level.applied(column) for level, column in zip(find_levels(columns), columns, strict=True)]


def _marks(column: Column) -> tuple[Array, Array, Array]:
    y = column.entries.y
    return y, y[np.diff(y, prepend=-np.inf) > MIN_CELL_GAP], column.rules


def _places(y: Array, top: float, size: int) -> Array:
    return np.minimum(np.maximum((y - top) / BIN_HEIGHT + 0.5, 0), size - 1).astype(int)


def _profiles(column: Column, top: float, size: int) -> Array:
    """For each kind of mark, what one gains at each height. Entries agree less exactly than the parts of a rule."""
    counts = np.array([np.bincount(_places(y, top, size), minlength=size) for y in _marks(column)], float)
    sharp, broad = (gaussian_filter1d(counts, sigma, axis=1) * sigma * np.sqrt(2 * np.pi) for sigma in (2, 6))
    return np.minimum(sharp, 1) * [[0.5], [0.5], [0.9]] + np.minimum(broad, 1) * [[0.5], [0.5], [0.1]]


def _shifted(column: Column, previous: ColumnOffset, seen: Array, distance: float) -> ColumnOffset:
    """The level of the previous column with the best shift and stretch of the whole."""
    jumps, tilts = (
        np.arange(-MAX_JUMP, MAX_JUMP + BIN_HEIGHT / 2, BIN_HEIGHT),
        np.arange(-MAX_TILT, MAX_TILT + BIN_HEIGHT, 2 * BIN_HEIGHT),
    )
    jump, tilt = np.tile(jumps, len(tilts)), np.repeat(tilts, len(jumps))
    knots = previous.knots
    middle, half = knots.mean(), max(np.ptp(knots) / 2, 15)
    gain, total = np.zeros(len(jump)), 4.0  # a few marks prove little
    for y, profile, weight in zip(_marks(previous.applied(column)), seen, MARK_WEIGHTS, strict=True):
        moved = y - jump[:, None] - tilt[:, None] * (y - middle) / half
        gain += weight * profile[_places(moved, knots[0], len(profile))].sum(axis=1)
        total += weight * len(y)
    bend = np.minimum(0.1 * (jump**2 + 3 * tilt**2) / (USUAL_SLOPE * distance) ** 2, JUMP_COST)
    best = int(np.argmax(gain / total - bend - 0.025 * (np.abs(jump) + 2 * np.abs(tilt))))
    return previous.lowered(jump[best] + tilt[best] * (knots - middle) / half)


def _drifted(column: Column, level: ColumnOffset, seen: Array) -> ColumnOffset:
    """The level bent to single rows, since neither a hand nor a drawn rule keeps the course of the one above."""
    drifts, knots = np.arange(-MAX_DRIFT, MAX_DRIFT + BIN_HEIGHT / 2, BIN_HEIGHT), level.knots
    gains = np.tile(-DRIFT_COST * drifts**2, (len(knots), 1))
    for y, profile, weight in zip(_marks(level.applied(column)), seen, MARK_WEIGHTS, strict=True):
        nearest = np.clip(((y - knots[0]) / KNOT_DISTANCE).round().astype(int), 0, len(knots) - 1)
        np.add.at(gains, nearest, weight * profile[_places(y[:, None] - drifts, knots[0], len(profile))])
    return level.lowered(drifts[best_paths(gains[None], BENDING_COST * BIN_HEIGHT**2)[0]])
